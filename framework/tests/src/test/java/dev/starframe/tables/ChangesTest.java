package dev.starframe.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.History;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.PublishException;
import dev.starframe.fault.StorageException;
import dev.starframe.io.ChangeTarget;
import dev.starframe.io.Run;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Added;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.Sensitive;
import dev.starframe.version.Version;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Feeds, histories and added columns, where the random model does not reach. */
@ExtendWith(Warehouse.Shared.class)
@Tag("thorough")
class ChangesTest {
  @Fact
  record Move(int id, int time, @Nullable String town) {}

  @Dimension
  record Home(@Key int id, int time, String town) {}

  @Dimension
  record WiderHome(@Key int id, int time, String town, @Added @Nullable Double rent) {}

  @Fact
  record HomeChange(@Key int id, String town, String changeType, Instant commitTimestamp) {}

  @Dimension
  record HomeCopy(@Key int id, String town, Instant commitTimestamp) {}

  @Dimension
  record Stay(long stayKey, @Key int id, @Key int since, int until, String town) {}

  @Fact
  record Call(int id, int time) {}

  @Fact
  record DatedCall(int id, LocalDate day) {}

  @Dimension
  record Lease(@Key int id, @Key int since, @Nullable Integer until, String town, int rent) {}

  @Fact
  record Resident(int id, String town, int rent) {}

  @Fact
  record Offer(int id, int time, String town, int rent) {}

  @Dimension
  record Secret(long hash, @Key @Sensitive String email, @Key int since, @Nullable Integer until) {}

  @Dimension
  record Town(@Key String code, int time) {}

  private static final Lease_<Lease, Nil> LEASE = Lease_.columns();
  private static final History<Lease, Integer> LEASES =
      History.of(Lease_.tag(), LEASE.since, LEASE.until).tracking(LEASE.town);
  private static final int FAR = 9999;
  private static final Move_<Move, Nil> MOVE = Move_.columns();
  private static final Stay_<Stay, Nil> STAY = Stay_.columns();
  private static final History<Stay, Integer> STAYS =
      History.of(Stay_.tag(), STAY.since, STAY.until, FAR).withSurrogateKey(STAY.stayKey);

  private final Warehouse warehouse;

  ChangesTest(Warehouse warehouse) {
    this.warehouse = warehouse;
  }

  private static long apply(Store.Place<?> place, ChangeTarget<?, Integer> table, Move... moves) {
    return AnnotatedDataFrame.of(place.spark(), Move_.tag(), List.of(moves))
        .writeTo(table.changes(MOVE.time).deletingWhere(MOVE.town.isAbsent()))
        .rows()
        .orElseThrow();
  }

  private static long apply(Store.Place<Home> place, Move... moves) {
    return apply(place, place.sink().currentRowsBy(Home_.columns().time), moves);
  }

  @Test
  void twoDifferentChangesAtOneTimeStopTheWrite() {
    Store.Place<Home> place = Store.POSTGRES.fresh(warehouse, Home_.tag());
    Store.Place<Stay> history = Store.POSTGRES.fresh(warehouse, Stay_.tag());
    apply(place, new Move(1, 5, "Oslo"));
    apply(history, history.sink().history(STAYS), new Move(1, 5, "Oslo"));

    assertThat(apply(place, new Move(1, 5, "Oslo"))).isZero();
    assertThatThrownBy(() -> apply(place, new Move(1, 5, "Bern")))
        .isInstanceOf(DuplicateKeyException.class)
        .hasMessageContainingAll("two different changes with id = '1'", "Nothing was written");
    assertThatThrownBy(() -> apply(place, new Move(2, 5, "Bern"), new Move(2, 5, null)))
        .isInstanceOf(DuplicateKeyException.class);
    assertThatThrownBy(() -> apply(history, history.sink().history(STAYS), new Move(1, 5, "Bern")))
        .isInstanceOf(DuplicateKeyException.class);
    assertThat(place.rows()).containsExactly(new Home(1, 5, "Oslo"));
  }

  @Test
  void theDeletesOfADroppedTableStopAWrite() {
    Store.Place<Home> place = Store.POSTGRES.fresh(warehouse, Home_.tag());
    apply(place, new Move(1, 5, null));
    warehouse.sql("DROP TABLE " + place.name());

    assertThatThrownBy(() -> apply(place, new Move(1, 1, "Oslo")))
        .hasMessageContaining("Drop that table too");
    warehouse.sql("DROP TABLE " + place.name() + "_starframe_changes");
    apply(place, new Move(1, 1, "Oslo"));
    assertThat(place.rows()).containsExactly(new Home(1, 1, "Oslo"));
  }

  @ParameterizedTest
  @EnumSource(names = {"ICEBERG", "POSTGRES"})
  void theChangesOfAnEmptiedTableStopAWrite(Store store) {
    Store.Place<Home> place = store.fresh(warehouse, Home_.tag());
    apply(place, new Move(1, 5, null), new Move(2, 5, "Bern"));
    apply(place, new Move(2, 6, null));
    assertThat(apply(place, new Move(1, 1, "Oslo"), new Move(3, 1, "Rome"))).isOne();

    place.frame(List.of()).writeTo(place.sink().overwrite());

    assertThatThrownBy(() -> apply(place, new Move(1, 1, "Oslo")))
        .hasMessageContainingAll("was emptied", "Drop that table too", "Nothing was written");
  }

  @Test
  void aSnapshotOutranksAChangeOfItsTimeWhateverBreaksTies() {
    Store.Place<Home> place = Store.POSTGRES.fresh(warehouse, Home_.tag());
    var table = place.sink().currentRowsBy(Home_.columns().time, Home_.columns().town);
    place.frame(List.of(new Home(1, 5, "Oslo"))).writeTo(table.changes(Home_.columns().time));

    place
        .frame(List.of(new Home(1, 5, "Bern")))
        .writeTo(table.snapshot(Home_.tag(), 5).ignoring(Home_.columns().time));

    assertThat(place.rows()).containsExactly(new Home(1, 5, "Bern"));
  }

  @Test
  void twoFirstWritersLoseNoDelete() {
    Store.Place<Home> place = Store.POSTGRES.fresh(warehouse, Home_.tag());

    CompletableFuture<Long> first =
        CompletableFuture.supplyAsync(
            () ->
                apply(place, new Move(1, 5, null), new Move(2, 1, "Bern"), new Move(3, 1, "Rome")));
    apply(place, new Move(1, 1, "Oslo"), new Move(2, 5, null));
    first.join();

    assertThat(place.rows()).containsExactly(new Home(3, 1, "Rome"));
  }

  @Test
  void aHashOfASensitiveKeyMustBeSensitive() {
    var version = Secret_.columns();

    assertThatThrownBy(
            () ->
                History.of(Secret_.tag(), version.since, version.until)
                    .withSurrogateKey(version.hash))
        .hasMessageContaining("Mark it @Sensitive");
  }

  @Test
  void aFeedAfterARollbackIsRefused() {
    Store.Place<Home> place = Store.ICEBERG.fresh(warehouse, Home_.tag());
    apply(place, new Move(1, 0, "Oslo"));
    var first = (Version.Snapshot) place.read().version().orElseThrow();
    apply(place, new Move(2, 0, "Bern"));
    Optional<Version> undone = place.read().version();
    String[] name = place.name().split("[.]", 2);
    place
        .spark()
        .sql(
            "CALL %s.system.rollback_to_snapshot('%s', %s)"
                .formatted(name[0], name[1], first.id()));

    assertThatThrownBy(
            () ->
                Sources.table(HomeChange_.tag(), place.name())
                    .changesSince()
                    .read(place.spark(), undone))
        .hasMessageContaining("rolled back");
  }

  @Test
  void aRunFindsARefusalBeforeItAddsAColumnOrPublishes() {
    Store.Place<Home> first = Store.ICEBERG.fresh(warehouse, Home_.tag());
    Store.Place<WiderHome> wider = Store.POSTGRES.fresh(warehouse, WiderHome_.tag());
    warehouse.sql("CREATE TABLE " + wider.name() + " (id int, time int, town varchar(2))");
    var homes = first.frame(List.of(new Home(1, 0, "Oslo")));
    Run run = Run.of(homes, first.sink());

    assertThatThrownBy(
            run.and(wider.frame(List.of(new WiderHome(1, 0, "Oslo", 2.5))), wider.sink().append())
                ::publish)
        .isNotInstanceOf(PublishException.class)
        .hasMessageContaining("Nothing was written");
    assertThatThrownBy(run.and(homes, Sinks.delta(Home_.tag(), "no_such_database.homes"))::publish)
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("does not exist");
    assertThat(first.spark().catalog().tableExists(first.name())).isFalse();
  }

  private static void snapshot(
      Store.Place<?> place, ChangeTarget<?, Integer> table, int time, Resident resident) {
    AnnotatedDataFrame.of(place.spark(), Resident_.tag(), List.of(resident))
        .writeTo(table.snapshot(Resident_.tag(), time));
  }

  @Test
  void aRepeatedSnapshotCompletesOneThatFailed() {
    Store.Place<Lease> place = Store.POSTGRES.fresh(warehouse, Lease_.tag());
    var table = place.sink().history(LEASES);
    snapshot(place, table, 1, new Resident(1, "Oslo", 10));
    warehouse.sql("ALTER TABLE " + place.name() + " ADD CONSTRAINT cheap CHECK (rent < 20)");

    assertThatThrownBy(() -> snapshot(place, table, 2, new Resident(1, "Oslo", 20)))
        .hasMessageContaining("repeat the write");
    warehouse.sql("ALTER TABLE " + place.name() + " DROP CONSTRAINT cheap");
    snapshot(place, table, 2, new Resident(1, "Oslo", 20));
    assertThat(place.rows()).containsExactly(new Lease(1, 1, null, "Oslo", 20));
  }

  @Test
  void versionsThatDifferOnlyInUntrackedValuesStay() {
    Store.Place<Lease> place = Store.POSTGRES.fresh(warehouse, Lease_.tag());
    var first = new Lease(1, 1, 5, "Oslo", 10);
    place.frame(List.of(first, new Lease(1, 5, null, "Oslo", 20))).writeTo(place.sink());

    snapshot(place, place.sink().history(LEASES), 9, new Resident(1, "Bern", 20));
    assertThat(place.rows())
        .containsExactlyInAnyOrder(
            first, new Lease(1, 5, 9, "Oslo", 20), new Lease(1, 9, null, "Bern", 20));
  }

  @Test
  void aSnapshotOutranksALaterChangeOfItsTime() {
    Store.Place<Lease> place = Store.POSTGRES.fresh(warehouse, Lease_.tag());
    var table = place.sink().history(LEASES);
    snapshot(place, table, 1, new Resident(1, "Oslo", 10));
    snapshot(place, table, 2, new Resident(1, "Oslo", 10));

    AnnotatedDataFrame.of(place.spark(), Offer_.tag(), List.of(new Offer(1, 2, "Bern", 10)))
        .writeTo(table.changes(Offer_.columns().time));
    assertThat(place.rows()).containsExactly(new Lease(1, 1, null, "Oslo", 10));
  }

  @Test
  void aKeyThatTheDatabaseMatchesInAnotherSpellingStopsTheWrite() {
    Store.Place<Town> place = Store.POSTGRES.fresh(warehouse, Town_.tag());
    warehouse.sql(
        "CREATE EXTENSION IF NOT EXISTS citext; CREATE TABLE "
            + place.name()
            + " (code citext PRIMARY KEY, time int)");
    var sink = place.sink().currentRowsBy(Town_.columns().time).changes(Town_.columns().time);
    place.frame(List.of(new Town("OSL", 10))).writeTo(sink);
    place.frame(List.of(new Town("OSL", 20))).writeTo(sink);

    assertThatThrownBy(() -> place.frame(List.of(new Town("osl", 5))).writeTo(sink))
        .hasMessageContaining("another letter case");
    assertThat(place.rows()).containsExactly(new Town("OSL", 20));
  }

  @Test
  void aFeedMustHaveAnAddedColumn() {
    Store.Place<WiderHome> place = Store.POSTGRES.fresh(warehouse, WiderHome_.tag());

    assertThatThrownBy(
            () ->
                apply(
                    place,
                    place.sink().currentRowsBy(WiderHome_.columns().time),
                    new Move(1, 1, "Oslo")))
        .hasMessageContaining("rent is missing");
  }

  @Test
  void aPlaceholderKeepsItsKeyWhenItsMemberArrives() {
    Store.Place<Stay> place = Store.ICEBERG.fresh(warehouse, Stay_.tag());
    var table = place.sink().history(STAYS);
    var calls =
        AnnotatedDataFrame.of(place.spark(), Call_.tag(), List.of(new Call(1, 2), new Call(1, 7)));
    var infer = table.placeholders(new Stay(0, 0, 0, FAR, "unknown"), Call_.columns().id);
    calls.writeTo(infer);
    long key = place.rows().get(0).stayKey();
    assertThat(place.rows()).containsExactly(new Stay(key, 1, 0, FAR, "unknown"));

    apply(place, table, new Move(1, 6, "Bern"));
    apply(place, table, new Move(1, 4, "Oslo"));

    assertThat(calls.writeTo(infer).rows()).hasValue(0);
    assertThat(place.rows()).hasSize(2).contains(new Stay(key, 1, 0, 6, "Oslo"));
    var joined =
        calls.join(place.read()).on(STAYS.validAt(Call_.columns().time, Call_.columns().id));
    assertThat(joined.filter(Stay_.in(joined).stayKey.is(key)).collect())
        .containsExactly(new Call(1, 2));
  }

  @Test
  void aSurrogateKeyIsTheSameEverywhereAndUnique() {
    Store.Place<Stay> first = Store.ICEBERG.fresh(warehouse, Stay_.tag());
    Store.Place<Stay> second = Store.POSTGRES.fresh(warehouse, Stay_.tag());
    apply(first, first.sink().history(STAYS), new Move(1, 4, "Oslo"));
    long key = first.rows().get(0).stayKey();
    second.frame(List.of(new Stay(key, 2, 0, FAR, "Bern"))).writeTo(second.sink());

    assertThatThrownBy(() -> apply(second, second.sink().history(STAYS), new Move(1, 4, "Oslo")))
        .isInstanceOf(DuplicateKeyException.class)
        .hasMessageContaining("stay_key = '" + key);
    assertThatThrownBy(() -> apply(first, first.sink().history(STAYS), new Move(1, FAR, "Rome")))
        .hasMessageContaining("not before 9999");
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "CSV", "HIVE", "ICEBERG", "DELTA", "POSTGRES"})
  void anAddedColumnIsNullInOldRowsAndIsAddedByAWrite(Store store) {
    String name = warehouse.freshName();
    Store.Place<Home> old = store.at(warehouse, Home_.tag(), name);
    Store.Place<WiderHome> wider = store.at(warehouse, WiderHome_.tag(), name);
    old.frame(List.of(new Home(1, 0, "Oslo"))).writeTo(old.sink());
    assertThat(wider.read().filter(WiderHome_.columns().rent.isAbsent()).collect())
        .containsExactly(new WiderHome(1, 0, "Oslo", null));

    wider.frame(List.of(new WiderHome(2, 0, "Bern", 2.5))).writeTo(wider.sink().append());

    assertThat(wider.rows())
        .containsExactlyInAnyOrder(
            new WiderHome(1, 0, "Oslo", null), new WiderHome(2, 0, "Bern", 2.5));
  }

  @ParameterizedTest
  @EnumSource(names = {"ICEBERG", "DELTA"})
  void anUpsertThatChangesNothingCommitsNothing(Store store) {
    Store.Place<WiderHome> place = store.fresh(warehouse, WiderHome_.tag());
    var rows =
        place.frame(
            List.of(new WiderHome(1, 0, "Oslo", 0.0), new WiderHome(2, 0, "Bern", Double.NaN)));
    rows.writeTo(place.sink());
    Optional<Version> before = place.read().version();

    assertThat(rows.writeTo(place.sink().upsert()).version()).isEmpty();
    assertThat(place.read().version()).isEqualTo(before);
    place.frame(List.of(new WiderHome(1, 0, "Oslo", -0.0))).writeTo(place.sink().upsert());
    assertThat(place.rows()).contains(new WiderHome(1, 0, "Oslo", -0.0));
  }

  @ParameterizedTest
  @EnumSource(names = {"ICEBERG", "DELTA"})
  void aTablesOwnChangesKeepACopyCurrent(Store store) {
    Store.Place<Home> place = store.fresh(warehouse, Home_.tag());
    apply(place, new Move(1, 0, "Oslo"), new Move(2, 0, "Bern"), new Move(3, 0, "Rome"));
    if (store == Store.DELTA) {
      place
          .spark()
          .sql(
              "ALTER TABLE delta.`"
                  + place.name()
                  + "` SET TBLPROPERTIES (delta.enableChangeDataFeed = true)");
    }
    var feed =
        (store == Store.DELTA
                ? Sources.delta(HomeChange_.tag(), place.name())
                : Sources.table(HomeChange_.tag(), place.name()))
            .changesSince();
    var change = HomeChange_.columns();
    Store.Place<HomeCopy> copy = Store.POSTGRES.fresh(warehouse, HomeCopy_.tag());
    var sink =
        copy.sink()
            .currentRowsBy(HomeCopy_.columns().commitTimestamp)
            .changes(change.commitTimestamp)
            .deletingWhere(change.changeType.is("delete"));
    var first = feed.read(place.spark(), Optional.empty());
    first.writeTo(sink);
    apply(place, new Move(1, 1, "Bonn"), new Move(2, 1, null), new Move(4, 1, "Riga"));

    var second = feed.read(place.spark(), first.version());
    second.writeTo(sink);

    assertThat(second.collect())
        .extracting(it -> it.id() + " " + it.changeType())
        .containsExactlyInAnyOrder("1 update", "2 delete", "4 insert");
    assertThat(copy.rows())
        .extracting(HomeCopy::town)
        .containsExactlyInAnyOrder("Bonn", "Rome", "Riga");
    assertThat(feed.read(place.spark(), second.version()).count()).isZero();
  }

  @Test
  void anIcebergTableIsPartitionedByMonth() {
    Store.Place<DatedCall> place = Store.ICEBERG.fresh(warehouse, DatedCall_.tag());
    var sink = place.sink().partitionByMonth(DatedCall_.columns().day).replacePartitions();
    place
        .frame(
            List.of(
                new DatedCall(1, LocalDate.of(2026, 1, 5)),
                new DatedCall(2, LocalDate.of(2026, 2, 5))))
        .writeTo(sink);

    place.frame(List.of(new DatedCall(3, LocalDate.of(2026, 2, 20)))).writeTo(sink);

    assertThat(place.rows()).extracting(DatedCall::id).containsExactlyInAnyOrder(1, 3);
    assertThatThrownBy(
            () ->
                place
                    .frame(List.of())
                    .writeTo(place.sink().partitionByDay(DatedCall_.columns().day).append()))
        .hasMessageContaining("partitioned by months(day), but the sink by days(day)");
  }

  @ParameterizedTest
  @EnumSource(names = {"HIVE", "ICEBERG", "DELTA", "POSTGRES"})
  void aRunChangesNoTableUnlessAllItsJobsSucceed(Store store) {
    Store.Place<Home> existing = store.fresh(warehouse, Home_.tag());
    Store.Place<Home> fresh = store.fresh(warehouse, Home_.tag());
    Store.Place<Home> failing = store.fresh(warehouse, Home_.tag());
    var one = existing.frame(List.of(new Home(1, 0, "Oslo")));
    one.writeTo(existing.sink());
    Run run =
        Run.of(existing.frame(List.of(new Home(2, 0, "Bern"))), existing.sink().overwrite())
            .and(one, fresh.sink());

    assertThatThrownBy(run.and(one.union(one), failing.sink())::publish)
        .isInstanceOf(DuplicateKeyException.class);
    assertThat(existing.rows()).extracting(Home::id).containsExactly(1);

    assertThat(run.publish().outputs().values())
        .extracting(result -> result.rows().orElseThrow())
        .containsExactly(1L, 1L);
    assertThat(existing.rows()).extracting(Home::id).containsExactly(2);
  }

  @Test
  void theOutputsOfARunReadADatabaseOnce() {
    String view = warehouse.freshName();
    warehouse.sql(
        "CREATE SEQUENCE %s_ids; CREATE VIEW %1$s AS SELECT nextval('%1$s_ids')::int AS id, 0 AS time"
            .formatted(view));
    var source = Sources.jdbc(Call_.tag(), warehouse.database, view);
    Store.Place<Call> first = Store.PARQUET.fresh(warehouse, Call_.tag());
    Store.Place<Call> second = Store.PARQUET.fresh(warehouse, Call_.tag());

    Run.of(source.read(warehouse.spark), first.sink())
        .and(source.read(warehouse.spark), second.sink())
        .publish();

    assertThat(first.rows()).hasSize(1).isEqualTo(second.rows());
  }
}
