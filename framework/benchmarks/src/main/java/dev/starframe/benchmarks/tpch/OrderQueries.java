package dev.starframe.benchmarks.tpch;

import static dev.starframe.benchmarks.tpch.Warehouse.within;
import static dev.starframe.expr.Aggregates.average;
import static dev.starframe.expr.Aggregates.count;
import static dev.starframe.expr.Aggregates.countWhere;
import static dev.starframe.expr.Aggregates.sum;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.tpch.Answers.Customers;
import dev.starframe.benchmarks.tpch.Answers.Large;
import dev.starframe.benchmarks.tpch.Answers.Prospects;
import dev.starframe.benchmarks.tpch.Answers.Tally;
import dev.starframe.benchmarks.tpch.Answers.Urgency;
import dev.starframe.benchmarks.tpch.Schema.Line;
import dev.starframe.benchmarks.tpch.Schema.Other;
import dev.starframe.join.Join;
import dev.starframe.lineage.Nil;

/** The queries about orders and their customers. */
record OrderQueries(Warehouse warehouse) {
  private static final Join<Line, Other> OTHER_SUPPLIER =
      Join.on(Line_.columns().orderKey, Other_.columns().orderKey)
          .where(pair -> Line_.in(pair).suppKey.isNot(Other_.in(pair).suppKey));

  private AnnotatedDataFrame<Line, Nil> lateLines() {
    return warehouse
        .lines()
        .filter(Line_.columns().commitDate.lessThan(Line_.columns().receiptDate));
  }

  AnnotatedDataFrame<Tally, Nil> q4() {
    var order = Order_.columns();
    var late =
        warehouse
            .orders()
            .filter(within(order.orderDate, "1993-07-01", 3))
            .semiJoin(lateLines())
            .onReverse(Line_.ORDER);
    return Tally_.aggregate(late)
        .label(order.orderPriority)
        .count(count())
        .sortBy(Tally_.columns().label);
  }

  AnnotatedDataFrame<Urgency, Nil> q12() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var urgent = Order_.in(star).orderPriority.in("1-URGENT", "2-HIGH");
    var late =
        star.filter(
            line.shipMode
                .in("MAIL", "SHIP")
                .and(line.commitDate.lessThan(line.receiptDate))
                .and(line.shipDate.lessThan(line.commitDate))
                .and(within(line.receiptDate, "1994-01-01", 12)));
    return Urgency_.aggregate(late)
        .mode(line.shipMode)
        .high(countWhere(urgent))
        .low(countWhere(urgent.not()))
        .sortBy(Urgency_.columns().mode);
  }

  AnnotatedDataFrame<Customers, Nil> q13() {
    var ordinary =
        warehouse.orders().filter(Order_.columns().comment.like("%special%requests%").not());
    var placed = warehouse.customers().joinMany(ordinary).on(Order_.CUSTOMER);
    var each =
        Orders_.aggregate(placed)
            .customer(Customer_.in(placed).custKey)
            .orders(count(Order_.in(placed).orderKey));
    return Customers_.aggregate(each)
        .orders(Orders_.in(each).orders)
        .customers(count())
        .sortBy(
            Customers_.columns().customers.descending(), Customers_.columns().orders.descending());
  }

  AnnotatedDataFrame<Large, Nil> q18() {
    var line = Line_.columns();
    var large =
        Volume_.aggregate(warehouse.lines())
            .orderKey(line.orderKey)
            .quantity(sum(line.quantity))
            .filter(Volume_.columns().quantity.greaterThan(300))
            .join(warehouse.orders())
            .on(Volume_.ORDER);
    var all = large.join(warehouse.customers()).on(Order_.CUSTOMER, Order_.in(large));
    var order = Order_.in(all);
    return Large_.project(all)
        .name(Customer_.in(all).name)
        .customer(order.custKey)
        .order(order.orderKey)
        .day(order.orderDate)
        .price(order.totalPrice)
        .quantity(Volume_.in(all).quantity)
        .sortBy(Large_.columns().price.descending(), Large_.columns().day)
        .limit(100);
  }

  AnnotatedDataFrame<Tally, Nil> q21() {
    var star = warehouse.star();
    var line = Line_.in(star);
    var alone =
        star.filter(
                line.receiptDate
                    .greaterThan(line.commitDate)
                    .and(Order_.in(star).orderStatus.is("F"))
                    .and(Nation_.in(star).name.is("SAUDI ARABIA")))
            .semiJoin(Other_.of(warehouse.lines()))
            .on(OTHER_SUPPLIER)
            .antiJoin(Other_.of(lateLines()))
            .on(OTHER_SUPPLIER);
    return Tally_.aggregate(alone)
        .label(Supplier_.in(star).name)
        .count(count())
        .sortBy(Tally_.columns().count.descending(), Tally_.columns().label)
        .limit(100);
  }

  AnnotatedDataFrame<Prospects, Nil> q22() {
    var customer = Customer_.columns();
    var country = customer.phone.substring(0, 2);
    var chosen = warehouse.customers().filter(country.in("13", "31", "23", "29", "30", "18", "17"));
    var mean =
        chosen.scalar(
            chosen.filter(customer.acctBal.greaterThan(0)), average(customer.acctBal, 6).orElse(0));
    var idle =
        chosen
            .filter(customer.acctBal.greaterThan(mean))
            .antiJoin(warehouse.orders())
            .onReverse(Order_.CUSTOMER);
    return Prospects_.aggregate(idle)
        .country(country)
        .customers(count())
        .balance(sum(customer.acctBal))
        .sortBy(Prospects_.columns().country);
  }
}
