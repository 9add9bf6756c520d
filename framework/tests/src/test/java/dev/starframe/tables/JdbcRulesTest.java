package dev.starframe.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.BadValueException;
import dev.starframe.io.Database;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.writes.ConcurrentWrites;
import dev.starframe.writes.Entry_;
import dev.starframe.writes.ExternalTools;
import dev.starframe.writes.Model;
import dev.starframe.writes.Model.Entry;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.apache.spark.TaskContext;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a sink follows in a database, and what it refuses. */
@ExtendWith(Warehouse.Shared.class)
@Tag("thorough")
class JdbcRulesTest {
  private static final String COLUMNS =
      " (id int PRIMARY KEY, city text, sale_month int, note text)";
  private static final String DERBY = "jdbc:derby:memory:rules;create=true";
  private static final Entry ONE = new Entry(1, "a", 3, "one");
  private static final Entry TWO = new Entry(2, "b", 3, "two");

  @Fact
  record Typed(String id, String mood, String body, List<String> tags) {}

  @Fact
  record Moment(@Nullable LocalDateTime seen, @Nullable Instant sent, @Nullable LocalDate due) {}

  @Fact
  record Queued(@Key int id, int place) {}

  private final Warehouse warehouse;
  private final SparkSession spark;

  JdbcRulesTest(Warehouse warehouse) {
    this.warehouse = warehouse;
    this.spark = warehouse.spark;
  }

  private Table postgres(String name) {
    return Table.postgres(warehouse, warehouse.database, name);
  }

  private void write(Entry row, StorageSink<Entry> sink) {
    Model.frame(spark, List.of(row)).writeTo(sink);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE TABLE @o (id int REFERENCES @ ON DELETE CASCADE); INSERT INTO @o VALUES (1)",
        "CREATE TABLE @o (id int REFERENCES @ ON DELETE SET NULL); INSERT INTO @o VALUES (1)",
        "CREATE TABLE @o AS SELECT 1 AS id; CREATE FUNCTION @f() RETURNS trigger LANGUAGE plpgsql"
            + " AS 'BEGIN DELETE FROM @o; RETURN NULL; END'; CREATE CONSTRAINT TRIGGER t AFTER"
            + " DELETE ON @ INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION @f()",
        "CREATE TABLE @o AS SELECT 1 AS id; CREATE FUNCTION @f() RETURNS trigger LANGUAGE plpgsql"
            + " AS 'BEGIN TRUNCATE @o; RETURN NULL; END'; CREATE TRIGGER t AFTER DELETE ON @"
            + " EXECUTE FUNCTION @f()",
        "CREATE TABLE @o () INHERITS (@); INSERT INTO @o (id) VALUES (1)",
        "CREATE TABLE @o AS SELECT 1 AS id; CREATE RULE r AS ON DELETE TO @ DO ALSO DELETE FROM @o"
      })
  void aDeleteThatWouldChangeAnotherTableIsRefused(String other) {
    String name = warehouse.freshName();
    warehouse.sql(
        ("CREATE TABLE @" + COLUMNS + "; INSERT INTO @ VALUES (1); " + other).replace("@", name));
    assertThatThrownBy(() -> write(ONE, postgres(name).sink().overwrite()))
        .hasMessageContainingAll(name + "o", "Nothing was written");
    assertThat(warehouse.sql("SELECT id FROM " + name + "o")).containsExactly("1");
  }

  @Test
  void aCascadeThatReachesNoRowIsNoObstacle() {
    warehouse.sql(
        "CREATE TABLE parents"
            + COLUMNS
            + "; CREATE TABLE children (id int REFERENCES parents ON DELETE CASCADE)");
    Table table = postgres("parents").byCity();
    write(ONE, table.sink().append());
    write(TWO, table.sink().append());
    warehouse.sql("INSERT INTO children VALUES (1)");
    write(TWO, table.sink().replacePartitions());
    assertThat(table.read()).containsExactlyInAnyOrder(ONE, TWO);
  }

  @Test
  void aCascadeInAnotherDatabaseIsRefusedToo() {
    for (String sql :
        List.of(
            "CREATE TABLE P" + COLUMNS.replace("text", "varchar(9)"),
            "CREATE TABLE C (id int REFERENCES P ON DELETE CASCADE)",
            "INSERT INTO P (id) VALUES (1)",
            "INSERT INTO C VALUES (1)")) {
      ExternalTools.sql(DERBY, sql);
    }
    assertThatThrownBy(() -> write(ONE, Table.derby(DERBY, "P").sink().overwrite()))
        .hasMessageContaining("APP.C");
    assertThat(ExternalTools.sql(DERBY, "SELECT * FROM C")).hasSize(1);
  }

  @Test
  void rowsThatATriggerLeavesOutStopTheWrite() {
    warehouse.sql(
        "CREATE TABLE picky"
            + COLUMNS
            + "; CREATE FUNCTION skip() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL;"
            + " END'; CREATE TRIGGER t BEFORE INSERT ON picky FOR EACH ROW EXECUTE FUNCTION"
            + " skip()");
    assertThatThrownBy(() -> write(ONE, postgres("picky").sink().append()))
        .hasMessageContaining("would get 0 rows, but the job made 1");
  }

  @Test
  void aMissingPrivilegeIsNoMissingTable() {
    warehouse.sql(
        "CREATE TABLE inbox"
            + COLUMNS
            + "; CREATE ROLE loader LOGIN; CREATE SCHEMA AUTHORIZATION loader");
    Table table = Table.postgres(warehouse, warehouse.database.login("loader", "unused"), "inbox");
    assertThatThrownBy(() -> write(ONE, table.sink().append()))
        .hasMessageContaining("permission denied for table inbox");
    warehouse.sql("GRANT INSERT ON inbox TO loader");
    write(ONE, table.sink().append());
    assertThat(table.read()).containsExactly(ONE);
    assertThat(warehouse.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'loader'"))
        .isEmpty();
  }

  @Test
  void aNameThatWouldBeCutIsRefused() {
    assertThatThrownBy(() -> write(ONE, postgres("ä".repeat(32)).sink()))
        .hasMessageContaining("would cut it to 63");
  }

  @Test
  void textGoesIntoTypedColumnsAndOmittedOnesGetTheirDefault() {
    warehouse.sql(
        "CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN document AS jsonb;"
            + " CREATE TABLE typed (n serial, id uuid, mood mood, body document, tags mood[])");
    String id = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
    var sink =
        Sinks.jdbc(Typed_.tag(), warehouse.database, "typed")
            .partitionBy(Typed_.columns().id)
            .replacePartitions();
    for (String body : List.of("[1]", "[2]")) {
      AnnotatedDataFrame.of(
              spark, Typed_.tag(), List.of(new Typed(id, "glad", body, List.of("glad"))))
          .writeTo(sink);
    }
    assertThat(warehouse.rows("SELECT * FROM typed"))
        .containsExactly(List.of("2", id, "glad", "[2]", "{glad}"));
  }

  @ParameterizedTest
  @CsvSource({
    "timestamp(3), 2026-03-04T08:00:00.0005, , , round to 3 decimals",
    "timestamp, , 2026-03-04T08:00:00.6Z, , round to 0 decimals",
    "timestamp, , , 1582-10-10, lacks 5 to 14 October",
    "time, 2026-03-04T08:00, , , seen is stored as time",
    "derby, 2026-03-29T02:30, , , clocks of Europe/Berlin",
    "derby, , 2026-10-25T00:30:00Z, , clocks of Europe/Berlin"
  })
  void aTimeThatWouldChangeIsRefused(
      String type, LocalDateTime seen, Instant sent, LocalDate due, String reason) {
    String name = warehouse.freshName();
    boolean derby = type.equals("derby");
    if (!derby) {
      warehouse.sql(
          "CREATE TABLE %s (seen %s, sent timestamptz(0), due date)".formatted(name, type));
    }
    var sink =
        Sinks.jdbc(Moment_.tag(), derby ? Database.at(DERBY) : warehouse.database, name).append();
    assertThatThrownBy(
            () ->
                AnnotatedDataFrame.of(spark, Moment_.tag(), List.of(new Moment(seen, sent, due)))
                    .writeTo(sink))
        .hasMessageContainingAll(reason, "Nothing was written");
  }

  @Test
  void aLocalTimeReachesAnotherDatabaseAsItIs() {
    String name = warehouse.freshName();
    var sink = Sinks.jdbc(Seen_.tag(), Database.at(DERBY), name).append();

    for (String time : List.of("2026-07-01T12:00", "1500-01-01T00:00")) {
      AnnotatedDataFrame.of(spark, Seen_.tag(), List.of(new Seen(LocalDateTime.parse(time))))
          .writeTo(sink);
    }

    assertThat(Sources.jdbc(Seen_.tag(), Database.at(DERBY), name).read(spark).collect())
        .extracting(row -> String.valueOf(row.seen()))
        .containsExactlyInAnyOrder("2026-07-01T12:00", "1500-01-01T00:00");
  }

  @Fact
  record Seen(LocalDateTime seen) {}

  /** The first attempt is lost after its commit, as when an executor dies. */
  @Test
  void aTaskThatRunsTwiceDoublesNothing() {
    var rows =
        Model.frame(spark, List.of(ONE, ONE, TWO))
            .repartition(2)
            .records()
            .map(
                Entry_.tag(),
                entry -> {
                  if (TaskContext.get().attemptNumber() == 0) {
                    TaskContext.get()
                        .addTaskCompletionListener(
                            (TaskCompletionListener)
                                task -> {
                                  throw new IllegalStateException("executor lost");
                                });
                  }
                  return entry;
                });
    rows.writeTo(postgres("retried").sink());
    assertThat(postgres("retried").read()).containsExactlyInAnyOrder(ONE, ONE, TWO);
    assertThatThrownBy(() -> rows.writeTo(Table.derby(DERBY, "RETRIED").sink()))
        .hasMessageContainingAll("A task ran twice", "Nothing was written");
    Model.frame(spark, List.of(ONE)).writeTo(Table.derby(DERBY, "RETRIED").sink());
    assertThat(ExternalTools.sql(DERBY, "SELECT \"id\" FROM RETRIED"))
        .containsExactly(List.of("1"));
  }

  @Test
  void aWriteThatWouldUndoAnotherIsRefused() {
    Table table = postgres("raced").byCity();
    for (Model.Change change : EnumSet.range(Model.Change.APPEND, Model.Change.REPLACE)) {
      assertThatThrownBy(
              () ->
                  ConcurrentWrites.write(
                      spark, ONE, change.of(table.sink()), () -> write(ONE, table.sink().append())))
          .hasMessageContaining("Nothing was written");
    }
    ConcurrentWrites.write(
        spark, TWO, table.sink().replacePartitions(), () -> write(ONE, table.sink().append()));
    assertThat(table.read()).containsExactlyInAnyOrder(ONE, ONE, ONE, ONE, TWO);
  }

  @Test
  void aTriggerMayRouteRowsToTablesThatInherit() {
    warehouse.sql(
        """
        CREATE TABLE routed (id int, city text, sale_month int, note text);
        CREATE TABLE routed_a () INHERITS (routed);
        CREATE FUNCTION route() RETURNS trigger LANGUAGE plpgsql
          AS 'BEGIN INSERT INTO routed_a VALUES (NEW.*); RETURN NULL; END';
        CREATE TRIGGER t BEFORE INSERT ON routed FOR EACH ROW WHEN (NEW.city = 'a') EXECUTE FUNCTION route()
        """);
    for (int i = 0; i < 2; i++) {
      Model.frame(spark, List.of(ONE, TWO)).writeTo(postgres("routed").sink().overwrite());
    }
    assertThat(postgres("routed").read()).containsExactlyInAnyOrder(ONE, TWO);
  }

  @Test
  void aDatabaseThatPublishesAllTablesIsWritten() {
    warehouse.sql("CREATE DATABASE published");
    String url = warehouse.url().replaceFirst("postgres$", "published");
    ExternalTools.sql(url + "?user=postgres", "CREATE PUBLICATION p FOR ALL TABLES");
    write(ONE, Sinks.jdbc(Entry_.tag(), Database.at(url).login("postgres", "unused"), "t"));
    assertThat(ExternalTools.sql(url + "?user=postgres", "SELECT id FROM t"))
        .containsExactly(List.of("1"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"varchar(3); CREATE TABLE @ (tags @d[]", "varchar(3)[]; CREATE TABLE @ (tags @d"})
  void aDomainCutsNoText(String definition) {
    String name = warehouse.freshName();
    warehouse.sql(
        ("CREATE DOMAIN @d AS " + definition + ", id text, mood text, body text)")
            .replace("@", name));
    Consumer<String> write =
        tag ->
            AnnotatedDataFrame.of(spark, Typed_.tag(), List.of(new Typed("", "", "", List.of(tag))))
                .writeTo(Sinks.jdbc(Typed_.tag(), warehouse.database, name).append());
    write.accept("abc");
    assertThatThrownBy(() -> write.accept("defg")).hasMessageContaining("too long");
    assertThat(warehouse.sql("SELECT tags FROM " + name)).containsExactly("{abc}");
  }

  @Test
  void aNameIsFoundAsTheDatabaseFoldsIt() {
    ExternalTools.sql(DERBY, "CREATE TABLE folded" + COLUMNS.replace("text", "varchar(9)"));
    warehouse.sql("CREATE TABLE Folded" + COLUMNS);
    for (var place :
        Map.of("app.folded", Database.at(DERBY), "Public.Folded", warehouse.database).entrySet()) {
      write(ONE, Sinks.jdbc(Entry_.tag(), place.getValue(), place.getKey()).append());
      assertThat(Sources.jdbc(Entry_.tag(), place.getValue(), place.getKey()).read(spark).collect())
          .containsExactly(ONE);
    }
    assertThat(Table.derby(DERBY, "FOLDED").read()).containsExactly(ONE);
    assertThat(warehouse.sql("SELECT id FROM folded")).containsExactly("1");
  }

  @Test
  void aWholeNumberInADecimalIsCheckedByValue() {
    ExternalTools.sql(
        DERBY,
        "CREATE TABLE NUMBERS (id decimal(20), city varchar(9), sale_month decimal(1), note"
            + " varchar(9))");
    var sink = Table.derby(DERBY, "NUMBERS").sink().append();
    var stored =
        Sources.jdbc(Entry_.tag(), Database.at(DERBY), "NUMBERS")
            .partitionedBy(Entry_.columns().id, 2);
    write(ONE, sink);
    assertThatThrownBy(() -> write(new Entry(2, "a", 12, "late"), sink))
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("'12'");
    assertThat(stored.read(spark).collect()).containsExactly(ONE);

    ExternalTools.sql(DERBY, "INSERT INTO NUMBERS VALUES (2147483648, 'a', 1, 'large')");
    assertThatThrownBy(stored.read(spark)::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("2147483648");
  }

  /** Runs once, in the first task that gets a row. */
  private static final AtomicReference<Runnable> MEANWHILE = new AtomicReference<>();

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aPartitionedReadLosesNoRowThatMoves(boolean isAction) {
    String name = warehouse.freshName();
    warehouse.sql(
        "CREATE TABLE " + name + " AS SELECT i id, i place FROM generate_series(1, 80) i");
    MEANWHILE.set(() -> warehouse.sql("UPDATE " + name + " SET place = 1 WHERE id = 80"));
    var rows =
        Sources.jdbc(Queued_.tag(), warehouse.database, name)
            .partitionedBy(Queued_.columns().place, 8)
            .read(spark)
            .records()
            .map(
                Queued_.tag(),
                row -> {
                  MEANWHILE.getAndSet(() -> {}).run();
                  return row;
                });
    assertThat(isAction ? rows.collect() : rows.toDF().collectAsList()).hasSize(80);
  }
}
