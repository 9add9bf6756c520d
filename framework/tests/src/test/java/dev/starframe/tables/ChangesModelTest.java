package dev.starframe.tables;

import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.History;
import dev.starframe.io.ChangeTarget;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Applies random feeds and snapshots in random orders and batches, some of them twice, and compares
 * the table with one that plain Java computes from all changes.
 */
@ExtendWith(Warehouse.Shared.class)
@Tag("thorough")
class ChangesModelTest {
  private static final int ROUNDS = Integer.getInteger("starframe.writes", 1);
  private static final int MEMBERS = 25;
  private static final int TIMES = 8;

  /** A null tier is a delete. */
  @Fact
  record Change(int id, int time, @Nullable String tier, @Nullable String mail) {}

  @Fact
  record Listed(int id, String tier, @Nullable String mail) {}

  @Dimension
  record Current(@Key int id, int time, String tier, @Nullable String mail) {}

  @Dimension
  record Period(
      @Key int id, @Key int since, @Nullable Integer until, String tier, @Nullable String mail) {}

  private static final Change_<Change, Nil> CHANGE = Change_.columns();
  private static final Period_<Period, Nil> PERIOD = Period_.columns();

  /**
   * A batch of a feed, or the snapshot of one time, in which the members that it lacks are deletes.
   */
  private record Delivery(List<Change> changes, boolean isSnapshot) {
    void applyTo(SparkSession spark, ChangeTarget<?, Integer> table) {
      if (isSnapshot) {
        AnnotatedDataFrame.of(
                spark,
                Listed_.tag(),
                changes.stream()
                    .filter(it -> it.tier() != null)
                    .map(it -> new Listed(it.id(), it.tier(), it.mail()))
                    .toList())
            .writeTo(table.snapshot(Listed_.tag(), changes.get(0).time()));
      } else {
        AnnotatedDataFrame.of(spark, Change_.tag(), changes)
            .writeTo(table.changes(CHANGE.time).deletingWhere(CHANGE.tier.isAbsent()));
      }
    }
  }

  private final Warehouse warehouse;

  ChangesModelTest(Warehouse warehouse) {
    this.warehouse = warehouse;
  }

  private static Change draw(Random random, int id, int time) {
    return random.nextInt(5) == 0
        ? new Change(id, time, null, null)
        : new Change(
            id,
            time,
            random.nextBoolean() ? "gold" : "tin",
            random.nextInt(3) == 0 ? null : "mail " + random.nextInt(2));
  }

  private static List<Delivery> deliveries(Random random) {
    var deliveries = new ArrayList<Delivery>();
    List<List<Change>> batches =
        IntStream.range(0, 3).<List<Change>>mapToObj(i -> new ArrayList<>()).toList();
    List<Integer> snapshots = List.of(1 + random.nextInt(2), 4 + random.nextInt(2));
    for (int time = 0; time < TIMES; time++) {
      int now = time;
      List<Change> all = IntStream.range(0, MEMBERS).mapToObj(id -> draw(random, id, now)).toList();
      if (snapshots.contains(time)) {
        deliveries.add(new Delivery(all, true));
      } else {
        all.forEach(
            change ->
                IntStream.range(0, random.nextInt(3))
                    .forEach(copy -> batches.get(random.nextInt(batches.size())).add(change)));
      }
    }
    batches.forEach(batch -> deliveries.add(new Delivery(batch, false)));
    Collections.shuffle(deliveries, random);
    deliveries.add(deliveries.get(random.nextInt(deliveries.size() - 1)));
    return deliveries;
  }

  private static List<List<Change>> byMember(List<Delivery> deliveries) {
    return List.copyOf(
        deliveries.stream()
            .flatMap(it -> it.changes().stream())
            .distinct()
            .sorted(Comparator.comparing(Change::time))
            .collect(groupingBy(Change::id))
            .values());
  }

  @ParameterizedTest
  @EnumSource(names = {"ICEBERG", "DELTA", "POSTGRES"})
  void aTableHasTheLatestChangeOfEachMember(Store store) {
    for (int round = 0; round < ROUNDS; round++) {
      Store.Place<Current> place = store.fresh(warehouse, Current_.tag());
      List<Delivery> deliveries = deliveries(new Random(10L * round + store.name().length()));
      for (int done = 1; done <= deliveries.size(); done++) {
        deliveries
            .get(done - 1)
            .applyTo(place.spark(), place.sink().currentRowsBy(Current_.columns().time));
        assertThat(place.rows())
            .as("round %s, delivery %s", round, done)
            .containsExactlyInAnyOrderElementsOf(
                byMember(deliveries.subList(0, done)).stream()
                    .map(own -> own.get(own.size() - 1))
                    .filter(last -> last.tier() != null)
                    .map(last -> new Current(last.id(), last.time(), last.tier(), last.mail()))
                    .toList());
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"ICEBERG", "DELTA", "POSTGRES"})
  void aHistoryHasAVersionForEachChangeOfTier(Store store) {
    var history = History.of(Period_.tag(), PERIOD.since, PERIOD.until).tracking(PERIOD.tier);
    for (int round = 0; round < ROUNDS; round++) {
      Store.Place<Period> place = store.fresh(warehouse, Period_.tag());
      List<Delivery> deliveries = deliveries(new Random(10L * round + store.name().length()));
      for (int done = 1; done <= deliveries.size(); done++) {
        deliveries.get(done - 1).applyTo(place.spark(), place.sink().history(history));
        assertThat(place.rows())
            .as("round %s, delivery %s", round, done)
            .containsExactlyInAnyOrderElementsOf(
                byMember(deliveries.subList(0, done)).stream()
                    .flatMap(own -> versions(own).stream())
                    .toList());
      }
    }
  }

  private static List<Period> versions(List<Change> changes) {
    var versions = new ArrayList<Period>();
    Period open = null;
    for (Change change : changes) {
      boolean continues = open != null && open.tier().equals(change.tier());
      if (open != null && !continues) {
        versions.add(new Period(open.id(), open.since(), change.time(), open.tier(), open.mail()));
      }
      open =
          change.tier() == null
              ? null
              : new Period(
                  change.id(),
                  continues ? open.since() : change.time(),
                  null,
                  change.tier(),
                  change.mail());
    }
    Optional.ofNullable(open).ifPresent(versions::add);
    return versions;
  }
}
