package dev.starframe.internal.storage.catalog;

import static java.util.stream.Collectors.joining;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Alignment;
import dev.starframe.internal.storage.Partitions;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.Tag;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.HexFormat;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * A table of the session's metastore. The job fills a staging table, so no check can fail once the
 * target is touched.
 */
public record HiveTarget(TableName table) implements Target {
  private static final Map<String, String> SAFE_INSERTS =
      Map.of(
          "spark.sql.sources.partitionOverwriteMode", "dynamic",
          "hive.exec.dynamic.partition", "true",
          "hive.exec.dynamic.partition.mode", "nonstrict");

  @Override
  public boolean exists(SparkSession spark) {
    return spark.catalog().tableExists(table.quoted());
  }

  @Override
  public void create(Write write) {
    TableName target = qualified(write.spark());
    TableName staging = stage(write.rows(), write.tag(), write.partitionBy(), target);
    try {
      write.spark().sql("ALTER TABLE " + staging.quoted() + " RENAME TO " + target.quoted());
    } finally {
      drop(write.spark(), staging);
    }
  }

  @Override
  public void change(Write write) {
    SparkSession spark = write.spark();
    TableName target = qualified(spark);
    Seq<String> partitions = Catalog.partitionColumns(spark, target);
    if (!write.partitionBy().isEmpty()) {
      Partitions.requireSame(write.partitionBy(), partitions, table);
    }
    if (write.mode() == Mode.REPLACE_PARTITIONS && partitions.isEmpty()) {
      throw new StorageException(
          table + " has no partitions to replace. Say overwrite() to replace all of it.");
    }
    TableName staging =
        stage(
            Alignment.whole(write, spark.table(target.quoted()).schema(), table.toString()),
            write.tag(),
            partitions,
            target);
    Storage.attempt(
        "finish writing %s, whose new rows are kept in %s".formatted(table, staging),
        () -> {
          copy(spark.newSession(), staging, target, write.mode(), !partitions.isEmpty());
          return staging;
        });
    spark.catalog().refreshTable(target.quoted());
    drop(spark, staging);
  }

  private static TableName stage(
      Dataset<Row> rows, Tag<?> tag, Seq<String> partitions, TableName target) {
    TableName staging = target.staging();
    Partitions.guarded(rows, tag, partitions)
        .write()
        .format("parquet")
        .partitionBy(partitions.toJavaArray(String[]::new))
        .saveAsTable(staging.quoted());
    return staging;
  }

  /**
   * The session is a new one, so that the user's keeps its settings. The staging table has the
   * target's column order.
   */
  private static void copy(
      SparkSession session, TableName staging, TableName target, Mode mode, boolean partitioned) {
    SAFE_INSERTS.forEach(session.conf()::set);
    session
        .table(staging.quoted())
        .write()
        .mode(mode == Mode.APPEND ? SaveMode.Append : SaveMode.Overwrite)
        .insertInto(target.quoted());
    if (mode == Mode.OVERWRITE && partitioned) {
      for (Seq<Tuple2<String, Option<String>>> stale :
          partitions(session, target).removeAll(partitions(session, staging))) {
        session.sql(
            "ALTER TABLE "
                + target.quoted()
                + " DROP PARTITION "
                + stale
                    .map(
                        part ->
                            Spelling.quoted(part._1())
                                + " = "
                                + part._2().map(HiveTarget::literal).getOrElse("NULL"))
                    .mkString("(", ", ", ")"));
      }
    }
  }

  private static Seq<Seq<Tuple2<String, Option<String>>>> partitions(
      SparkSession spark, TableName table) {
    return Catalog.answers(spark, "SHOW PARTITIONS " + table.quoted()).map(Partitions::in);
  }

  /** This statement takes no parameters, so each character goes as its code. */
  private static String literal(String text) {
    return text.chars()
        .mapToObj(c -> "\\u" + HexFormat.of().toHexDigits((char) c))
        .collect(joining("", "'", "'"));
  }

  private static void drop(SparkSession spark, TableName table) {
    spark.sql("DROP TABLE IF EXISTS " + table.quoted());
  }

  private TableName qualified(SparkSession spark) {
    return table.parts().size() > 1
        ? table
        : new TableName(table.parts().prepend(spark.catalog().currentDatabase()));
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
