package dev.starframe.benchmarks.ssb;

import static dev.starframe.expr.Aggregates.sum;
import static java.util.stream.Collectors.joining;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.ssb.Schema.ByOne;
import dev.starframe.benchmarks.ssb.Schema.ByTwo;
import dev.starframe.benchmarks.ssb.Schema.Customer;
import dev.starframe.benchmarks.ssb.Schema.Day;
import dev.starframe.benchmarks.ssb.Schema.Part;
import dev.starframe.benchmarks.ssb.Schema.Sale;
import dev.starframe.benchmarks.ssb.Schema.Supplier;
import dev.starframe.benchmarks.suite.Suite;
import dev.starframe.expr.Expr;
import dev.starframe.expr.WholeExpr;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Cons;
import dev.starframe.lineage.Inner;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/**
 * The typed queries all start from one star. The SQL has only the joins that it needs, the most
 * selective first.
 */
final class Queries {
  private static final Map<Character, String> JOINS =
      Map.of(
          'd',
          " JOIN day d USING (date_key)",
          'c',
          " JOIN customer c USING (cust_key)",
          's',
          " JOIN supplier s USING (supp_key)",
          'p',
          " JOIN part p USING (part_key)");
  private static final List<String> CITIES = List.of("city 71", "city 75");
  private static final String BOTH_CITIES =
      "c.city IN ('city 71', 'city 75') AND s.city IN ('city 71', 'city 75')";

  private final AnnotatedDataFrame<
          Sale,
          Cons<Inner<Part>, Cons<Inner<Supplier>, Cons<Inner<Customer>, Cons<Inner<Day>, Nil>>>>>
      star;

  Queries(SparkSession spark, Path folder) {
    star =
        Sources.parquet(Sale_.tag(), folder + "/sale")
            .read(spark)
            .join(Sources.parquet(Day_.tag(), folder + "/day").read(spark))
            .on(Sale_.DAY)
            .join(Sources.parquet(Customer_.tag(), folder + "/customer").read(spark))
            .on(Sale_.CUSTOMER)
            .join(Sources.parquet(Supplier_.tag(), folder + "/supplier").read(spark))
            .on(Sale_.SUPPLIER)
            .join(Sources.parquet(Part_.tag(), folder + "/part").read(spark))
            .on(Sale_.PART);
  }

  List<Suite.Query> all() {
    return Stream.of(discounts(), brands(), places(), profits()).flatMap(List::stream).toList();
  }

  private List<Suite.Query> discounts() {
    var sale = Sale_.in(star);
    var day = Day_.in(star);
    var gain = sum(sale.price.times(sale.discount.toLong()));
    var some = sale.quantity.between(26, 35);
    String select = "SELECT sum(price * discount) FROM sale" + JOINS.get('d') + " WHERE ";
    return List.of(
        new Suite.Query(
            "q1.1",
            select + "year = 1993 AND discount BETWEEN 1 AND 3 AND quantity < 25",
            () ->
                Gain_.summarize(
                        star.filter(
                            day.year
                                .is(1993)
                                .and(sale.discount.between(1, 3))
                                .and(sale.quantity.lessThan(25))))
                    .total(gain)),
        new Suite.Query(
            "q1.2",
            select
                + "year = 1994 AND month = 1 AND discount BETWEEN 4 AND 6 AND quantity BETWEEN 26"
                + " AND 35",
            () ->
                Gain_.summarize(
                        star.filter(
                            day.year
                                .is(1994)
                                .and(day.month.is(1))
                                .and(sale.discount.between(4, 6))
                                .and(some)))
                    .total(gain)),
        new Suite.Query(
            "q1.3",
            select
                + "year = 1994 AND week = 6 AND discount BETWEEN 5 AND 7 AND quantity BETWEEN 26"
                + " AND 35",
            () ->
                Gain_.summarize(
                        star.filter(
                            day.year
                                .is(1994)
                                .and(day.week.is(6))
                                .and(sale.discount.between(5, 7))
                                .and(some)))
                    .total(gain)));
  }

  private List<Suite.Query> brands() {
    var part = Part_.in(star);
    var region = Supplier_.in(star).region;
    var revenue = Sale_.in(star).revenue;
    return List.of(
        new Suite.Query(
            "q2.1",
            sql("brand", "revenue", "psd", "category = 'C7' AND region = 'region 1'"),
            () ->
                by(
                    star.filter(part.category.is("C7").and(region.is("region 1"))),
                    Day_.in(star).year,
                    part.brand,
                    revenue)),
        new Suite.Query(
            "q2.2",
            sql(
                "brand",
                "revenue",
                "psd",
                "brand BETWEEN 'B221' AND 'B228' AND region = 'region 2'"),
            () ->
                by(
                    star.filter(part.brand.between("B221", "B228").and(region.is("region 2"))),
                    Day_.in(star).year,
                    part.brand,
                    revenue)),
        new Suite.Query(
            "q2.3",
            sql("brand", "revenue", "psd", "brand = 'B221' AND region = 'region 3'"),
            () ->
                by(
                    star.filter(part.brand.is("B221").and(region.is("region 3"))),
                    Day_.in(star).year,
                    part.brand,
                    revenue)));
  }

  private List<Suite.Query> places() {
    var day = Day_.in(star);
    var buyer = Customer_.in(star);
    var seller = Supplier_.in(star);
    var revenue = Sale_.in(star).revenue;
    var early = day.year.atMost(1997);
    var cities = buyer.city.in(CITIES).and(seller.city.in(CITIES));
    return List.of(
        new Suite.Query(
            "q3.1",
            sql(
                "c.nation, s.nation",
                "revenue",
                "scd",
                "c.region = 'region 2' AND s.region = 'region 2' AND year <= 1997"),
            () ->
                by(
                    star.filter(
                        buyer.region.is("region 2").and(seller.region.is("region 2")).and(early)),
                    day.year,
                    buyer.nation,
                    seller.nation,
                    revenue)),
        new Suite.Query(
            "q3.2",
            sql(
                "c.city, s.city",
                "revenue",
                "scd",
                "c.nation = 'nation 7' AND s.nation = 'nation 7' AND year <= 1997"),
            () ->
                by(
                    star.filter(
                        buyer.nation.is("nation 7").and(seller.nation.is("nation 7")).and(early)),
                    day.year,
                    buyer.city,
                    seller.city,
                    revenue)),
        new Suite.Query(
            "q3.3",
            sql("c.city, s.city", "revenue", "scd", BOTH_CITIES + " AND year <= 1997"),
            () -> by(star.filter(cities.and(early)), day.year, buyer.city, seller.city, revenue)),
        new Suite.Query(
            "q3.4",
            sql(
                "c.city, s.city",
                "revenue",
                "scd",
                BOTH_CITIES + " AND year = 1997 AND month = 12"),
            () ->
                by(
                    star.filter(cities.and(day.year.is(1997)).and(day.month.is(12))),
                    day.year,
                    buyer.city,
                    seller.city,
                    revenue)));
  }

  private List<Suite.Query> profits() {
    var year = Day_.in(star).year;
    var buyer = Customer_.in(star);
    var seller = Supplier_.in(star);
    var part = Part_.in(star);
    var profit = Sale_.in(star).revenue.minus(Sale_.in(star).cost);
    var bought = star.filter(buyer.region.is("region 1"));
    var local = seller.region.is("region 1").and(part.maker.in(List.of("M0", "M1")));
    String alike = "c.region = 'region 1' AND s.region = 'region 1' AND maker IN ('M0', 'M1')";
    return List.of(
        new Suite.Query(
            "q4.1",
            sql("c.nation", "revenue - cost", "scpd", alike),
            () -> by(bought.filter(local), year, buyer.nation, profit)),
        new Suite.Query(
            "q4.2",
            sql("s.nation, category", "revenue - cost", "scdp", alike + " AND year >= 1997"),
            () ->
                by(
                    bought.filter(local.and(year.atLeast(1997))),
                    year,
                    seller.nation,
                    part.category,
                    profit)),
        new Suite.Query(
            "q4.3",
            sql(
                "s.city, brand",
                "revenue - cost",
                "spcd",
                "c.region = 'region 1' AND s.nation = 'nation 7' AND category = 'C3' AND year >="
                    + " 1997"),
            () ->
                by(
                    bought.filter(
                        seller
                            .nation
                            .is("nation 7")
                            .and(part.category.is("C3"))
                            .and(year.atLeast(1997))),
                    year,
                    seller.city,
                    part.brand,
                    profit)));
  }

  /** The dimensions are given by their initials. */
  private static String sql(String labels, String value, String dimensions, String condition) {
    String joins =
        dimensions.chars().mapToObj(initial -> JOINS.get((char) initial)).collect(joining());
    return "SELECT year, %s, sum(%s) FROM sale%s WHERE %s GROUP BY ALL"
        .formatted(labels, value, joins, condition);
  }

  private static <J extends Lineage> AnnotatedDataFrame<ByOne, Nil> by(
      AnnotatedDataFrame<Sale, J> sales,
      Expr<Sale, J, Integer> year,
      Expr<Sale, J, String> label,
      WholeExpr<Sale, J, Long> value) {
    return ByOne_.aggregate(sales).year(year).label(label).total(sum(value));
  }

  private static <J extends Lineage> AnnotatedDataFrame<ByTwo, Nil> by(
      AnnotatedDataFrame<Sale, J> sales,
      Expr<Sale, J, Integer> year,
      Expr<Sale, J, String> first,
      Expr<Sale, J, String> second,
      WholeExpr<Sale, J, Long> value) {
    return ByTwo_.aggregate(sales).year(year).first(first).second(second).total(sum(value));
  }
}
