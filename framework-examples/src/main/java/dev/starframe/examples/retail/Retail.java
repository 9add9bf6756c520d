package dev.starframe.examples.retail;

import static dev.starframe.expr.Aggregates.closing;
import static dev.starframe.expr.Aggregates.max;
import static java.time.ZoneOffset.UTC;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.History;
import dev.starframe.QualityRule;
import dev.starframe.examples.Results;
import dev.starframe.examples.retail.Schema.ClosingStock;
import dev.starframe.examples.retail.Schema.Customer;
import dev.starframe.examples.retail.Schema.Op;
import dev.starframe.examples.retail.Schema.Order;
import dev.starframe.examples.retail.Schema.Product;
import dev.starframe.examples.retail.Schema.Rate;
import dev.starframe.examples.retail.Schema.Sales;
import dev.starframe.expr.Over;
import dev.starframe.io.Run;
import dev.starframe.io.RunResult;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.join.Join;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import org.apache.spark.sql.SparkSession;

/**
 * Loads a night's files into Iceberg tables, and computes the reports from those.
 *
 * @param namespace the catalog and namespace of the tables
 */
public record Retail(SparkSession spark, String namespace) {
  private static final Order_<Order, Nil> ORDER = Order_.columns();
  private static final Customer_<Customer, Nil> CUSTOMER = Customer_.columns();

  private static final History<Customer, Instant> CUSTOMERS =
      History.of(Customer_.tag(), CUSTOMER.validFrom, CUSTOMER.validTo)
          .tracking(CUSTOMER.segment)
          .withSurrogateKey(CUSTOMER.customerKey);

  private static final Join<Order, Customer> BUYER =
      CUSTOMERS.validAt(ORDER.orderedAt, ORDER.customerId);
  private static final Join<Order, Rate> RATE =
      Join.on(ORDER.orderedAt.date(UTC), Rate_.columns().day)
          .and(ORDER.currency, Rate_.columns().currency);

  /** Stores the files of one night. Its orders and stock replace those of an earlier delivery. */
  public RunResult load(Path folder, LocalDate night) {
    var change = CustomerChange_.columns();
    var customers = table(Customer_.tag(), "customers").history(CUSTOMERS);
    var products = table(Product_.tag(), "products").currentRowsBy(Product_.columns().listedOn);
    var isTonight =
        ORDER
            .orderedAt
            .atLeast(night.atStartOfDay(UTC).toInstant())
            .and(ORDER.orderedAt.lessThan(night.plusDays(1).atStartOfDay(UTC).toInstant()));
    var day = Stock_.columns().day;
    return Run.of(
            csv(CustomerChange_.tag(), folder, "customers"),
            customers.changes(change.changedAt).deletingWhere(change.op.is(Op.D)))
        .and(
            csv(Listing_.tag(), folder, "products"),
            products.snapshot(Listing_.tag(), night).keepingMissing())
        .and(csv(Rate_.tag(), folder, "rates"), table(Rate_.tag(), "rates").upsert())
        .and(
            csv(Order_.tag(), folder, "orders"),
            table(Order_.tag(), "orders").partitionByDay(ORDER.orderedAt).replaceWhere(isTonight))
        .and(
            csv(Stock_.tag(), folder, "stock"),
            table(Stock_.tag(), "stock").partitionBy(day).replaceWhere(day.is(night)))
        .publish();
  }

  /** Checks all stored orders, so that a line leaves the quarantine when its customer arrives. */
  public void report(Results results) {
    var customers = stored(Customer_.tag(), "customers");
    var products = stored(Product_.tag(), "products");
    var orders =
        stored(Order_.tag(), "orders")
            .check(
                QualityRule.of("quantity", ORDER.quantity.greaterThan(0)).settingAside(),
                QualityRule.of("shipped", ORDER.shippedAt.atLeast(ORDER.orderedAt).isNotFalse())
                    .settingAside(),
                QualityRule.match("customer", customers, BUYER).settingAside(),
                QualityRule.match("product", products, Order_.PRODUCT).settingAside());
    var broken = orders.setAside().explode("rule", orders.brokenRules());

    var joined =
        orders
            .passed()
            .join(customers)
            .on(BUYER)
            .join(products)
            .on(Order_.PRODUCT)
            .join(stored(Rate_.tag(), "rates"))
            .on(RATE);
    var sales = Sales.of(joined, Customer_.in(joined), Product_.in(joined), Rate_.in(joined));
    var month = Sales.ORDER.orderedAt.date(UTC).startOfMonth();
    var bySegment =
        SegmentRevenue_.aggregate(sales)
            .month(month)
            .segment(Sales.CUSTOMER.segment)
            .revenue(Sales.REVENUE);
    var byCategory =
        CategoryRevenue_.aggregate(sales)
            .month(month)
            .category(Sales.PRODUCT.category)
            .revenue(Sales.REVENUE);

    results.text("Orders", orders.counts());
    results.table(
        "customer_versions",
        CustomerVersion_.copy(customers.sortBy(CUSTOMER.customerId, CUSTOMER.validFrom)));
    results.table("products", Listing_.copy(products.sortBy(Product_.columns().productId)));
    results.table(
        "quarantine",
        Violation_.project(broken.frame().sortBy(ORDER.lineId))
            .lineId(ORDER.lineId)
            .rule(broken.column()));
    results.table("revenue_by_segment", bySegment.sortBy(SegmentRevenue_.columns().month));
    results.table("revenue_by_category", byCategory.sortBy(CategoryRevenue_.columns().month));
    results.table("closing_stock", closingStock(products).sortBy(ClosingStock_.columns().month));
    results.report(bySegment, sales);
  }

  /** A category without stock on the month's last day has no row. */
  private AnnotatedDataFrame<ClosingStock, Nil> closingStock(
      AnnotatedDataFrame<Product, Nil> products) {
    var stock = stored(Stock_.tag(), "stock").join(products).on(Stock_.PRODUCT);
    var level = Stock_.in(stock);
    var lastDay =
        stock.withColumn("last_day", Over.partitionBy(level.day.startOfMonth()).of(max(level.day)));
    return ClosingStock_.aggregate(lastDay.frame().filter(level.day.is(lastDay.column())))
        .month(level.day.startOfMonth())
        .category(Product_.in(stock).category)
        .onHand(closing(level.onHand, level.day));
  }

  private <D> AnnotatedDataFrame<D, Nil> csv(Tag<D> tag, Path folder, String name) {
    return Sources.csv(tag, folder.resolve(name + ".csv").toString()).read(spark);
  }

  private <D> AnnotatedDataFrame<D, Nil> stored(Tag<D> tag, String name) {
    return Sources.table(tag, namespace + "." + name).read(spark);
  }

  private <D> StorageSink<D> table(Tag<D> tag, String name) {
    return Sinks.iceberg(tag, namespace + "." + name);
  }
}
