package dev.starframe.tables;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.NullValueException;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Key;
import dev.starframe.writes.Entry_;
import dev.starframe.writes.Failures;
import dev.starframe.writes.Model;
import dev.starframe.writes.Model.Entry;
import io.delta.tables.DeltaTable;
import io.vavr.control.Try;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import org.apache.iceberg.spark.Spark3Util;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** What managed catalogs lack, and what a write must keep of Iceberg's and Delta's features. */
@ExtendWith(Warehouse.Shared.class)
@Tag("thorough")
class CatalogFeaturesTest {
  @Dimension
  record Kiosk(@Key int id, String town) {}

  private static final String COLUMNS = " (id int, note string, sale_month int, city string) ";
  private static final List<Entry> ONE = List.of(new Entry(7, "a", 3, "one"));

  private final Warehouse warehouse;

  CatalogFeaturesTest(Warehouse warehouse) {
    this.warehouse = warehouse;
  }

  private static void assertFirstWrite(SparkSession spark, StorageSink<Entry> sink, String name) {
    var doubtful =
        AnnotatedDataFrame.adopt(
            Entry_.tag(),
            spark
                .range(2)
                .selectExpr("int(nullif(id, 1)) id", "'a' city", "3 sale_month", "'n' note"));
    assertThatThrownBy(() -> doubtful.writeTo(sink)).isInstanceOf(NullValueException.class);
    assertThat(spark.catalog().tableExists(name)).isFalse();

    assertThat(
            Model.frame(spark, Failures.OLD)
                .writeTo(sink.partitionBy(Entry_.columns().city))
                .rows())
        .hasValue(3);
    Model.frame(spark, ONE).writeTo(sink.replacePartitions());
    assertThat(Sources.table(Entry_.tag(), name).read(spark).collect())
        .extracting(Entry::id)
        .containsExactlyInAnyOrder(7, 2, 3);
  }

  @Test
  void aFirstWriteNeedsNoRename() {
    warehouse.spark("CREATE DATABASE " + Warehouse.LIKE_GLUE);
    assertFirstWrite(
        warehouse.spark,
        Sinks.hive(Entry_.tag(), Warehouse.LIKE_GLUE + ".t"),
        Warehouse.LIKE_GLUE + ".t");
    assertThat(
            warehouse
                .spark
                .sql("SHOW TABLES IN " + Warehouse.LIKE_GLUE)
                .where("NOT isTemporary")
                .count())
        .isEqualTo(1);
  }

  @Test
  void aFirstWriteNeedsNoStagedCreate() {
    SparkSession spark = warehouse.spark.newSession();
    spark.conf().set("spark.sql.catalog.buckets", LikeS3Tables.class.getName());
    spark.conf().set("spark.sql.catalog.buckets.type", "hadoop");
    spark.conf().set("spark.sql.catalog.buckets.warehouse", warehouse.folder + "/buckets");
    assertFirstWrite(spark, Sinks.iceberg(Entry_.tag(), "buckets.db.t"), "buckets.db.t");
  }

  @Test
  void theSessionsBranchIsNotThatOfATableWithoutAudits() {
    String name = "ice.db." + warehouse.freshName();
    var sink = Sinks.iceberg(Entry_.tag(), name);
    Model.frame(warehouse.spark, ONE).writeTo(sink);
    Try.of(() -> Spark3Util.loadIcebergTable(warehouse.spark, name))
        .get()
        .manageSnapshots()
        .createBranch("audit")
        .commit();
    Model.frame(warehouse.spark, Failures.OLD).writeTo(sink.append());
    SparkSession auditing = warehouse.spark.newSession();
    auditing.conf().set("spark.wap.branch", "audit");

    assertThat(Sources.table(Entry_.tag(), name).read(auditing).count()).isEqualTo(4);
    Model.frame(auditing, ONE).writeTo(sink.overwrite());
    assertThat(warehouse.entries(name)).isEqualTo(ONE);
  }

  @Test
  void anOverwriteKeepsDeltasClustering() {
    String name = warehouse.freshName();
    warehouse.delta.sql("CREATE TABLE " + name + COLUMNS + "USING delta CLUSTER BY (city)");
    Model.frame(warehouse.delta, ONE).writeTo(Sinks.delta(Entry_.tag(), name).overwrite());
    assertThat(
            warehouse
                .delta
                .sql("DESCRIBE DETAIL " + name)
                .select("clusteringColumns")
                .head()
                .<String>getList(0))
        .containsExactly("city");
  }

  @Test
  void aDimensionsKeysAreCheckedUnderAGeneratedPartition() {
    SparkSession spark = warehouse.delta;
    String name = warehouse.freshName();
    DeltaTable.create(spark)
        .tableName(name)
        .addColumn("id", "int")
        .addColumn("town", "string")
        .addColumn(
            DeltaTable.columnBuilder(spark, "initial")
                .dataType("string")
                .generatedAlwaysAs("substring(town, 1, 1)")
                .build())
        .partitionedBy("initial")
        .execute();
    Consumer<Kiosk> replace =
        row ->
            AnnotatedDataFrame.of(spark, Kiosk_.tag(), List.of(row))
                .writeTo(Sinks.delta(Kiosk_.tag(), name).replacePartitions());
    replace.accept(new Kiosk(1, "Bern"));
    replace.accept(new Kiosk(1, "Bonn"));
    assertThatThrownBy(() -> replace.accept(new Kiosk(1, "Oslo")))
        .isInstanceOf(DuplicateKeyException.class);
    assertThat(Sources.delta(Kiosk_.tag(), name).read(spark).collect())
        .containsExactly(new Kiosk(1, "Bonn"));
  }

  @Test
  void aHiveWriteHasTheSessionsSettings() {
    SparkSession spark = warehouse.spark.newSession();
    spark.conf().set("spark.sql.files.maxRecordsPerFile", 1);
    String name = warehouse.freshName();
    spark.sql("CREATE TABLE " + name + COLUMNS + "USING parquet");
    Model.frame(spark, Collections.nCopies(6, ONE.get(0)))
        .writeTo(Sinks.hive(Entry_.tag(), name).append());
    assertThat(spark.table(name).inputFiles()).hasSize(6);
  }

  @Test
  void aDeltaPathIsFoundFromAnotherCatalog() {
    Store.Place<Kiosk> place = Store.DELTA.fresh(warehouse, Kiosk_.tag()).inOtherSession();
    place.spark().sql("USE ice");

    place.frame(List.of(new Kiosk(1, "Bern"))).writeTo(place.sink());
    place.frame(List.of(new Kiosk(1, "Bonn"), new Kiosk(2, "Oslo"))).writeTo(place.sink().upsert());

    assertThat(place.rows()).containsExactlyInAnyOrder(new Kiosk(1, "Bonn"), new Kiosk(2, "Oslo"));
  }

  @Test
  void partitionsNeedNotBeManagedByTheMetastore() {
    String name = warehouse.freshName();
    var sink = Sinks.hive(Entry_.tag(), name).partitionBy(Entry_.columns().city);
    Model.frame(warehouse.spark, Failures.OLD).writeTo(sink);
    SparkSession spark = warehouse.spark.newSession();
    spark.conf().set("spark.sql.hive.manageFilesourcePartitions", false);

    Model.frame(spark, ONE).writeTo(sink.replacePartitions());

    assertThat(Sources.table(Entry_.tag(), name).read(spark).collect())
        .extracting(Entry::id)
        .containsExactlyInAnyOrder(7, 2, 3);
  }
}
