package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import io.vavr.control.Try;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * Writing ten million rows to a target that exists, against Spark's own writer with the same frame
 * and mode.
 */
public record WriteBench(double scale) implements Example {
  private static final String TABLE = "bench.db.";

  /** With five, noise alone moves a ratio by more than a tenth. */
  private static final int ROUNDS = 15;

  @Fact
  record Purchase(
      long orderId,
      String product,
      @Decimal(precision = 12, scale = 2) BigDecimal amount,
      Instant placedAt,
      LocalDate day) {}

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    String folder = data.toAbsolutePath().resolve("writes-" + scale).toString();
    spark.conf().set("spark.sql.catalog.bench", "org.apache.iceberg.spark.SparkCatalog");
    spark.conf().set("spark.sql.catalog.bench.type", "hadoop");
    spark.conf().set("spark.sql.catalog.bench.warehouse", folder);
    generate(spark, folder + "/input");
    var typed = Sources.parquet(Purchase_.tag(), folder + "/input").read(spark);
    var timings = new Timings();
    for (String format : List.of("parquet", "orc", "csv", "json", "iceberg")) {
      for (String[] partitions : List.of(new String[0], new String[] {"day"})) {
        String name = format + (partitions.length == 0 ? "_overwrite" : "_replace_partitions");
        StorageSink<Purchase> whole = sink(format, folder, name + "_checked");
        StorageSink<Purchase> sink =
            partitions.length == 0
                ? whole.overwrite()
                : whole.partitionBy(Purchase_.columns().day).replacePartitions();
        Runnable own =
            format.equals("iceberg")
                ? () -> toTable(typed.toDF(), TABLE + name, partitions)
                : () -> toFiles(typed.toDF(), format, folder + "/" + name, partitions);
        timings.measure(
            name,
            new TreeMap<>(Map.of("checked", () -> typed.writeTo(sink), "hand_written", own)),
            1,
            ROUNDS);
      }
    }
    FileUtils.deleteQuietly(Path.of(folder).toFile());
    timings.publishTable(spark, results);
    timings.publishPairedRatios("checked", "hand_written", results);
  }

  private static StorageSink<Purchase> sink(String format, String folder, String name) {
    String path = folder + "/" + name;
    return switch (format) {
      case "parquet" -> Sinks.parquet(Purchase_.tag(), path);
      case "orc" -> Sinks.orc(Purchase_.tag(), path);
      case "csv" -> Sinks.csv(Purchase_.tag(), path);
      case "json" -> Sinks.jsonLines(Purchase_.tag(), path);
      default -> Sinks.iceberg(Purchase_.tag(), TABLE + name);
    };
  }

  private static void toFiles(Dataset<Row> rows, String format, String path, String[] partitions) {
    rows.write()
        .format(format)
        .option("header", true)
        .option("partitionOverwriteMode", "dynamic")
        .partitionBy(partitions)
        .mode(SaveMode.Overwrite)
        .save(path);
  }

  private static void toTable(Dataset<Row> rows, String name, String[] partitions) {
    if (!rows.sparkSession().catalog().tableExists(name)) {
      rows.limit(0).write().format("iceberg").partitionBy(partitions).saveAsTable(name);
    }
    Try.run(() -> rows.writeTo(name).overwritePartitions()).get();
  }

  private void generate(SparkSession spark, String path) {
    spark
        .range(0, (long) (scale * 10e6), 1, 4)
        .selectExpr(
            "id AS order_id",
            "concat('product ', pmod(hash(id), 5000)) AS product",
            "CAST(pmod(hash(id, 1), 1000000) / 100 AS decimal(12, 2)) AS amount",
            "timestamp_seconds(1767225600 + id) AS placed_at",
            "date_add(date '2026-01-01', pmod(hash(id, 2), 12)) AS day")
        .write()
        .mode(SaveMode.Overwrite)
        .parquet(path);
  }
}
