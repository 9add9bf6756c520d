package dev.starframe.benchmarks.ssb;

import dev.starframe.benchmarks.suite.Suite;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/** Generates tables with the benchmark's sizes and shares. */
public final class Ssb {
  private static final int DAYS = 2557;

  /** How the keys and the facts lie. */
  public enum Layout {
    /** Keys are dense, and the facts are in no order. */
    DENSE,
    /** Keys but the day's are spread over all positive ints, and the facts are sorted by day. */
    SPARSE;

    /** An odd factor gives each number a key of its own. */
    private String key(String number) {
      return (this == DENSE ? "int(%s)" : "int(%s * 2654435761L %% 2147483648L)").formatted(number);
    }
  }

  private Ssb() {}

  /** Scale 1 has six million facts. A table that exists is not generated again. */
  public static Suite suite(SparkSession spark, Path data, double scale, Layout layout) {
    Path folder = data.resolve("ssb-" + layout.name().toLowerCase(Locale.ROOT) + "-" + scale);
    long facts = (long) (6e6 * scale);
    long customers = (long) (30_000 * scale);
    long suppliers = (long) Math.max(500, 2_000 * scale);
    long parts =
        (long) (200_000 * (scale < 1 ? scale : 1 + Math.floor(Math.log(scale) / Math.log(2))));
    Dataset<Row> sales =
        spark
            .range(0, facts, 1, 4)
            .selectExpr(
                day(
                        layout == Layout.DENSE
                            ? draw(DAYS, "id div 4, 1")
                            : "id * %d div %d".formatted(DAYS, facts))
                    + " AS day",
                draw(customers, "id div 4, 2") + " AS cust_key",
                draw(suppliers, "id, 3") + " AS supp_key",
                draw(parts, "id, 4") + " AS part_key",
                "1 + " + draw(50, "id, 5") + " AS quantity",
                draw(11, "id, 6") + " AS discount")
            .selectExpr("*", "90000L + part_key % 20000 AS each")
            .selectExpr(
                "year(day) * 10000 + month(day) * 100 + day(day) AS date_key",
                layout.key("cust_key") + " AS cust_key",
                layout.key("supp_key") + " AS supp_key",
                layout.key("part_key") + " AS part_key",
                "quantity",
                "discount",
                "each * quantity AS price",
                "each * quantity * (100 - discount) div 100 AS revenue",
                "each * 3 div 5 AS cost");
    Dataset<Row> days =
        spark
            .range(0, DAYS, 1, 1)
            .selectExpr(day("id") + " AS day")
            .selectExpr(
                "int(date_format(day, 'yyyyMMdd')) AS date_key",
                "year(day) AS year",
                "month(day) AS month",
                "weekofyear(day) AS week");
    Dataset<Row> brands =
        spark
            .range(0, parts, 1, 1)
            .selectExpr("id", draw(1000, "id, 7") + " AS n")
            .selectExpr(
                layout.key("id") + " AS part_key",
                "concat('M', n div 200) AS maker",
                "concat('C', n div 40) AS category",
                "format_string('B%03d', n) AS brand");
    List<Suite.Table> tables =
        List.of(
            stored(sales, folder, "sale"),
            stored(days, folder, "day"),
            stored(brands, folder, "part"),
            stored(places(spark, customers, "cust_key", layout), folder, "customer"),
            stored(places(spark, suppliers, "supp_key", layout), folder, "supplier"));
    return new Suite(tables, new Queries(spark, folder).all());
  }

  private static String draw(long choices, String seed) {
    return "int(pmod(xxhash64(%s), %d))".formatted(seed, choices);
  }

  private static String day(String number) {
    return "date_add(date '1992-01-01', int(" + number + "))";
  }

  /** Five regions of five nations of ten cities. */
  private static Dataset<Row> places(SparkSession spark, long count, String key, Layout layout) {
    return spark
        .range(0, count, 1, 1)
        .selectExpr("id", draw(250, "id, '" + key + "'") + " AS n")
        .selectExpr(
            layout.key("id") + " AS " + key,
            "concat('city ', n) AS city",
            "concat('nation ', n div 10) AS nation",
            "concat('region ', n div 50) AS region");
  }

  private static Suite.Table stored(Dataset<Row> rows, Path folder, String name) {
    rows.write().mode(SaveMode.Ignore).parquet(folder.resolve(name).toString());
    return new Suite.Table(name, folder.resolve(name), List.of(rows.columns()));
  }
}
