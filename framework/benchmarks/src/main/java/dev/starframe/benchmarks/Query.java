package dev.starframe.benchmarks;

import java.util.Locale;

/**
 * The benchmark's queries, with the SQL that DuckDB answers them by. Each yields revenue by a
 * label.
 */
enum Query {
  REVENUE_BY_BRAND("brand", "Line JOIN Part USING (part_key)"),
  REVENUE_BY_SUPPLIER_NATION(
      "nation_name", "Line JOIN Supplier USING (supplier_key) JOIN Nation USING (nation_key)"),
  REVENUE_BY_SEGMENT(
      "segment", "Line JOIN \"Order\" USING (order_key) JOIN Customer USING (customer_key)"),
  SELECTIVE_FILTER(
      "type", "Line JOIN Part USING (part_key) WHERE brand = 'Brand#23' AND container = 'MED BOX'"),
  PRUNED_BY_MONTH("month_name", "MonthlyLine JOIN ShipMonth USING (ship_month) WHERE year = 1995"),
  VALIDITY_INTERVAL(
      "grade",
      "Line l JOIN Rating r ON l.supplier_key = r.supplier_key AND valid_from <= ship_date AND"
          + " (valid_to IS NULL OR ship_date < valid_to)"),
  /** What is compared is the revenue of the rows that were written. */
  ALL_ROWS_WRITTEN(
      "supplier_name", "Line JOIN Part USING (part_key) JOIN Supplier USING (supplier_key)"),
  SIX_JOINS_ONE_USED("container", "Line JOIN Part USING (part_key)");

  final String sql;

  Query(String label, String from) {
    this.sql = "SELECT " + label + ", sum(price * (1 - discount)) FROM " + from + " GROUP BY 1";
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
