package dev.starframe.internal.storage.table;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.PartitionLevel;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteJournal;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.WriterId;
import dev.starframe.internal.storage.catalog.AdoptedDatasetRead;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.FileBackedRead;
import dev.starframe.internal.storage.hive.HiveBatchMarkers;
import dev.starframe.internal.storage.hive.HiveJournal;
import dev.starframe.internal.storage.hive.HiveTableCreation;
import dev.starframe.internal.storage.hive.HiveTableWrite;
import dev.starframe.internal.storage.partition.PartitionFilter;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.Locale;
import org.apache.spark.sql.SparkSession;

/**
 * A table in one of the session's catalogs, as the target of a write. An existing table is written
 * according to its actual format.
 *
 * @param kind the format to create the table in if it does not exist
 */
public record TableTarget(TableName table, Kind kind) implements WriteTarget {
  /** The kinds of table that a sink creates. */
  public enum Kind {
    HIVE,
    ICEBERG,
    DELTA
  }

  @Override
  public boolean exists(SparkSession spark) throws IOException {
    return CatalogUtil.exists(spark, table);
  }

  @Override
  public LineageDatasetName lineageName(SparkSession spark) throws IOException {
    if (!exists(spark)) {
      throw new StorageException(table + " has no place until it is written. Write it first.");
    }
    return CatalogUtil.lineageName(spark, table, TableDescription.of(spark, table));
  }

  @Override
  public PendingWrite prepareCreate(WriteJob write, WriterId writer) {
    requireDatabase(write.spark());
    Option<HiveJournal> journal =
        kind == Kind.HIVE ? metastoreJournal(write.spark()) : Option.none();
    if (journal.isDefined()) {
      // The filter's constructor rejects a condition that partition names cannot decide.
      write.where().forEach(it -> new PartitionFilter(it, write.partitionBy(), journal.get()));
      return new HiveTableCreation(write, journal.get(), writer.id());
    }
    return new TransactionalCreation(
        kind == Kind.DELTA ? PartitionPaths.withValueChecks(write, write.partitionBy()) : write,
        table,
        kind == Kind.HIVE ? "parquet" : kind.name().toLowerCase(Locale.ROOT),
        writer.id());
  }

  /** Other catalogs may create a missing namespace themselves. */
  private void requireDatabase(SparkSession spark) {
    Option<TableName> database =
        CatalogUtil.nameInSessionCatalog(spark, table)
            .map(full -> new TableName(full.parts().init()));
    if (database.exists(name -> !spark.catalog().databaseExists(name.quoted()))) {
      throw new StorageException(
          "The database of %s does not exist. Create it first.".formatted(table));
    }
  }

  @Override
  public PendingWrite prepareChange(WriteJob write, WriterId writer) throws IOException {
    CatalogUtil.refresh(write.spark(), table);
    TableDescription description = TableDescription.of(write.spark(), table);
    if (!write.partitionBy().isEmpty()) {
      PartitionPaths.requireSameColumns(
          write.options().partitioning().map(level -> level.sql(level.column())),
          description.partitions().map(level -> level.replace("`", "")),
          table);
    }
    if (write.mode() == Mode.REPLACE_PARTITIONS && description.partitions().isEmpty()) {
      throw PartitionPaths.noneToReplace(table);
    }
    if (kind == Kind.DELTA && !description.provider().equals("delta")) {
      throw new StorageException(
          table + " is no Delta table. Write it with Sinks.iceberg(...) or Sinks.hive(...).");
    }
    if (!description.isInMetastore()) {
      return TransactionalWrite.of(write, table, description, writer.id());
    }
    if (kind == Kind.ICEBERG) {
      throw new StorageException(table + " is no Iceberg table. Write it with Sinks.hive(...).");
    }
    return new HiveTableWrite(write, description, writer.id());
  }

  @Override
  public Option<WriteJournal> journal(SparkSession spark) {
    return kind == Kind.HIVE ? Option.narrow(metastoreJournal(spark)) : Option.none();
  }

  @Override
  public boolean canUpsert() {
    return kind != Kind.HIVE;
  }

  @Override
  public WriteTarget sibling(String suffix) {
    return new TableTarget(table.sibling(table.parts().last() + suffix), kind);
  }

  @Override
  public Seq<Field<?, ?>> absentColumns(SparkSession spark, Tag<?> tag) {
    CatalogUtil.refresh(spark, table);
    return SchemaMapping.notYetStored(tag, Vector.of(spark.table(table.quoted()).columns()));
  }

  @Override
  public void addColumns(SparkSession spark, Tag<?> tag, Seq<Field<?, ?>> fields) {
    spark.sql(
        "ALTER TABLE "
            + table.quoted()
            + fields.map(TransactionalCreation::definition).mkString(" ADD COLUMNS (", ", ", ")"));
  }

  @Override
  public Option<String> folder(SparkSession spark) {
    return Option.of(TableDescription.of(spark, table).detail("Location"))
        .filter(path -> !path.isEmpty());
  }

  @Override
  public Option<SourceRelation> read(SparkSession spark, Tag<?> tag) throws IOException {
    return Option.of(TableVersion.latest(spark, table).as(tag));
  }

  /** An adopted dataset reads the table only when its job runs, so changes are counted from now. */
  @Override
  public Seq<TargetRead> readsOfTarget(SparkSession spark, Seq<SourceRead> reads)
      throws IOException {
    if (!reads.exists(
        read ->
            read instanceof SnapshotRead
                || read.isAdopted()
                || (kind == Kind.HIVE && read instanceof FileBackedRead))) {
      return Vector.empty();
    }
    TableDescription description = TableDescription.of(spark, table);
    if (description.detail("Location").isEmpty()) {
      return Vector.empty();
    }
    CanonicalPath location = description.location(spark);
    Seq<TargetRead> targetReads =
        description.isInFiles() ? FileBackedRead.ofFolder(location, reads) : Vector.empty();
    for (SourceRead read : reads) {
      if (read instanceof SnapshotRead snapshot && snapshot.table().isAt(spark, location)) {
        targetReads = targetReads.append(new TargetRead(read, snapshot::hasChanged));
      } else if (read instanceof AdoptedDatasetRead adopted && adopted.readsTableAt(location)) {
        Seq<SourceRead> now = TableVersion.latest(spark, table).read().underlying();
        targetReads =
            targetReads.appendAll(
                readsOfTarget(spark, now).map(it -> new TargetRead(read, it.hasChanged())));
      }
    }
    return targetReads;
  }

  @Override
  public Seq<PartitionLevel> partitionLevels(SparkSession spark, Tag<?> tag, Seq<String> declared) {
    Seq<PartitionLevel> levels =
        GeneratedColumns.partitionLevels(spark, TableDescription.of(spark, table), tag);
    if (levels.isEmpty()) {
      throw PartitionPaths.noneToReplace(table);
    }
    return levels;
  }

  @Override
  public Option<Seq<BatchMarker>> batchMarkers(SparkSession spark, String stream) {
    TableDescription description = TableDescription.of(spark, table);
    return description.isInMetastore()
        ? Option.of(new HiveBatchMarkers(spark, description.name()).all())
        : TableHistory.of(spark, table, description).map(history -> history.batchMarkers(stream));
  }

  /** Returns the journal, or empty for a table outside {@code spark_catalog}. */
  private Option<HiveJournal> metastoreJournal(SparkSession spark) {
    return CatalogUtil.nameInSessionCatalog(spark, table).map(full -> new HiveJournal(spark, full));
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
