package dev.starframe.internal.storage.table;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.PartitionLevel;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.WriterId;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A Delta table that is addressed by its path, as the target of a write. */
public record DeltaPathTarget(String location) implements WriteTarget {
  /** Tells a path from a table name, which can contain a slash only inside backticks. */
  public static boolean isPath(String nameOrPath) {
    return nameOrPath.replaceAll("`[^`]*`", "").contains("/");
  }

  /** Returns the name under which Delta's catalog finds the table. */
  public TableName name(SparkSession spark) throws IOException {
    if (!spark.conf().get("spark.sql.catalog.spark_catalog", "").contains("Delta")) {
      throw new StorageException(
          "The session cannot reach the Delta table %s. Set spark.sql.extensions to io.delta.sql.DeltaSparkSessionExtension, and spark.sql.catalog.spark_catalog to org.apache.spark.sql.delta.catalog.DeltaCatalog."
              .formatted(this));
    }
    var path = new Path(location);
    Seq<String> name =
        Vector.of(
            "delta",
            (path.isAbsolute()
                    ? path
                    : path.getFileSystem(HadoopUtil.configuration(spark)).makeQualified(path))
                .toString());
    return new TableName(
        spark.catalog().currentCatalog().equals(CatalogUtil.SESSION_CATALOG)
            ? name
            : name.prepend(CatalogUtil.SESSION_CATALOG));
  }

  private TableTarget table(SparkSession spark) throws IOException {
    return new TableTarget(name(spark), TableTarget.Kind.DELTA);
  }

  @Override
  public boolean exists(SparkSession spark) throws IOException {
    return table(spark).exists(spark);
  }

  @Override
  public LineageDatasetName lineageName(SparkSession spark) {
    return FileLineageNames.of(spark, location);
  }

  @Override
  public PendingWrite prepareCreate(WriteJob write, WriterId writer) throws IOException {
    return table(write.spark()).prepareCreate(write, writer);
  }

  @Override
  public PendingWrite prepareChange(WriteJob write, WriterId writer) throws IOException {
    return table(write.spark()).prepareChange(write, writer);
  }

  @Override
  public WriteTarget sibling(String suffix) {
    return new DeltaPathTarget(location.replaceFirst("/*$", "") + suffix);
  }

  @Override
  public Seq<Field<?, ?>> absentColumns(SparkSession spark, Tag<?> tag) throws IOException {
    return table(spark).absentColumns(spark, tag);
  }

  @Override
  public void addColumns(SparkSession spark, Tag<?> tag, Seq<Field<?, ?>> fields)
      throws IOException {
    table(spark).addColumns(spark, tag, fields);
  }

  @Override
  public Option<String> folder(SparkSession spark) {
    return Option.of(location);
  }

  @Override
  public Option<SourceRelation> read(SparkSession spark, Tag<?> tag) throws IOException {
    return table(spark).read(spark, tag);
  }

  @Override
  public Seq<TargetRead> readsOfTarget(SparkSession spark, Seq<SourceRead> reads)
      throws IOException {
    return table(spark).readsOfTarget(spark, reads);
  }

  @Override
  public Seq<PartitionLevel> partitionLevels(SparkSession spark, Tag<?> tag, Seq<String> declared)
      throws IOException {
    return table(spark).partitionLevels(spark, tag, declared);
  }

  @Override
  public Option<Seq<BatchMarker>> batchMarkers(SparkSession spark, String stream)
      throws IOException {
    return table(spark).batchMarkers(spark, stream);
  }

  @Override
  public boolean canUpsert() {
    return true;
  }

  @Override
  public String toString() {
    return Passwords.redacted(location);
  }
}
