package dev.starframe.expressions;

import static dev.starframe.expr.Aggregates.callAggregate;
import static dev.starframe.expr.Aggregates.collectList;
import static dev.starframe.expr.Aggregates.collectSet;
import static dev.starframe.expr.Aggregates.count;
import static dev.starframe.expr.Aggregates.countDistinct;
import static dev.starframe.expr.Aggregates.first;
import static dev.starframe.expr.Aggregates.groupingSets;
import static dev.starframe.expr.Aggregates.last;
import static dev.starframe.expr.Aggregates.max;
import static dev.starframe.expr.Aggregates.pivot;
import static dev.starframe.expr.Aggregates.rollup;
import static dev.starframe.expr.Aggregates.sum;
import static dev.starframe.expr.Expressions.date;
import static dev.starframe.expr.Expressions.literal;
import static dev.starframe.expr.Expressions.when;
import static dev.starframe.support.Samples.customers;
import static dev.starframe.support.Samples.labels;
import static dev.starframe.support.Samples.regions;
import static dev.starframe.support.Samples.sale;
import static dev.starframe.support.Samples.sales;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.expr.Aggregate;
import dev.starframe.expr.Over;
import dev.starframe.expr.Slot;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.NullValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import dev.starframe.support.Customer_;
import dev.starframe.support.Sale_;
import dev.starframe.support.Shop.Sale;
import dev.starframe.support.Shop.Total;
import dev.starframe.support.Total_;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ComposedAggregatesTest {
  private final Sale_<Sale, Nil> sale = Sale_.columns();

  @Fact
  record Figures(
      @Decimal(precision = 12, scale = 3) @Nullable BigDecimal ratio,
      @Nullable Double percent,
      long some,
      String size,
      @Nullable Integer day) {}

  private List<Figures> figures(AnnotatedDataFrame<Sale, Nil> sales) {
    var tea = sale.productId.isPresentAnd(id -> id.is(1));
    return Figures_.summarize(sales)
        .ratio(literal(1).minus(sum(sale.amount).where(tea).dividedBy(sum(sale.amount), 3)))
        .percent(
            when(count().is(0), 0)
                .otherwise(count().where(tea).times(100).dividedBy(count()).round(1)))
        .some(countDistinct(sale.customerId).where(tea))
        .size(
            when(
                    sum(sale.amount).atLeast(10).and(count().greaterThan(max(sale.saleId)).not()),
                    "large")
                .otherwise("small"))
        .day(max(sale.day).map(it -> date(it).dayOfMonth()))
        .collect();
  }

  @Test
  void aggregatesAreExpressionsAndAbsentWhereAnOperandIs() {
    assertThat(figures(sales()))
        .containsExactly(new Figures(new BigDecimal("0.600"), 50.0, 2, "large", 4));
    assertThat(figures(sales().limit(0))).containsExactly(new Figures(null, 0.0, 0, "small", null));
  }

  @Fact
  record Picks(int first, long last, List<String> list, List<DayOfWeek> set, List<Double> reals) {}

  @Test
  void collectedValuesComeInTheirOrder() {
    var weekday = when(sale.saleId.is(1), DayOfWeek.MONDAY).otherwise(DayOfWeek.FRIDAY);
    var real = when(sale.saleId.atMost(2), Double.NaN).when(sale.saleId.is(3), -0.0).otherwise(0.0);
    assertThat(
            Picks_.aggregate(sales())
                .first(first(sale.saleId, sale.customerId.descending(), sale.day))
                .last(last(sale.productId, sale.day).orElse(0))
                .list(collectList(sale.customerId, sale.productId.absentFirst()))
                .set(collectSet(weekday))
                .reals(collectSet(real))
                .collect())
        .containsExactly(
            new Picks(
                3,
                1,
                List.of("7", "007", "7", "007"),
                List.of(DayOfWeek.MONDAY, DayOfWeek.FRIDAY),
                List.of(0.0, Double.NaN)));
  }

  @Test
  void aForeignAggregateIsVerified() {
    Function<Aggregate<Sale, Nil, Long, Slot.MaybeTotal>, List<Total>> total =
        it -> Total_.aggregate(sales()).label(literal("all")).value(it.orElse(0)).collect();
    assertThat(total.apply(callAggregate(functions::bit_or, sale.saleId, ColumnType.LONG)))
        .containsExactly(new Total("all", 7));
    assertThatThrownBy(
            () -> total.apply(callAggregate(functions::abs, sale.saleId, ColumnType.LONG)))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("needs one aggregate function");
    assertThatThrownBy(
            () -> total.apply(callAggregate(functions::skewness, sale.saleId, ColumnType.LONG)))
        .hasMessageContaining("yields double, which does not fit long");
  }

  @Test
  void anAggregateThatSparkTakesInNoOrderedWindowIsRefused() {
    var median =
        Over.orderBy(sale.saleId)
            .of(callAggregate(functions::median, sale.saleId, ColumnType.DOUBLE));
    assertThatThrownBy(() -> sales().withColumn("median", median))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("no ordered window");
  }

  @Test
  void aConditionOnTheFactsHidesNoRepetitionButAChoiceOfConstantsCountsRows() {
    var star = sales().join(customers()).on(Sale_.CUSTOMER);
    var credit =
        sum(Customer_.in(star).credit).where(Sale_.in(star).saleId.greaterThan(1)).orElse(0);
    var rich =
        star.withColumn("rich", when(Customer_.in(star).credit.greaterThan(50), 1).otherwise(0));
    var totals = Total_.aggregate(rich.frame()).label(literal("all"));
    assertThatThrownBy(() -> totals.value(credit)).isInstanceOf(DoubleCountingException.class);
    assertThat(totals.value(credit.perKey()).collect()).containsExactly(new Total("all", 130));
    assertThat(totals.value(sum(rich.column())).collect()).containsExactly(new Total("all", 2));
  }

  @Fact
  record Subtotal(@Nullable String customer, @Nullable Long product, long sales) {}

  @Test
  void aSubtotalIsNeverTakenForANullNorAddedToItsParts() {
    var by = rollup(sale.customerId, sale.productId);
    var builder = Subtotal_.aggregate(sales()).customer(by.key(sale.customerId));
    assertThatThrownBy(() -> builder.product(by.key(sale.productId)).sales(count()))
        .hasMessageContaining("would look like a subtotal");

    var product = sale.productId.orElse(0);
    var sets = groupingSets(List.of(product), List.of());
    var report =
        Subtotal_.aggregate(sales())
            .customer(literal("all"))
            .product(sets.key(product))
            .sales(count());
    assertThat(report.collect())
        .containsExactlyInAnyOrder(
            new Subtotal("all", 0L, 1),
            new Subtotal("all", 1L, 2),
            new Subtotal("all", 2L, 1),
            new Subtotal("all", null, 4));
    assertThatThrownBy(
            () ->
                Total_.aggregate(report)
                    .label(literal("all"))
                    .value(sum(Subtotal_.in(report).sales)))
        .isInstanceOf(DoubleCountingException.class);
  }

  @Test
  void subtotalsStaySoThroughAMaximumAChoiceAndALambda() {
    var by = rollup(sale.customerId);
    var report =
        Total_.aggregate(sales())
            .label(by.key(sale.customerId).orElse("all"))
            .value(max(sale.saleId).toLong());
    var total = Total_.columns();
    var ranked = report.withColumn("rank", Over.orderBy(total.value).rank());
    assertThat(
            List.of(
                report,
                Total_.aggregate(report).label(total.label).value(max(total.value)),
                report.records().map(Total_.tag(), it -> it),
                Total_.project(ranked.frame())
                    .label(total.label)
                    .value(when(ranked.column().atMost(9), total.value).otherwise(0))))
        .allSatisfy(
            rows ->
                assertThatThrownBy(
                        () -> Total_.aggregate(rows).label(literal("all")).value(sum(total.value)))
                    .isInstanceOf(DoubleCountingException.class));
  }

  @Test
  void aGroupsShareOfTheWholeIsOneExpression() {
    var sales = sales();
    var whole = sales.scalar(sales, sum(sale.amount).orElse(0));
    assertThat(
            Total_.aggregate(sales)
                .label(sale.customerId)
                .value(sum(sale.amount).times(100).dividedBy(whole, 0).toLong())
                .collect())
        .containsExactlyInAnyOrder(new Total("007", 30), new Total("7", 70));
  }

  @Test
  void aPivotStopsAtAValueWithoutAComponent() {
    var pivoted =
        Total_.aggregate(sales())
            .label(literal("mill"))
            .value(pivot(sale.customerId, count()).at("007"));
    assertThatThrownBy(pivoted::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageStartingWith("Sale.customer_id is '7', but the pivot has no component");
  }

  @Test
  void aWindowCountsNothingTwiceAndNeitherDoesASumOfItsTotals() {
    var star = sales().join(customers()).on(Sale_.CUSTOMER);
    var all = Over.partitionBy(Sale_.in(star).day.year());
    var credit = sum(Customer_.in(star).credit);
    assertThatThrownBy(() -> star.withColumn("credit", all.of(credit)))
        .isInstanceOf(DoubleCountingException.class);
    assertThatThrownBy(
            () -> star.withColumn("credit", all.orderBy(Sale_.in(star).day).of(credit.perKey())))
        .hasMessageContaining("needs a whole partition");

    var total = star.withColumn("credit", all.of(credit.perKey()));
    assertThat(labels(total.frame(), total.column().toText()))
        .containsExactly("1 130", "2 130", "3 130", "4 130");
    assertThat(total.frame().toDF().columns()).hasSize(star.toDF().columns().length + 1);
    assertThatThrownBy(
            () -> Total_.aggregate(total.frame()).label(literal("all")).value(sum(total.column())))
        .isInstanceOf(DoubleCountingException.class);
  }

  @Test
  void aWindowWithoutItsOwnRowMayBeEmpty() {
    var before =
        Over.orderBy(sale.day.start(ZoneOffset.UTC))
            .rangeBetween(Duration.ofDays(-2), Duration.ofSeconds(-1));
    var required = sales().withColumn("earlier", before.of(sum(sale.saleId)));
    assertThatThrownBy(() -> labels(required.frame(), required.column().toText()))
        .isInstanceOf(NullValueException.class)
        .hasMessageContaining("orAbsent()");
    var maybe = sales().withColumn("earlier", before.of(sum(sale.saleId).orAbsent()));
    assertThat(labels(maybe.frame(), maybe.column().orElse(-1).toText()))
        .containsExactly("1 -1", "2 1", "3 3", "4 5");
  }

  @Test
  void aScalarIsAValueInAnyStepAndAddsNoColumn() {
    var sales = sales();
    var regions = sales.scalar(regions(), count());
    var none = sales.scalar(sales.limit(0), max(sale.saleId));
    var later =
        sales
            .filter(sale.saleId.greaterThan(regions).and(none.isAbsent()))
            .sortBy(sale.saleId.toLong().times(regions).descending());
    assertThat(later.collect()).extracting(Sale::saleId).containsExactly(4, 3);
    assertThat(later.toDF().columns()).isEqualTo(sales.toDF().columns());
  }
}
