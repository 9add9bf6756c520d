package dev.starframe.benchmarks.tpch;

import static dev.starframe.benchmarks.tpch.Warehouse.revenue;
import static dev.starframe.benchmarks.tpch.Warehouse.within;
import static dev.starframe.expr.Aggregates.average;
import static dev.starframe.expr.Aggregates.count;
import static dev.starframe.expr.Aggregates.sum;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.tpch.Answers.Pricing;
import dev.starframe.benchmarks.tpch.Answers.Profit;
import dev.starframe.benchmarks.tpch.Answers.Returns;
import dev.starframe.benchmarks.tpch.Answers.Revenue;
import dev.starframe.benchmarks.tpch.Answers.Share;
import dev.starframe.benchmarks.tpch.Answers.Total;
import dev.starframe.benchmarks.tpch.Answers.Trade;
import dev.starframe.benchmarks.tpch.Answers.Unshipped;
import dev.starframe.benchmarks.tpch.Schema.Line;
import dev.starframe.benchmarks.tpch.Schema.Offer;
import dev.starframe.join.Join;
import dev.starframe.lineage.Nil;
import java.time.LocalDate;

/** The queries that sum revenue over the snowflake. */
record SalesQueries(Warehouse warehouse) {
  private static final Join<Line, Offer> OFFER =
      Join.on(Line_.columns().partKey, Offer_.columns().partKey)
          .and(Line_.columns().suppKey, Offer_.columns().suppKey);

  AnnotatedDataFrame<Pricing, Nil> q1() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var totals =
        Pricing_.aggregate(
                star.filter(line.shipDate.atMost(LocalDate.of(1998, 12, 1).minusDays(90))))
            .returnFlag(line.returnFlag)
            .lineStatus(line.lineStatus)
            .quantity(sum(line.quantity))
            .base(sum(line.extendedPrice))
            .discounted(sum(revenue(line)))
            .charged(sum(revenue(line).times(line.tax.plus(1))))
            .meanQuantity(average(line.quantity, 6))
            .meanPrice(average(line.extendedPrice, 6))
            .meanDiscount(average(line.discount, 6))
            .lines(count());
    return totals.sortBy(Pricing_.columns().returnFlag, Pricing_.columns().lineStatus);
  }

  AnnotatedDataFrame<Unshipped, Nil> q3() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var order = Order_.in(star);
    LocalDate day = LocalDate.of(1995, 3, 15);
    var open =
        star.filter(
            Customer_.in(star)
                .mktSegment
                .is("BUILDING")
                .and(order.orderDate.lessThan(day))
                .and(line.shipDate.greaterThan(day)));
    return Unshipped_.aggregate(open)
        .order(line.orderKey)
        .revenue(sum(revenue(line)))
        .day(order.orderDate)
        .priority(order.shipPriority)
        .sortBy(Unshipped_.columns().revenue.descending(), Unshipped_.columns().day)
        .limit(10);
  }

  AnnotatedDataFrame<Revenue, Nil> q5() {
    var star = warehouse.star();
    var local =
        star.filter(
            Customer_.in(star)
                .nationKey
                .is(Supplier_.in(star).nationKey)
                .and(Region_.in(star).name.is("ASIA"))
                .and(within(Order_.in(star).orderDate, "1994-01-01", 12)));
    return Revenue_.aggregate(local)
        .nation(Nation_.in(star).name)
        .revenue(sum(revenue(Line_.in(star))))
        .sortBy(Revenue_.columns().revenue.descending());
  }

  AnnotatedDataFrame<Total, Nil> q6() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var small =
        star.filter(
            within(line.shipDate, "1994-01-01", 12)
                .and(line.discount.between(0.05, 0.07))
                .and(line.quantity.lessThan(24)));
    return Total_.summarize(small).value(sum(line.extendedPrice.times(line.discount)));
  }

  AnnotatedDataFrame<Trade, Nil> q7() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var seller = Nation_.in(star).name;
    var buyer = Home_.in(star).name;
    var across =
        seller
            .is("FRANCE")
            .and(buyer.is("GERMANY"))
            .or(seller.is("GERMANY").and(buyer.is("FRANCE")));
    var trade = Trade_.columns();
    return Trade_.aggregate(star.filter(across.and(within(line.shipDate, "1995-01-01", 24))))
        .seller(seller)
        .buyer(buyer)
        .year(line.shipDate.year())
        .revenue(sum(revenue(line)))
        .sortBy(trade.seller, trade.buyer, trade.year);
  }

  AnnotatedDataFrame<Share, Nil> q8() {
    var star = warehouse.star();
    var day = Order_.in(star).orderDate;
    var revenue = revenue(Line_.in(star));
    var market =
        star.filter(
            Region_.in(star)
                .name
                .is("AMERICA")
                .and(within(day, "1995-01-01", 24))
                .and(Part_.in(star).type.is("ECONOMY ANODIZED STEEL")));
    var brazil = Nation_.in(star).name.is("BRAZIL");
    return Share_.aggregate(market)
        .year(day.year())
        .share(sum(revenue).where(brazil).orElse(0).dividedBy(sum(revenue), 6))
        .sortBy(Share_.columns().year);
  }

  AnnotatedDataFrame<Profit, Nil> q9() {
    var star = warehouse.star().join(warehouse.offers()).on(OFFER);
    var line = Line_.in(star);
    return Profit_.aggregate(star.filter(Part_.in(star).name.contains("green")))
        .nation(Nation_.in(star).name)
        .year(Order_.in(star).orderDate.year())
        .profit(sum(revenue(line).minus(Offer_.in(star).supplyCost.times(line.quantity))))
        .sortBy(Profit_.columns().nation, Profit_.columns().year.descending());
  }

  AnnotatedDataFrame<Returns, Nil> q10() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var customer = Customer_.in(star);
    return Returns_.aggregate(
            star.filter(
                within(Order_.in(star).orderDate, "1993-10-01", 3).and(line.returnFlag.is("R"))))
        .customer(customer.custKey)
        .name(customer.name)
        .revenue(sum(revenue(line)))
        .balance(customer.acctBal)
        .nation(Home_.in(star).name)
        .address(customer.address)
        .phone(customer.phone)
        .comment(customer.comment)
        .sortBy(Returns_.columns().revenue.descending())
        .limit(20);
  }

  AnnotatedDataFrame<Total, Nil> q14() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var revenue = sum(revenue(line));
    return Total_.summarize(star.filter(within(line.shipDate, "1995-09-01", 1)))
        .value(
            revenue
                .where(Part_.in(star).type.like("PROMO%"))
                .orElse(0)
                .times(100)
                .dividedBy(revenue, 6));
  }

  AnnotatedDataFrame<Total, Nil> q19() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var part = Part_.in(star);
    var small =
        part.brand
            .is("Brand#12")
            .and(part.container.in("SM CASE", "SM BOX", "SM PACK", "SM PKG"))
            .and(line.quantity.between(1, 11))
            .and(part.size.between(1, 5));
    var medium =
        part.brand
            .is("Brand#23")
            .and(part.container.in("MED BAG", "MED BOX", "MED PKG", "MED PACK"))
            .and(line.quantity.between(10, 20))
            .and(part.size.between(1, 10));
    var large =
        part.brand
            .is("Brand#34")
            .and(part.container.in("LG CASE", "LG BOX", "LG PACK", "LG PKG"))
            .and(line.quantity.between(20, 30))
            .and(part.size.between(1, 15));
    var flown = line.shipMode.in("AIR", "AIR REG").and(line.shipInstruct.is("DELIVER IN PERSON"));
    return Total_.summarize(star.filter(flown.and(small.or(medium).or(large))))
        .value(sum(revenue(line)));
  }
}
