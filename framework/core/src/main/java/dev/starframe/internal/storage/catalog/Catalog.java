package dev.starframe.internal.storage.catalog;

import static java.util.stream.Collectors.joining;

import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.TableName;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.Instant;
import java.util.HexFormat;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;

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
    SparkSession spark = rows.sparkSession();
    Description description = Description.of(spark, table);
    if (description.isInMetastore()) {
      new TableJournal(spark, description.name()).requireSettled();
    }
    return Stored.conforming(tag, table.toString(), rows)
        .partitioned(description.partitionColumns().map(StructField::name));
  }

  /** One column of what a command reports. */
  static Seq<String> answers(SparkSession spark, String command, int column) {
    return Vector.ofAll(spark.sql(command).collectAsList()).map(row -> row.getString(column));
  }

  /** Most commands take no parameters, so each character goes as its code. */
  static String literal(String text) {
    return text.chars()
        .mapToObj(c -> "\\u" + HexFormat.of().toHexDigits((char) c))
        .collect(joining("", "'", "'"));
  }
}
