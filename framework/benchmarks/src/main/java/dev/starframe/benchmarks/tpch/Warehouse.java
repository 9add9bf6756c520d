package dev.starframe.benchmarks.tpch;

import static dev.starframe.expr.Expressions.literal;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.tpch.Schema.Customer;
import dev.starframe.benchmarks.tpch.Schema.Home;
import dev.starframe.benchmarks.tpch.Schema.Line;
import dev.starframe.benchmarks.tpch.Schema.Nation;
import dev.starframe.benchmarks.tpch.Schema.Offer;
import dev.starframe.benchmarks.tpch.Schema.Order;
import dev.starframe.benchmarks.tpch.Schema.Part;
import dev.starframe.benchmarks.tpch.Schema.Region;
import dev.starframe.benchmarks.tpch.Schema.Supplier;
import dev.starframe.expr.BoolExpr;
import dev.starframe.expr.DateExpr;
import dev.starframe.expr.DecimalExpr;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Cons;
import dev.starframe.lineage.Inner;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import java.nio.file.Path;
import java.time.LocalDate;
import org.apache.spark.sql.SparkSession;

/** The tables, and the one snowflake that all queries on the lines start from. */
record Warehouse(
    AnnotatedDataFrame<Line, Nil> lines,
    AnnotatedDataFrame<Order, Nil> orders,
    AnnotatedDataFrame<Customer, Nil> customers,
    AnnotatedDataFrame<Part, Nil> parts,
    AnnotatedDataFrame<Supplier, Nil> suppliers,
    AnnotatedDataFrame<Offer, Nil> offers,
    AnnotatedDataFrame<Nation, Nil> nations,
    AnnotatedDataFrame<Region, Nil> regions) {
  static Warehouse at(SparkSession spark, Path folder) {
    return new Warehouse(
        Sources.parquet(Line_.tag(), folder + "/lineitem").read(spark),
        Sources.parquet(Order_.tag(), folder + "/orders").read(spark),
        Sources.parquet(Customer_.tag(), folder + "/customer").read(spark),
        Sources.parquet(Part_.tag(), folder + "/part").read(spark),
        Sources.parquet(Supplier_.tag(), folder + "/supplier").read(spark),
        Sources.parquet(Offer_.tag(), folder + "/partsupp").read(spark),
        Sources.parquet(Nation_.tag(), folder + "/nation").read(spark),
        Sources.parquet(Region_.tag(), folder + "/region").read(spark));
  }

  AnnotatedDataFrame<
          Line,
          Cons<
              Inner<Part>,
              Cons<
                  Inner<Supplier>,
                  Cons<
                      Inner<Nation>,
                      Cons<
                          Inner<Order>,
                          Cons<Inner<Customer>, Cons<Inner<Home>, Cons<Inner<Region>, Nil>>>>>>>>
      star() {
    var homes = Home_.of(nations.join(regions).on(Nation_.REGION));
    return lines
        .join(orders.join(customers.join(homes).on(Customer_.HOME)).on(Order_.CUSTOMER))
        .on(Line_.ORDER)
        .join(suppliers.join(nations).on(Supplier_.NATION))
        .on(Line_.SUPPLIER)
        .join(parts)
        .on(Line_.PART);
  }

  static <J extends Lineage> DecimalExpr<Line, J> revenue(Line_<Line, J> line) {
    return line.extendedPrice.times(literal(1).minus(line.discount));
  }

  static <D, J extends Lineage> BoolExpr<D, J> within(
      DateExpr<D, J> day, String first, int months) {
    LocalDate start = LocalDate.parse(first);
    return day.atLeast(start).and(day.lessThan(start.plusMonths(months)));
  }
}
