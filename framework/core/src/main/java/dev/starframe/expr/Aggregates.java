package dev.starframe.expr;

import dev.starframe.expr.Slot.MaybeTotal;
import dev.starframe.expr.Slot.Total;
import dev.starframe.expr.Slot.TotalOfRows;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.aggregate.AggregateCalls;
import dev.starframe.internal.aggregate.CollectAggregates;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.SortOrder;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.NeverAddsUp;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;

/**
 * Static factories for aggregate functions, subtotals and pivots. The class is meant for static
 * import.
 *
 * <p>Aggregates skip nulls, as in SQL. Their use is checked when the aggregation is built, before
 * any job runs. A sum, average or other statistic of values that a join repeats throws {@link
 * DoubleCountingException} then, unless it has {@link AnyAggregate#perKey} or {@link
 * AnyAggregate#perRow}. One that contradicts a column's meaning, such as the sum of an id, throws
 * {@link PipelineException}.
 *
 * <pre>{@code
 * var reading = DeviceMeasurement_.in(facts);
 * var totals = DailyTotal_.aggregate(facts)
 *     .day(reading.measuredAt.date(UTC))
 *     .manufacturerName(Manufacturer_.in(facts).manufacturerName)
 *     .countryName(Country_.in(facts).countryName.orElse("unknown"))
 *     .total(sum(reading.value.times(DeviceModel_.in(facts).calibration)));
 * }</pre>
 */
@SuppressWarnings("varargs") // Vector.of only copies the arguments.
public final class Aggregates {
  private Aggregates() {}

  /** Counts the rows. */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> count() {
    return new WholeAggregate<>(AggregateCalls.count(new Literal(1, ColumnType.INT)));
  }

  /** Counts the non-null values. */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> count(
      Operand<D, J, ?> operand) {
    return new WholeAggregate<>(AggregateCalls.count(operand.term()));
  }

  /** Counts the rows that meet the condition. */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> countWhere(
      Expr<D, J, Boolean> condition) {
    return new WholeAggregate<D, J, Long, Total>(
            AggregateCalls.count(
                Predicates.onlyIf(condition.term(), new Literal(1, ColumnType.INT))))
        .perRow();
  }

  /**
   * Counts the distinct non-null values.
   *
   * @throws PipelineException at the call, if the operand is or contains a map
   */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> countDistinct(
      Operand<D, J, ?> operand) {
    return new WholeAggregate<>(AggregateCalls.countDistinct(operand.term()));
  }

  /**
   * Returns the sum, as a long, a double, or a decimal with ten more digits.
   *
   * @throws BadValueException in a later action, if the sum overflows
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, TotalOfRows> sum(
      Summable<D, J, S> number) {
    return new Aggregate<>(keepingValueType(ExprFactory.termOf(number), AggregateCalls::sum));
  }

  /**
   * Returns the sum of the non-null values, or null if there are none.
   *
   * @throws BadValueException in a later action, if the sum overflows
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, MaybeTotal> sum(
      MaybeOf<D, J, ?, ? extends Summable<D, J, S>> number) {
    return new Aggregate<>(keepingValueType(number.term(), AggregateCalls::sum));
  }

  // spotless:off
  /**
   * Returns the sum of integers, as a long.
   *
   * @throws BadValueException in a later action, if the sum overflows
   */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, TotalOfRows> sum(WholeExpr<D, J, ?> number) { return new WholeAggregate<>(AggregateCalls.sum(number.term())); }
  /**
   * Returns the sum of the non-null integers as a long, or null if there are none.
   *
   * @throws BadValueException in a later action, if the sum overflows
   */
  public static <D, J extends Lineage, T> WholeAggregate<D, J, Long, MaybeTotal> sum(MaybeWhole<D, J, T, WholeExpr<D, J, T>> number) { return new WholeAggregate<>(AggregateCalls.sum(number.term())); }
  // spotless:on

  /**
   * Matches a value that cannot be summed, such as a text or a price, so that the compiler reports
   * {@link NeverAddsUp}. Multiply a price by its quantity, or call {@code anyway()} on it.
   *
   * @throws NeverAddsUp always. Correct the call, and do not catch it
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, Total> sum(
      Operand<?, ?, ?> value, Object... at) throws NeverAddsUp {
    throw new NeverAddsUp();
  }

  /**
   * Matches a value that is not a number, or a scale for a value that is not a decimal, so that the
   * compiler reports {@link TypesDiffer}.
   *
   * @throws TypesDiffer always. Correct the call, and do not catch it
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, Total> average(
      Operand<?, ?, ?> value, Object... at) throws TypesDiffer {
    throw new TypesDiffer();
  }

  // spotless:off
  /** Returns the mean of a numeric value type, as a plain double. */
  public static <D, J extends Lineage> Aggregate<D, J, Double, TotalOfRows> average(NonAdditiveQuantity<D, J, ?, ?> number) { return new Aggregate<>(AggregateCalls.average(number.value().term())); }
  /** Returns the exact mean of the non-null values of a decimal value type, rounded half up to the scale, or null if there are none. */
  public static <D, J extends Lineage, V> Aggregate<D, J, V, MaybeTotal> average(MaybeOf<D, J, V, ? extends NonAdditiveQuantity<D, J, V, DecimalExpr<D, J>>> number, int scale) { return new Aggregate<>(keepingValueType(number.term(), plain -> AggregateCalls.average(plain, scale))); }
  /**
   * Returns the exact, interpolated percentile of a numeric value type, as a plain double.
   *
   * @throws PipelineException if the fraction is not from 0 to 1
   */
  public static <D, J extends Lineage> Aggregate<D, J, Double, TotalOfRows> percentile(NonAdditiveQuantity<D, J, ?, ?> number, double fraction) { return new Aggregate<>(AggregateCalls.percentile(number.value().term(), fraction)); }
  // spotless:on

  /**
   * Returns the closing balance, which is the sum of the rows that have the group's latest time.
   * Use it for a {@code @SemiAdditive} column.
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, TotalOfRows> closing(
      Summable<D, J, S> balance, OrderedExpr<D, J, ?> time) {
    return new Aggregate<>(
        keepingValueType(
            ExprFactory.termOf(balance), plain -> AggregateCalls.closing(plain, time.term())));
  }

  /**
   * Returns the closing balance, which is the sum of the non-null values at the group's latest
   * time, or null if there are none.
   */
  public static <D, J extends Lineage, S> Aggregate<D, J, S, MaybeTotal> closing(
      MaybeOf<D, J, ?, ? extends Summable<D, J, S>> balance, OrderedExpr<D, J, ?> time) {
    return new Aggregate<>(
        keepingValueType(balance.term(), plain -> AggregateCalls.closing(plain, time.term())));
  }

  /**
   * Returns the exact mean of a decimal value type, rounded half up to the scale. The result keeps
   * the value type.
   */
  public static <D, J extends Lineage, V> Aggregate<D, J, V, TotalOfRows> average(
      NonAdditiveQuantity<D, J, V, DecimalExpr<D, J>> number, int scale) {
    return new Aggregate<>(
        keepingValueType(number.term(), plain -> AggregateCalls.average(plain, scale)));
  }

  /** Returns the mean, as a double. */
  public static <D, J extends Lineage> Aggregate<D, J, Double, TotalOfRows> average(
      Expr<D, J, ? extends Number> number) {
    return new Aggregate<>(AggregateCalls.average(number.term()));
  }

  /** Returns the mean of the non-null values as a double, or null if there are none. */
  public static <D, J extends Lineage> Aggregate<D, J, Double, MaybeTotal> average(
      Maybe<D, J, ? extends Number> number) {
    return new Aggregate<>(AggregateCalls.average(number.term()));
  }

  /** Returns the exact mean of decimals, rounded half up to the scale. */
  public static <D, J extends Lineage> Aggregate<D, J, BigDecimal, TotalOfRows> average(
      Expr<D, J, BigDecimal> number, int scale) {
    return new Aggregate<>(AggregateCalls.average(number.term(), scale));
  }

  /**
   * Returns the exact mean of the non-null decimals, rounded half up to the scale, or null if there
   * are none.
   */
  public static <D, J extends Lineage> Aggregate<D, J, BigDecimal, MaybeTotal> average(
      Maybe<D, J, BigDecimal> number, int scale) {
    return new Aggregate<>(AggregateCalls.average(number.term(), scale));
  }

  /** Returns the least value. */
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, TotalOfRows> min(
      OrderedExpr<D, J, T> value, At.Mixed... at) {
    return new AnyAggregate<>(AggregateExpression.of(AggregateCalls.min(value.term())));
  }

  /** Returns the least non-null value, or null if there is none. */
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, MaybeTotal> min(
      MaybeOf<D, J, T, ? extends OrderedExpr<D, J, T>> value, At.Mixed... at) {
    return new AnyAggregate<>(AggregateExpression.of(AggregateCalls.min(value.term())));
  }

  /** Returns the greatest value. */
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, TotalOfRows> max(
      OrderedExpr<D, J, T> value, At.Mixed... at) {
    return new AnyAggregate<>(AggregateExpression.of(AggregateCalls.max(value.term())));
  }

  /** Returns the greatest non-null value, or null if there is none. */
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, MaybeTotal> max(
      MaybeOf<D, J, T, ? extends OrderedExpr<D, J, T>> value, At.Mixed... at) {
    return new AnyAggregate<>(AggregateExpression.of(AggregateCalls.max(value.term())));
  }

  /** Returns the sample standard deviation, or null for fewer than two values. */
  public static <D, J extends Lineage> Aggregate<D, J, Double, MaybeTotal> stddev(
      Operand<D, J, ? extends Number> number) {
    return new Aggregate<>(AggregateCalls.stddev(number.term()));
  }

  /** Returns the sample covariance, or null for fewer than two pairs. */
  public static <D, J extends Lineage> Aggregate<D, J, Double, MaybeTotal> covariance(
      Operand<D, J, ? extends Number> x, Operand<D, J, ? extends Number> y) {
    return new Aggregate<>(AggregateCalls.covariance(x.term(), y.term()));
  }

  /**
   * Returns Pearson's correlation, or null for fewer than two pairs or if either side is constant.
   */
  public static <D, J extends Lineage> Aggregate<D, J, Double, MaybeTotal> correlation(
      Operand<D, J, ? extends Number> x, Operand<D, J, ? extends Number> y) {
    return new Aggregate<>(AggregateCalls.correlation(x.term(), y.term()));
  }

  /**
   * Returns the exact percentile, interpolated between values. A fraction of 0.5 gives the median.
   *
   * @throws PipelineException at the call, if the fraction is not from 0 to 1
   */
  public static <D, J extends Lineage> Aggregate<D, J, Double, TotalOfRows> percentile(
      Expr<D, J, ? extends Number> number, double fraction) {
    return new Aggregate<>(AggregateCalls.percentile(number.term(), fraction));
  }

  /**
   * Returns the exact, interpolated percentile of the non-null values, or null if there are none.
   *
   * @throws PipelineException at the call, if the fraction is not from 0 to 1
   */
  public static <D, J extends Lineage> Aggregate<D, J, Double, MaybeTotal> percentile(
      Maybe<D, J, ? extends Number> number, double fraction) {
    return new Aggregate<>(AggregateCalls.percentile(number.term(), fraction));
  }

  /**
   * Estimates the number of distinct non-null values, with a relative standard error of 0.05.
   *
   * @throws PipelineException at the call, if the operand is or contains a map
   */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> approxCountDistinct(
      Operand<D, J, ?> operand) {
    return approxCountDistinct(operand, 0.05);
  }

  /**
   * Estimates the number of distinct non-null values, with the given relative standard error.
   *
   * @throws PipelineException at the call, if the error is not from 0.01 to 0.3, or the operand is
   *     or contains a map
   */
  public static <D, J extends Lineage> WholeAggregate<D, J, Long, Total> approxCountDistinct(
      Operand<D, J, ?> operand, double error) {
    return new WholeAggregate<>(AggregateCalls.approximateCountDistinct(operand.term(), error));
  }

  /**
   * Returns the first value in the given order. If rows tie, the value breaks the tie, so every run
   * gives the same result.
   */
  @SafeVarargs
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, TotalOfRows> first(
      Expr<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) {
    return new AnyAggregate<>(
        AggregateExpression.of(CollectAggregates.first(value.term(), orderings(order, more))));
  }

  /**
   * Returns the first non-null value in the given order, or null if there is none. If rows tie, the
   * value breaks the tie, so every run gives the same result.
   */
  @SafeVarargs
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, MaybeTotal> first(
      Maybe<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) {
    return new AnyAggregate<>(
        AggregateExpression.of(CollectAggregates.first(value.term(), orderings(order, more))));
  }

  /**
   * Returns the last value in the given order. If rows tie, the value breaks the tie, so every run
   * gives the same result.
   */
  @SafeVarargs
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, TotalOfRows> last(
      Expr<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) {
    return new AnyAggregate<>(
        AggregateExpression.of(CollectAggregates.last(value.term(), orderings(order, more))));
  }

  /**
   * Returns the last non-null value in the given order, or null if there is none. If rows tie, the
   * value breaks the tie, so every run gives the same result.
   */
  @SafeVarargs
  public static <D, J extends Lineage, T> AnyAggregate<D, J, T, MaybeTotal> last(
      Maybe<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) {
    return new AnyAggregate<>(
        AggregateExpression.of(CollectAggregates.last(value.term(), orderings(order, more))));
  }

  // spotless:off
  /** Returns the least number. The result has arithmetic. */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> min(Numeric<D, J, T> value) { return new Aggregate<>(AggregateCalls.min(ExprFactory.termOf(value))); }
  /** Returns the least integer. The result has arithmetic. */
  public static <D, J extends Lineage, T> WholeAggregate<D, J, T, TotalOfRows> min(NonAdditiveWhole<D, J, T> value) { return new WholeAggregate<>(AggregateCalls.min(value.term())); }
  /** Returns the least non-null number, or null if there is none. The result has arithmetic. */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> min(MaybeOf<D, J, T, ? extends Numeric<D, J, T>> value) { return new Aggregate<>(AggregateCalls.min(value.term())); }
  /** Returns the greatest number. The result has arithmetic. */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> max(Numeric<D, J, T> value) { return new Aggregate<>(AggregateCalls.max(ExprFactory.termOf(value))); }
  /** Returns the greatest integer. The result has arithmetic. */
  public static <D, J extends Lineage, T> WholeAggregate<D, J, T, TotalOfRows> max(NonAdditiveWhole<D, J, T> value) { return new WholeAggregate<>(AggregateCalls.max(value.term())); }
  /** Returns the greatest non-null number, or null if there is none. The result has arithmetic. */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> max(MaybeOf<D, J, T, ? extends Numeric<D, J, T>> value) { return new Aggregate<>(AggregateCalls.max(value.term())); }
  /** Returns the last non-null number in the given order, or null if there is none. If rows tie, the value breaks the tie, so every run gives the same result. The result has arithmetic. */
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> first(NumberExpr<D, J, T, ?> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.first(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> WholeAggregate<D, J, T, TotalOfRows> first(NonAdditiveWhole<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) { return new WholeAggregate<>(CollectAggregates.first(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> first(NonAdditiveQuantity<D, J, T, ?> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.first(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> first(MaybeOf<D, J, T, ? extends Numeric<D, J, T>> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.first(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> last(NumberExpr<D, J, T, ?> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.last(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> WholeAggregate<D, J, T, TotalOfRows> last(NonAdditiveWhole<D, J, T> value, SortKey<D, J> order, SortKey<D, J>... more) { return new WholeAggregate<>(CollectAggregates.last(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, TotalOfRows> last(NonAdditiveQuantity<D, J, T, ?> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.last(value.term(), orderings(order, more))); }
  @SafeVarargs public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> last(MaybeOf<D, J, T, ? extends Numeric<D, J, T>> value, SortKey<D, J> order, SortKey<D, J>... more) { return new Aggregate<>(CollectAggregates.last(value.term(), orderings(order, more))); }
  // spotless:on

  /**
   * Collects the non-null values into a list in the given order. Where that order ties, or if none
   * is given, the values are sorted ascending.
   */
  @SafeVarargs
  public static <D, J extends Lineage, T> AnyAggregate<D, J, List<T>, Total> collectList(
      Operand<D, J, T> value, SortKey<D, J>... order) {
    return new AnyAggregate<>(
        AggregateExpression.of(
            CollectAggregates.list(value.term(), Vector.of(order).map(ExprInternals::ordering))));
  }

  /**
   * Collects the distinct non-null values into a list, sorted ascending.
   *
   * @throws PipelineException at the call, if the value is or contains a map
   */
  public static <D, J extends Lineage, T> AnyAggregate<D, J, List<T>, Total> collectSet(
      Operand<D, J, T> value) {
    return new AnyAggregate<>(AggregateExpression.of(CollectAggregates.set(value.term())));
  }

  /**
   * Calls any other aggregate function of Spark, as in {@code callAggregate(functions::skewness,
   * price, ColumnType.DOUBLE)}. The stated type is verified. The result supports neither {@code
   * where} nor {@code perKey}.
   */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> callAggregate(
      UnaryOperator<Column> function, Operand<D, J, ?> operand, ColumnType<T> type) {
    return new Aggregate<>(
        AggregateCalls.userDefined(Vector.of(operand.term()), type, x -> function.apply(x.head())));
  }

  /**
   * Calls any other aggregate function of Spark with two operands. The stated type is verified. The
   * result supports neither {@code where} nor {@code perKey}.
   */
  public static <D, J extends Lineage, T> Aggregate<D, J, T, MaybeTotal> callAggregate(
      BinaryOperator<Column> function,
      Operand<D, J, ?> first,
      Operand<D, J, ?> second,
      ColumnType<T> type) {
    return new Aggregate<>(
        AggregateCalls.userDefined(
            Vector.of(first.term(), second.term()), type, x -> function.apply(x.head(), x.last())));
  }

  /**
   * Groups by all keys, then by all but the last, and so on down to the grand total, as SQL's
   * {@code ROLLUP} does.
   *
   * @throws PipelineException at the call, if a key is repeated
   */
  @SafeVarargs
  public static <D, J extends Lineage> Subtotals<D, J> rollup(Operand<D, J, ?>... keys) {
    return new Subtotals<>(Vector.rangeClosed(0, keys.length).map(Vector.of(keys)::dropRight));
  }

  /**
   * Groups by each subset of the keys, as SQL's {@code CUBE} does.
   *
   * @throws PipelineException at the call, if there are more than 12 keys, or a key is repeated
   */
  @SafeVarargs
  public static <D, J extends Lineage> Subtotals<D, J> cube(Operand<D, J, ?>... keys) {
    if (keys.length > 12) {
      throw new PipelineException(
          "A cube takes up to 12 keys, not " + keys.length + ". Use groupingSets(...).");
    }
    return new Subtotals<>(Seq.narrow(Vector.of(keys).combinations()));
  }

  /**
   * Groups by each of these sets of keys, as SQL's {@code GROUPING SETS} does.
   *
   * @throws PipelineException at the call, if there are no sets or more than 4,096, or two sets
   *     have the same keys
   */
  @SafeVarargs
  public static <D, J extends Lineage> Subtotals<D, J> groupingSets(
      List<? extends Operand<D, J, ?>>... sets) {
    return new Subtotals<>(Vector.of(sets).map(Vector::ofAll));
  }

  /**
   * Spreads an aggregate that is never null, such as a count, over one component for each value of
   * the key. A row whose key has no component fails the action.
   */
  public static <D, J extends Lineage, V, T> Pivot<D, J, V, T, Total> pivot(
      Expr<D, J, V> key, AnyAggregate<D, J, T, ? super Total> aggregate) {
    return new Pivot<>(key, aggregate.expression);
  }

  /**
   * Spreads an aggregate that is null for no rows, such as a sum, over one component for each value
   * of the key. A row whose key has no component fails the action.
   */
  public static <D, J extends Lineage, V, T> Pivot<D, J, V, T, MaybeTotal> pivot(
      Expr<D, J, V> key, AnyAggregate<D, J, T, ?> aggregate, At.Mixed... at) {
    return new Pivot<>(key, aggregate.expression);
  }

  /**
   * Aggregates a number's plain value, and gives the result the number's value type, if it has one.
   */
  static AggregateExpression keepingValueType(Term number, Function<Term, AggregateCall> call) {
    return AggregateExpression.of(
        Vector.of(AggregateExpression.of(call.apply(ValueTypes.unwrapped(number)))),
        x -> ValueTypes.like(number, x.head()));
  }

  private static Seq<SortOrder> orderings(SortKey<?, ?> first, SortKey<?, ?>[] more) {
    return Vector.of(more).prepend(first).map(ExprInternals::ordering);
  }
}
