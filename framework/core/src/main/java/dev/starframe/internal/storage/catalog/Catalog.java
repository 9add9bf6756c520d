package dev.starframe.internal.storage.catalog;

import static java.util.stream.Collectors.joining;

import dev.starframe.internal.plan.Address;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.Pushdown;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Trust;
import dev.starframe.internal.storage.folder.FileAddress;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.term.Conform;
import dev.starframe.internal.term.Spark;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;

/** Reads catalog tables and their layout. */
public final class Catalog {
  private Catalog() {}

  public static Stored current(SparkSession spark, Tag<?> tag, TableName table) {
    // Iceberg's catalog remembers a table for as long as it is in use, which in a stream is for
    // good.
    if (!Spark.isConnect(spark)
        && spark.sparkContext().getLocalProperty("sql.streaming.queryId") != null) {
      refresh(spark, table);
    }
    return stored(tag, table, spark.table(table.quoted()));
  }

  public static Stored atSnapshot(SparkSession spark, Tag<?> tag, TableName table, long snapshot) {
    return stored(
        tag, table, spark.sql("SELECT * FROM " + table.quoted() + " VERSION AS OF " + snapshot));
  }

  public static Stored asOf(SparkSession spark, Tag<?> tag, TableName table, Instant time) {
    if (Description.of(spark, table).provider().equals("delta")) {
      return atSnapshot(spark, tag, table, new DeltaLog(spark, table).versionAt(time));
    }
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

  /** Delta's catalog takes any path for a table, so there its log decides. */
  static boolean exists(SparkSession spark, TableName table) throws IOException {
    if (!isDeltaPath(table)) {
      return spark.catalog().tableExists(table.quoted());
    }
    var log = new Path(table.parts().last(), "_delta_log");
    return Hadoop.children(Hadoop.fileSystem(log, Hadoop.configuration(spark)), log)
        .exists(entry -> entry.getPath().getName().matches("\\d+\\.json"));
  }

  /** Spark cannot refresh a path, whose log Delta reads for each query anyway. */
  static void refresh(SparkSession spark, TableName table) {
    if (!isDeltaPath(table)) {
      spark.catalog().refreshTable(table.quoted());
    }
  }

  private static boolean isDeltaPath(TableName table) {
    Seq<String> parts = table.parts();
    return parts.size() == 2
        && parts.head().equalsIgnoreCase("delta")
        && parts.last().contains("/");
  }

  private static Stored stored(Tag<?> tag, TableName table, Dataset<Row> rows) {
    SparkSession spark = rows.sparkSession();
    Description description = Description.of(spark, table);
    if (description.isInMetastore()) {
      new TableJournal(spark, description.name()).requireSettled();
    }
    Stored stored =
        Stored.conforming(tag, table.toString(), rows)
            .partitioned(description.partitionColumns().map(StructField::name))
            .at(() -> address(spark, table, description));
    return Pushdown.guarded(
        stored,
        field -> trust(description, field, stored.layout().partitionedBy().contains(field.name())));
  }

  /** Of the formats of files, ORC is the one to trust least. */
  private static Trust trust(Description table, Field<?, ?> field, boolean isPartition) {
    ColumnType<?> type = field.type();
    if (isPartition && table.isInMetastore()) {
      return type.kind() == ColumnType.Kind.TEXT ? Trust.METASTORE_TEXT : Trust.FULL;
    }
    if (table.provider().equals("jdbc")) {
      return Trust.inDatabase(type, Conform.column(table.schema(), field).get());
    }
    if (table.provider().equals("iceberg") && !table.has("format", "iceberg/orc")) {
      return Trust.inIceberg(type);
    }
    return (table.provider() + table.detail("Serde Library")).matches("(?i)delta|.*parquet.*")
        ? Trust.inParquet(type)
        : Trust.inOrc(type);
  }

  /** A table is named by its metastore if that has an address, and otherwise by its folder. */
  static Address address(SparkSession spark, TableName table, Description description) {
    String metastores = Hadoop.configuration(spark).getTrimmed("hive.metastore.uris", "");
    if (description.isInMetastore() && !metastores.isEmpty()) {
      return new Address(
          metastores.replaceFirst("^\\w+://([^,/]*).*", "hive://$1"),
          description.name().parts().tail().mkString("."));
    }
    return description.detail("Location").isEmpty()
        ? Address.inMemory(table.toString())
        : FileAddress.of(spark, description.detail("Location"));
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
