package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.TableName;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.Instant;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Reads catalog tables and their layout. */
public final class Catalog {
  private Catalog() {}

  public static Stored current(SparkSession spark, Tag<?> tag, TableName table) {
    return stored(tag, table, spark.table(table.quoted()));
  }

  public static Stored atSnapshot(SparkSession spark, Tag<?> tag, TableName table, long snapshot) {
    return stored(
        tag, table, spark.sql("SELECT * FROM " + table.quoted() + " VERSION AS OF " + snapshot));
  }

  public static Stored asOf(SparkSession spark, Tag<?> tag, TableName table, Instant time) {
    return stored(
        tag,
        table,
        spark.sql(
            "SELECT * FROM "
                + table.quoted()
                + " TIMESTAMP AS OF timestamp_millis("
                + time.toEpochMilli()
                + ")"));
  }

  private static Stored stored(Tag<?> tag, TableName table, Dataset<Row> rows) {
    return Stored.conforming(tag, table.toString(), rows)
        .partitioned(partitionColumns(rows.sparkSession(), table));
  }

  /** Empty for a table that is partitioned by a transform, such as days(time). */
  static Seq<String> partitionColumns(SparkSession spark, TableName table) {
    return answers(spark, "DESCRIBE TABLE " + table.quoted())
        .dropUntil("# Partition Information"::equals)
        .drop(2)
        .takeWhile(name -> !name.isEmpty() && !name.startsWith("#"));
  }

  /** The first column of what a command reports. */
  static Seq<String> answers(SparkSession spark, String command) {
    return Vector.ofAll(spark.sql(command).collectAsList()).map(row -> row.getString(0));
  }
}
