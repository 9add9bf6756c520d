package dev.starframe.internal.storage.table;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.ChangeFeed;
import dev.starframe.internal.storage.PushdownCapability;
import dev.starframe.internal.storage.SafePushdown;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.AdoptedDatasetRead;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.catalog.TableFiles;
import dev.starframe.internal.storage.catalog.ViewDependencies;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.hive.HiveJournal;
import dev.starframe.internal.storage.hive.HiveRead;
import dev.starframe.internal.storage.hive.HiveScan;
import dev.starframe.internal.storage.hive.PartitionValueCheck;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.time.Instant;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;

/**
 * A catalog table or view as one {@code read()} found it, before its columns are mapped to a
 * record.
 */
public final class TableVersion {
  private final TableName table;
  private final TableDescription description;
  private final Dataset<Row> rows;
  private final SourceRead read;

  TableVersion(TableName table, TableDescription description, Dataset<Row> rows, SourceRead read) {
    this.table = table;
    this.description = description;
    this.rows = rows;
    this.read = read;
  }

  /** Reads what is committed now, bypassing the caches of Spark and the catalog. */
  public static TableVersion latest(SparkSession spark, TableName table) throws IOException {
    CatalogUtil.refresh(spark, table);
    TableDescription description = TableDescription.of(spark, table);
    if (description.isInMetastore()) {
      new HiveJournal(spark, description.name()).requireFullyPublished();
    }
    Option<TableHistory> history = TableHistory.of(spark, table, description);
    if (history.isDefined()) {
      return history.get().latestVersion(description);
    }
    if (description.isInFiles() && TableFiles.isReachable(spark, description)) {
      var files = HiveRead.of(spark, description);
      return new TableVersion(
          table, description, new HiveScan(spark, description).rows(files), files);
    }
    return description.isView()
        ? ofView(spark, table, description)
        : unversioned(spark, table, description);
  }

  private static TableVersion ofView(
      SparkSession spark, TableName view, TableDescription description) throws IOException {
    ViewDependencies dependencies = ViewDependencies.of(spark, view);
    Seq<SourceRead> reads = PlanInputs.reads(dependencies.frames());
    for (TableName table : dependencies.tables()) {
      reads = reads.appendAll(latest(spark, table).read.underlying());
    }
    // Spark 3 does not refresh a view's tables with the view, but the loop above has refreshed
    // them.
    Dataset<Row> rows = spark.table(view.quoted());
    // A view that reads no table may still read files.
    return new TableVersion(
        view,
        description,
        rows,
        new UnversionedRead(
            reads.isEmpty() ? Vector.of(new AdoptedDatasetRead(rows, () -> dependencies)) : reads,
            dependencies.frames(),
            dependencies.readsDatabase()));
  }

  static TableVersion unversioned(
      SparkSession spark, TableName table, TableDescription description) {
    return new TableVersion(
        table,
        description,
        spark.table(table.quoted()),
        new UnversionedRead(
            Vector.empty(), Vector.empty(), ViewDependencies.of(spark, table).readsDatabase()));
  }

  public static TableVersion atSnapshot(SparkSession spark, TableName table, long snapshot) {
    TableDescription description = TableDescription.of(spark, table);
    return new TableVersion(
        table,
        description,
        CatalogUtil.readVersion(spark, table, snapshot),
        new TimeTravelRead(snapshot, description.provider().equals("delta")));
  }

  public static TableVersion asOf(SparkSession spark, TableName table, Instant time) {
    CatalogUtil.refresh(spark, table);
    TableHistory history =
        TableHistory.of(spark, table, TableDescription.of(spark, table))
            .getOrElseThrow(
                () ->
                    new StorageException(
                        table + " keeps no earlier versions, as Iceberg and Delta do."));
    return atSnapshot(spark, table, history.versionAt(time));
  }

  SourceRead read() {
    return read;
  }

  public SourceRelation as(Tag<?> tag) {
    SparkSession spark = rows.sparkSession();
    SourceRelation bare =
        SourceRelation.mappedByName(tag, table.toString(), ChangeFeed.failOnDeletes(tag, rows));
    if (read instanceof HiveRead files) {
      new PartitionValueCheck(spark, files).run(name -> SchemaMapping.field(tag, name).isDefined());
    }
    for (SourceRead underlying :
        description.isView() ? read.underlying() : Vector.<SourceRead>empty()) {
      if (underlying instanceof HiveRead files) {
        new PartitionValueCheck(spark, files).run(name -> true);
        new HiveScan(spark, files.table())
            .requireSameInView(files, tag.fields().stream().anyMatch(HiveScan::hasInstant));
      }
    }
    Seq<Column> values =
        read instanceof HiveRead
            ? new HiveScan(spark, description).validatedValues(bare)
            : bare.values();
    SourceRelation source =
        SourceRelation.of(tag, table.toString(), bare.rows(), values)
            .partitioned(description.partitionColumns().map(StructField::name))
            .withLineageName(() -> CatalogUtil.lineageName(spark, table, description))
            .withRead(read);
    return SafePushdown.restrict(
        source,
        bare.values(),
        field ->
            pushdownCapability(
                field, source.storageProperties().partitionedBy().contains(field.name())));
  }

  /** An unknown file format is treated like ORC, which allows the least pushdown. */
  private PushdownCapability pushdownCapability(Field<?, ?> field, boolean isPartition) {
    ColumnType<?> type = field.type();
    if (isPartition && description.isInMetastore()) {
      return type.kind() == ColumnType.Kind.TEXT
          ? PushdownCapability.METASTORE_TEXT
          : PushdownCapability.FULL;
    }
    if (read instanceof UnversionedRead other && other.readsDatabase()) {
      return PushdownCapability.inDatabase(field, description.schema());
    }
    if (description.provider().equals("iceberg")
        && !description.hasProperty("format", "iceberg/orc")) {
      return PushdownCapability.inIceberg(type);
    }
    if (description.provider().equals("delta")) {
      // Delta derives a filter on a generated partition column, using the reader's time zone.
      boolean mayBeGenerated =
          type.kind() == ColumnType.Kind.INSTANT
              && !isPartition
              && !description.partitions().isEmpty();
      return mayBeGenerated ? PushdownCapability.INEXACT_TIME : PushdownCapability.inParquet(type);
    }
    return description.columnar().contains(ColumnarFormat.PARQUET)
        ? PushdownCapability.inParquet(type)
        : PushdownCapability.inOrc(type);
  }
}
