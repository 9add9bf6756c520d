package dev.starframe.internal.storage.catalog;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.Address;
import dev.starframe.internal.storage.Author;
import dev.starframe.internal.storage.Delivery;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.storage.folder.FileAddress;
import dev.starframe.internal.storage.folder.Hadoop;
import io.vavr.collection.Vector;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A Delta table that is known by its path. */
public record DeltaFolder(String location) implements Target {
  /** A table's name has no slash, unless it is in backticks. */
  public static boolean isPath(String nameOrPath) {
    return nameOrPath.replaceAll("`[^`]*`", "").contains("/");
  }

  /** The name by which Delta's catalog finds it. */
  public TableName name(SparkSession spark) throws IOException {
    if (!spark.conf().get("spark.sql.catalog.spark_catalog", "").contains("Delta")) {
      throw new StorageException(
          "The session cannot reach the Delta table %s. Set spark.sql.extensions to io.delta.sql.DeltaSparkSessionExtension, and spark.sql.catalog.spark_catalog to org.apache.spark.sql.delta.catalog.DeltaCatalog."
              .formatted(this));
    }
    var path = new Path(location);
    return new TableName(
        Vector.of(
            "delta",
            (path.isAbsolute()
                    ? path
                    : path.getFileSystem(Hadoop.configuration(spark)).makeQualified(path))
                .toString()));
  }

  private TableTarget table(SparkSession spark) throws IOException {
    return new TableTarget(name(spark), TableTarget.Kind.DELTA);
  }

  @Override
  public boolean exists(SparkSession spark) throws IOException {
    return table(spark).exists(spark);
  }

  @Override
  public Address address(SparkSession spark) {
    return FileAddress.of(spark, location);
  }

  @Override
  public Delivery create(Write write, Author author) throws IOException {
    return table(write.spark()).create(write, author);
  }

  @Override
  public Delivery change(Write write, Author author) throws IOException {
    return table(write.spark()).change(write, author);
  }

  @Override
  public boolean canUpsert() {
    return true;
  }

  @Override
  public String toString() {
    return Hadoop.shown(location);
  }
}
