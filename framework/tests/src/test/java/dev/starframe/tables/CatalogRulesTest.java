package dev.starframe.tables;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.SchemaException;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Named;
import dev.starframe.writes.ConcurrentWrites;
import dev.starframe.writes.Entry_;
import dev.starframe.writes.FlakyFiles;
import dev.starframe.writes.Model;
import dev.starframe.writes.Model.Entry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a sink follows in a table of Hive or Iceberg, and what it refuses. */
@ExtendWith(Warehouse.Shared.class)
@Tag("thorough")
class CatalogRulesTest {
  private static final String COLUMNS = " (id int, city string, sale_month int, note string) ";
  private static final Entry ONE = new Entry(1, "a", 3, "one");
  private static final Entry TWO = new Entry(2, "a", 3, "two");

  @Fact
  record Odd(int id, @Named("sale day") LocalDate day, @Named("shop.id") int shopId) {}

  private final Warehouse warehouse;
  private final SparkSession spark;

  CatalogRulesTest(Warehouse warehouse) {
    this.warehouse = warehouse;
    this.spark = warehouse.spark;
  }

  private void write(Entry row, StorageSink<Entry> sink) {
    Model.frame(spark, List.of(row)).writeTo(sink);
  }

  @Test
  void theTasksOfAJobThatDiedAreNotCommittedWithAnAppend() {
    String folder = warehouse.folder + "/littered";
    spark.sql("CREATE TABLE littered %s USING parquet LOCATION '%s'".formatted(COLUMNS, folder));
    Model.frame(spark, List.of(TWO))
        .toDF()
        .write()
        .parquet(folder + "/_temporary/0/task_1_0001_m_000000");
    Table table = Table.hive(warehouse, "littered");
    write(ONE, table.sink().append());
    assertThat(table.read()).containsExactly(ONE);
  }

  @Test
  void partitionsThatAnotherToolSpeltAreReplacedAndNeverReturn() {
    String folder = warehouse.folder + "/spelt";
    for (String month : List.of("03", "04")) {
      spark
          .sql("SELECT 0 AS id, 'x' AS city, 'old' AS note")
          .write()
          .parquet(folder + "/sale_month=" + month);
    }
    warehouse.spark(
        "CREATE TABLE spelt %s STORED AS PARQUET PARTITIONED BY (sale_month) LOCATION '%s';\nMSCK REPAIR TABLE spelt"
            .formatted(COLUMNS, folder));
    Table table = Table.hive(warehouse, "spelt");
    write(ONE, table.sink().replacePartitions());
    warehouse.spark("MSCK REPAIR TABLE spelt");
    assertThat(table.read()).containsExactlyInAnyOrder(ONE, new Entry(0, "x", 4, "old"));
    write(TWO, table.sink().overwrite());
    warehouse.spark("MSCK REPAIR TABLE spelt");
    assertThat(table.read()).containsExactly(TWO);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
          ROW FORMAT DELIMITED FIELDS TERMINATED BY ','    # Smith, John
          STORED AS TEXTFILE                               # \\N
          TBLPROPERTIES ('serialization.null.format' = '-') STORED AS TEXTFILE # -
          USING csv                                        # " padded "
          """)
  void aValueThatATextTableWouldChangeIsRefused(String format, String note) {
    String name = warehouse.freshName();
    spark.sql("CREATE TABLE " + name + COLUMNS + format);
    Table table = Table.hive(warehouse, name);
    write(ONE, table.sink().append());
    assertThatThrownBy(() -> write(new Entry(2, "a", 3, note), table.sink().overwrite()))
        .isInstanceOf(BadValueException.class)
        .hasMessageContainingAll("would change the row", "Nothing was written");
    assertThat(table.read()).containsExactly(ONE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '"',
      textBlock =
          """
          VIEW @ AS SELECT 1 AS id                                                # is a view
          TABLE @ (id int) STORED AS TEXTFILE TBLPROPERTIES ('skip.header.line.count' = '1') # skip lines
          """)
  void aTableThatSparkCannotWriteRightlyIsRefused(String create, String reason) {
    String name = warehouse.freshName();
    spark.sql("CREATE " + create.replace("@", name));
    assertThatThrownBy(() -> write(ONE, Table.hive(warehouse, name).sink().append()))
        .hasMessageContaining(reason);
  }

  @Test
  void anOmittedColumnGetsItsDefaultOrNull() {
    spark.sql(
        "CREATE TABLE defaulted (kind string DEFAULT 'new', other int, "
            + COLUMNS.substring(2)
            + "USING parquet");
    write(ONE, Table.hive(warehouse, "defaulted").sink().append());
    assertThat(spark.sql("SELECT kind, other FROM defaulted").collectAsList())
        .containsExactly(RowFactory.create("new", null));
  }

  @ParameterizedTest
  @ValueSource(strings = {"odd", "ice.db.odd"})
  void partitionColumnsMayHaveAnyName(String name) {
    var sink =
        (name.equals("odd") ? Sinks.hive(Odd_.tag(), name) : Sinks.iceberg(Odd_.tag(), name))
            .partitionBy(Odd_.columns().day)
            .partitionBy(Odd_.columns().shopId);
    List<Odd> rows =
        List.of(
            new Odd(1, LocalDate.EPOCH, 1),
            new Odd(2, LocalDate.EPOCH, 2),
            new Odd(3, LocalDate.EPOCH, 2));
    AnnotatedDataFrame.of(spark, Odd_.tag(), rows.subList(0, 2)).writeTo(sink);
    AnnotatedDataFrame.of(spark, Odd_.tag(), rows.subList(2, 3)).writeTo(sink.replacePartitions());
    assertThatFrame(Sources.table(Odd_.tag(), name).read(spark)).hasRows(rows.get(0), rows.get(2));
    AnnotatedDataFrame.of(spark, Odd_.tag(), rows.subList(1, 2)).writeTo(sink.overwrite());
    assertThatFrame(Sources.table(Odd_.tag(), name).read(spark)).hasRows(rows.get(1));
  }

  @Test
  void replacingABucketIsRefused() {
    spark.sql(
        "CREATE TABLE ice.db.bucketed"
            + COLUMNS
            + "USING iceberg PARTITIONED BY (city, bucket(2, id))");
    Table table = Table.iceberg(warehouse, "ice.db.bucketed");
    write(ONE, table.sink().append());
    assertThatThrownBy(() -> write(TWO, table.sink().replacePartitions()))
        .hasMessageContaining("bucket(2, id)");
    assertThat(table.read()).containsExactly(ONE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"raced", "ice.db.raced"})
  void aWriteThatWouldUndoAnotherIsRefused(String name) {
    Table table =
        (name.equals("raced") ? Table.hive(warehouse, name) : Table.iceberg(warehouse, name))
            .byCity();
    for (Model.Change change :
        List.of(Model.Change.APPEND, Model.Change.OVERWRITE, Model.Change.REPLACE)) {
      assertThatThrownBy(
              () ->
                  ConcurrentWrites.write(
                      spark, ONE, change.of(table.sink()), () -> write(TWO, table.sink().append())),
              "%s",
              change)
          .hasMessageContaining("Nothing was written");
    }
    ConcurrentWrites.write(
        spark, ONE, table.sink().append(), () -> write(TWO, table.sink().append()));
    assertThat(table.read()).containsExactlyInAnyOrder(ONE, TWO, TWO, TWO, TWO);
  }

  @Test
  void soIsOneThatWouldUndoAWriteToAPartitionOutsideTheTablesFolder() {
    warehouse.spark(
        "CREATE TABLE spread %s USING parquet PARTITIONED BY (city);\nALTER TABLE spread ADD PARTITION (city = 'a') LOCATION '%s/far'"
            .formatted(COLUMNS, warehouse.folder));
    Table table = Table.hive(warehouse, "spread");
    assertThatThrownBy(
            () ->
                ConcurrentWrites.write(
                    spark,
                    ONE,
                    table.sink().replacePartitions(),
                    () -> write(TWO, table.sink().append())))
        .hasMessageContaining("Another writer changed");
    assertThat(table.read()).containsExactly(TWO);
  }

  /** An error stands for a crash, since no one cleans up after it. */
  @ParameterizedTest
  @EnumSource(names = {"APPEND", "OVERWRITE"})
  void aCrashInTheInsertIsNoticedAndFinished(Model.Change change) {
    String name = warehouse.freshName();
    warehouse.spark(
        "CREATE TABLE %s %s USING parquet PARTITIONED BY (city) LOCATION 'flaky://%s/%1$s'"
            .formatted(name, COLUMNS, warehouse.folder));
    Table table = Table.hive(warehouse, name);
    write(ONE, table.sink().append());
    List<Entry> fresh = List.of(TWO, new Entry(3, "b", 3, "x"), new Entry(4, "c", 3, "x"));
    var moved = new AtomicInteger();
    FlakyFiles.beforeRename =
        path -> {
          if (path.contains(name + "/city=") && moved.incrementAndGet() == 2) {
            throw new LinkageError("crash");
          }
        };
    try {
      assertThatThrownBy(() -> Model.frame(spark, fresh).writeTo(change.of(table.sink())))
          .isInstanceOf(LinkageError.class);
    } finally {
      FlakyFiles.beforeRename = path -> {};
    }
    assertThatThrownBy(() -> Sources.table(Entry_.tag(), name).read(spark))
        .hasMessageContaining("half published");
    table.sink().recover(spark);
    assertThat(table.read())
        .containsExactlyInAnyOrderElementsOf(change.result(List.of(ONE), fresh, Entry::city));
  }

  @ParameterizedTest
  @ValueSource(strings = {"USING parquet", "STORED AS TEXTFILE"})
  void aCachedTableGetsItsRowsOnceAndStaysCached(String format) {
    String name = warehouse.freshName();
    spark.sql("CREATE TABLE " + name + COLUMNS + format);
    Table table = Table.hive(warehouse, name);
    write(ONE, table.sink().append());
    spark.sql("CACHE TABLE " + name);
    write(TWO, table.sink().append());
    assertThat(Model.entries(spark.table(name))).containsExactlyInAnyOrder(ONE, TWO);
    assertThat(spark.catalog().isCached(name)).isTrue();
  }

  @Test
  void aNewPartitionTakesNoFilesOfAnotherOrOfADroppedOne() {
    warehouse.spark(
        "CREATE TABLE renamed %s STORED AS PARQUET PARTITIONED BY (city) LOCATION '%s/renamed'"
            .formatted(COLUMNS, warehouse.folder));
    Table table = Table.hive(warehouse, "renamed");
    write(ONE, table.sink().append());
    warehouse.spark("ALTER TABLE renamed PARTITION (city = 'a') RENAME TO PARTITION (city = 'b')");
    assertThatThrownBy(() -> write(TWO, table.sink().replacePartitions()))
        .hasMessageContaining("Move the folder first");
    assertThat(table.read()).containsExactly(new Entry(1, "b", 3, "one"));
    warehouse.spark("ALTER TABLE renamed DROP PARTITION (city = 'b')");
    assertThatThrownBy(() -> write(TWO, table.sink().append()))
        .hasMessageContaining("Move the folder first");
    write(TWO, table.sink().replacePartitions());
    assertThat(table.read()).containsExactly(TWO);
  }

  @Test
  void aTableOverTheOutputOfAStreamIsRefused() throws IOException {
    Path log = Files.createDirectories(warehouse.folder.resolve("streamed/_spark_metadata"));
    spark.sql(
        "CREATE TABLE streamed %s USING parquet LOCATION '%s'".formatted(COLUMNS, log.getParent()));
    assertThatThrownBy(() -> write(ONE, Table.hive(warehouse, "streamed").sink().overwrite()))
        .hasMessageContaining("belongs to a streaming query");
    assertThat(log).exists();
  }

  @Test
  void aPartitionThatContradictsItsFileStopsTheRead() {
    String folder = warehouse.folder + "/contradicted";
    Dataset<Row> rows = Model.frame(spark, List.of(ONE)).toDF();
    rows.write().parquet(folder + "/sale_month=3");
    warehouse.spark(
        "CREATE TABLE contradicted %s USING parquet PARTITIONED BY (sale_month) LOCATION '%s';\nMSCK REPAIR TABLE contradicted"
            .formatted(COLUMNS, folder));
    var source = Sources.table(Entry_.tag(), "contradicted");
    assertThatFrame(source.read(spark)).hasRows(ONE);

    rows.write().parquet(folder + "/sale_month=4");
    warehouse.spark("MSCK REPAIR TABLE contradicted");

    assertThatThrownBy(() -> source.read(spark))
        .isInstanceOf(SchemaException.class)
        .hasMessageContainingAll("sale_month=4", "another value in the file");

    warehouse.spark("ALTER TABLE contradicted DROP PARTITION (sale_month=4)");
    assertThatFrame(source.read(spark)).hasRows(ONE);
    rows.write().parquet(folder + "_elsewhere");
    warehouse.spark(
        "ALTER TABLE contradicted ADD PARTITION (sale_month=5) LOCATION '"
            + folder
            + "_elsewhere'");
    assertThatThrownBy(() -> source.read(spark)).hasMessageContaining("another value in the file");
  }

  @Test
  void aPartitionIsComparedWithItsFileInAnyFormatAndPlace() {
    String folder = warehouse.folder + "/compared";
    for (String format : List.of("parquet", "json")) {
      String name = warehouse.freshName();
      String place = folder + name;
      spark
          .sql("SELECT 1 AS cents, '07' AS month")
          .write()
          .format(format)
          .save(place + "/month=07");
      spark
          .sql("SELECT 2L AS cents, '08' AS month")
          .write()
          .format(format)
          .save(place + "/month=08");
      spark.sql("SELECT 3 AS cents, '09' AS month").write().format(format).save(place + " moved");
      warehouse.spark(
          "CREATE TABLE %s (cents bigint, month string) USING %s PARTITIONED BY (month) LOCATION '%s';\nMSCK REPAIR TABLE %1$s"
              .formatted(name, format, place));
      var source = Sources.table(Monthly_.tag(), name);
      assertThatFrame(source.read(spark)).hasRows(new Monthly("07"), new Monthly("08"));

      warehouse.spark(
          "ALTER TABLE %s PARTITION (month='08') SET LOCATION '%s moved'".formatted(name, place));
      assertThatThrownBy(() -> source.read(spark))
          .hasMessageContaining("another value in the file");
    }
  }

  @Fact
  record Monthly(String month) {}
}
