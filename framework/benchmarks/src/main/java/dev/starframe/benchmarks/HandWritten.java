package dev.starframe.benchmarks;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.schema.Tag;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.functions;

/** The queries in plain DataFrames: inner joins, and only those that each needs. */
final class HandWritten implements Variant {
  private static final Column REVENUE = col("price").multiply(lit(1).minus(col("discount")));

  private final Map<Tag<?>, Dataset<Row>> tables = new HashMap<>();
  private final TpchData data;

  HandWritten(TpchData data) {
    this.data = data;
  }

  @Override
  public List<Revenue> run(Query query, String output) {
    Dataset<Row> lines = table(Line_.tag());
    Dataset<Row> parts = table(Part_.tag());
    return switch (query) {
      case REVENUE_BY_BRAND -> revenueBy(lines.join(parts, "part_key"), "brand");
      case REVENUE_BY_SUPPLIER_NATION ->
          revenueBy(
              lines
                  .join(table(Supplier_.tag()), "supplier_key")
                  .join(table(Nation_.tag()), "nation_key"),
              "nation_name");
      case REVENUE_BY_SEGMENT ->
          revenueBy(
              lines
                  .join(table(Order_.tag()), "order_key")
                  .join(table(Customer_.tag()), "customer_key"),
              "segment");
      case SELECTIVE_FILTER ->
          revenueBy(
              lines.join(
                  parts.filter(
                      col("brand").equalTo("Brand#23").and(col("container").equalTo("MED BOX"))),
                  "part_key"),
              "type");
      case SIX_JOINS_ONE_USED -> revenueBy(lines.join(parts, "part_key"), "container");
      case PRUNED_BY_MONTH ->
          revenueBy(
              table(MonthlyLine_.tag())
                  .join(table(ShipMonth_.tag()).filter(col("year").equalTo(1995)), "ship_month"),
              "month_name");
      case VALIDITY_INTERVAL ->
          revenueBy(
              lines
                  .join(table(Rating_.tag()), "supplier_key")
                  .filter(
                      col("valid_from")
                          .leq(col("ship_date"))
                          .and(col("valid_to").isNull().or(col("ship_date").lt(col("valid_to"))))),
              "grade");
      case ALL_ROWS_WRITTEN -> {
        lines
            .join(parts, "part_key")
            .join(table(Supplier_.tag()), "supplier_key")
            .select(
                col("order_key"),
                col("ship_date"),
                col("brand"),
                col("supplier_name"),
                REVENUE.as("revenue"))
            .write()
            .mode(SaveMode.Overwrite)
            .parquet(output);
        yield List.of();
      }
    };
  }

  /**
   * The shared six-join frame on plain Spark, which cannot know that five of the joins change
   * nothing.
   */
  List<Revenue> wide() {
    Dataset<Row> star =
        table(Line_.tag())
            .join(table(Part_.tag()), "part_key", "left")
            .join(table(Supplier_.tag()), "supplier_key", "left")
            .join(table(Nation_.tag()), "nation_key", "left")
            .join(table(Region_.tag()), "region_key", "left")
            .join(table(Order_.tag()), "order_key", "left")
            .join(table(Customer_.tag()), "customer_key", "left");
    return revenueBy(star, "container");
  }

  Dataset<Row> table(Tag<?> tag) {
    return tables.computeIfAbsent(tag, data::readPlain);
  }

  static List<Revenue> totals(Dataset<Row> rows, String label, Column revenue) {
    return rows.groupBy(label).agg(functions.sum(revenue)).collectAsList().stream()
        .map(row -> new Revenue(row.getString(0), row.getDecimal(1)))
        .toList();
  }

  private static List<Revenue> revenueBy(Dataset<Row> rows, String label) {
    return totals(rows, label, REVENUE);
  }
}
