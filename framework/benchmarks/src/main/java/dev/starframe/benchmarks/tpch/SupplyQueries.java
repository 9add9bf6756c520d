package dev.starframe.benchmarks.tpch;

import static dev.starframe.benchmarks.tpch.Warehouse.revenue;
import static dev.starframe.benchmarks.tpch.Warehouse.within;
import static dev.starframe.expr.Aggregates.average;
import static dev.starframe.expr.Aggregates.countDistinct;
import static dev.starframe.expr.Aggregates.sum;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.tpch.Answers.Best;
import dev.starframe.benchmarks.tpch.Answers.Cheapest;
import dev.starframe.benchmarks.tpch.Answers.Choice;
import dev.starframe.benchmarks.tpch.Answers.Contact;
import dev.starframe.benchmarks.tpch.Answers.Shipped;
import dev.starframe.benchmarks.tpch.Answers.Stock;
import dev.starframe.benchmarks.tpch.Answers.Total;
import dev.starframe.benchmarks.tpch.Schema.Nation;
import dev.starframe.benchmarks.tpch.Schema.Offer;
import dev.starframe.benchmarks.tpch.Schema.Part;
import dev.starframe.benchmarks.tpch.Schema.Region;
import dev.starframe.benchmarks.tpch.Schema.Supplier;
import dev.starframe.expr.Over;
import dev.starframe.join.Join;
import dev.starframe.lineage.Cons;
import dev.starframe.lineage.Inner;
import dev.starframe.lineage.Nil;

/** The queries about parts and their suppliers. */
record SupplyQueries(Warehouse warehouse) {
  private static final Join<Offer, Shipped> SHIPPED =
      Join.on(Offer_.columns().partKey, Shipped_.columns().partKey)
          .and(Offer_.columns().suppKey, Shipped_.columns().suppKey);

  private AnnotatedDataFrame<
          Offer,
          Cons<Inner<Part>, Cons<Inner<Supplier>, Cons<Inner<Nation>, Cons<Inner<Region>, Nil>>>>>
      offers() {
    var nations = warehouse.nations().join(warehouse.regions()).on(Nation_.REGION);
    return warehouse
        .offers()
        .join(warehouse.suppliers().join(nations).on(Supplier_.NATION))
        .on(Offer_.SUPPLIER)
        .join(warehouse.parts())
        .on(Offer_.PART);
  }

  AnnotatedDataFrame<Cheapest, Nil> q2() {
    var offers = offers();
    var offer = Offer_.in(offers);
    var part = Part_.in(offers);
    var supplier = Supplier_.in(offers);
    var ranked =
        offers
            .filter(
                part.size
                    .is(15)
                    .and(part.type.endsWith("BRASS"))
                    .and(Region_.in(offers).name.is("EUROPE")))
            .withColumn("rank", Over.orderBy(offer.supplyCost).per(offer.partKey).rank());
    var row = Cheapest_.columns();
    return Cheapest_.project(ranked.frame().filter(ranked.column().is(1)))
        .balance(supplier.acctBal)
        .supplier(supplier.name)
        .nation(Nation_.in(offers).name)
        .part(part.partKey)
        .maker(part.mfgr)
        .address(supplier.address)
        .phone(supplier.phone)
        .comment(supplier.comment)
        .sortBy(row.balance.descending(), row.nation, row.supplier, row.part)
        .limit(100);
  }

  AnnotatedDataFrame<Stock, Nil> q11() {
    var offers = offers();
    var offer = Offer_.in(offers);
    var german = offers.filter(Nation_.in(offers).name.is("GERMANY"));
    var value = sum(offer.supplyCost.times(offer.availQty));
    var stock = Stock_.columns();
    var stocks = Stock_.aggregate(german).part(offer.partKey).value(value);
    return stocks
        .filter(
            stock.value.greaterThan(
                stocks.scalar(stocks, sum(stock.value).times(0.0001).orElse(0))))
        .sortBy(stock.value.descending());
  }

  AnnotatedDataFrame<Best, Nil> q15() {
    var line = Line_.columns();
    var ranked =
        Sold_.aggregate(warehouse.lines().filter(within(line.shipDate, "1996-01-01", 3)))
            .suppKey(line.suppKey)
            .revenue(sum(revenue(line)))
            .withColumn("rank", Over.orderBy(Sold_.columns().revenue.descending()).rank());
    var best =
        ranked.frame().filter(ranked.column().is(1)).join(warehouse.suppliers()).on(Sold_.SUPPLIER);
    var supplier = Supplier_.in(best);
    return Best_.project(best)
        .supplier(supplier.suppKey)
        .name(supplier.name)
        .address(supplier.address)
        .phone(supplier.phone)
        .revenue(Sold_.in(best).revenue)
        .sortBy(Best_.columns().supplier);
  }

  AnnotatedDataFrame<Choice, Nil> q16() {
    var offers = offers();
    var part = Part_.in(offers);
    var sound = Supplier_.in(offers).comment.like("%Customer%Complaints%").not();
    var wanted =
        part.brand
            .isNot("Brand#45")
            .and(part.type.startsWith("MEDIUM POLISHED").not())
            .and(part.size.in(49, 14, 23, 45, 19, 3, 36, 9));
    var row = Choice_.columns();
    return Choice_.aggregate(offers.filter(wanted.and(sound)))
        .brand(part.brand)
        .type(part.type)
        .size(part.size)
        .suppliers(countDistinct(Offer_.in(offers).suppKey))
        .sortBy(row.suppliers.descending(), row.brand, row.type, row.size);
  }

  AnnotatedDataFrame<Total, Nil> q17() {
    var star = warehouse.star();
    var part = Part_.in(star);
    var chosen = star.filter(part.brand.is("Brand#23").and(part.container.is("MED BOX")));
    var line = Line_.in(star);
    var limit =
        chosen.withColumn(
            "limit", Over.partitionBy(line.partKey).of(average(line.quantity, 6).times(0.2)));
    return Total_.summarize(limit.frame().filter(line.quantity.lessThan(limit.column())))
        .value(sum(line.extendedPrice).dividedBy(7, 6));
  }

  AnnotatedDataFrame<Contact, Nil> q20() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var shipped =
        Shipped_.aggregate(
                star.filter(
                    Part_.in(star)
                        .name
                        .startsWith("forest")
                        .and(within(line.shipDate, "1994-01-01", 12))))
            .partKey(line.partKey)
            .suppKey(line.suppKey)
            .quantity(sum(line.quantity));
    var offers = warehouse.offers().innerJoin(shipped).on(SHIPPED);
    var excess =
        offers.filter(
            Offer_.in(offers).availQty.greaterThan(Shipped_.in(offers).quantity.times(0.5)));
    var suppliers = warehouse.suppliers().join(warehouse.nations()).on(Supplier_.NATION);
    var supplier = Supplier_.in(suppliers);
    return Contact_.project(
            suppliers
                .filter(Nation_.in(suppliers).name.is("CANADA"))
                .semiJoin(excess)
                .onReverse(Offer_.SUPPLIER))
        .name(supplier.name)
        .address(supplier.address)
        .sortBy(Contact_.columns().name);
  }
}
