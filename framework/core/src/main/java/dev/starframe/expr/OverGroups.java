package dev.starframe.expr;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCalls;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.grouping.WindowDefinition;
import dev.starframe.internal.grouping.WindowOverGroups;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.SortOrder;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.LinkedHashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A window over the result rows of an aggregation, like SQL's {@code rank() OVER (ORDER BY
 * sum(x))}. Its functions fill components of the same output record as the aggregates do.
 *
 * <p>Its partition and sort keys are grouping keys or aggregates. Null keys sort last.
 *
 * <pre>
 * {@literal @}Fact record Ranking(String maker, String model, int rank) {}
 *
 * var maker = Manufacturer_.in(facts).manufacturerName;
 * var total = sum(DeviceMeasurement_.in(facts).value);
 * Ranking_.aggregate(facts)
 *     .maker(maker)
 *     .model(DeviceModel_.in(facts).deviceModelId)
 *     .rank(OverGroups.partitionBy(maker).orderByDescending(total).rank());
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 */
public final class OverGroups<D, J extends Lineage> {
  private final Map<ColumnRef, Output<?, ?, ?, ?>> inputs;
  private final WindowDefinition window;

  private OverGroups(Map<ColumnRef, Output<?, ?, ?, ?>> inputs, WindowDefinition window) {
    this.inputs = inputs;
    this.window = window;
  }

  /** Returns a window of all groups. */
  public static <D, J extends Lineage> OverGroups<D, J> all() {
    return new OverGroups<>(
        LinkedHashMap.empty(), new WindowDefinition(Vector.empty(), Vector.empty(), Option.none()));
  }

  /** Returns a window of the groups that have the same values of these keys. */
  @SafeVarargs
  public static <D, J extends Lineage> OverGroups<D, J> partitionBy(Output<D, J, ?, ?>... keys) {
    OverGroups<D, J> over = all();
    for (Output<D, J, ?, ?> key : keys) {
      ColumnRef column = placeholderColumn(key);
      over =
          new OverGroups<>(
              over.inputs.put(column, key),
              new WindowDefinition(
                  over.window.partition().append(column), Vector.empty(), Option.none()));
    }
    return over;
  }

  /**
   * Adds an ascending sort key. In an ordered window, an aggregate covers the groups up to the
   * current one and those that tie with it.
   */
  public <E extends D, F extends J> OverGroups<E, F> orderBy(Output<E, F, ?, ?> key) {
    return ordered(key, UnaryOperator.identity());
  }

  /**
   * Adds a descending sort key. In an ordered window, an aggregate covers the groups up to the
   * current one and those that tie with it.
   */
  public <E extends D, F extends J> OverGroups<E, F> orderByDescending(Output<E, F, ?, ?> key) {
    return ordered(key, SortOrder::reversed);
  }

  /**
   * Limits the window to the groups at these offsets from the current one, both included, as {@link
   * Over#rowsBetween} does for rows.
   *
   * @throws PipelineException at the call, if the window has no order, or the bounds are invalid
   */
  public OverGroups<D, J> rowsBetween(long first, long last) {
    return new OverGroups<>(inputs, inOrder().rowsBetween(first, last).window());
  }

  // spotless:off
  /**
   * Returns the group's rank, from 1. Groups that tie share a rank, and leave a gap after it.
   *
   * @throws PipelineException if the window has no order
   */
  public <E extends D, F extends J> WholeAggregate<E, F, Integer, Slot.Total> rank() { return ranking(inOrder().rank()); }
  /**
   * Returns the group's rank, from 1. Groups that tie share a rank, and leave no gap.
   *
   * @throws PipelineException if the window has no order
   */
  public <E extends D, F extends J> WholeAggregate<E, F, Integer, Slot.Total> denseRank() { return ranking(inOrder().denseRank()); }
  /**
   * Returns the group's position, from 1. Groups that tie come in no particular order.
   *
   * @throws PipelineException if the window has no order
   */
  public <E extends D, F extends J> WholeAggregate<E, F, Integer, Slot.Total> rowNumber() { return ranking(inOrder().rowNumber()); }

  /** Returns the sum of an aggregate over the window's groups. */
  public <E extends D, F extends J, T, K> Aggregate<E, F, T, K> sum(Aggregate<E, F, T, K> value) { return of(value, window, x -> AggregateExpression.of(Vector.of(Aggregates.keepingValueType(x, AggregateCalls::sum)), total -> TypeCoercion.castToKind(total.head(), x.type()))); }
  /** Returns the mean of an aggregate over the window's groups, as a double. */
  public <E extends D, F extends J, K> Aggregate<E, F, Double, K> average(Aggregate<E, F, ? extends Number, K> value) { return of(value, window, x -> AggregateExpression.of(AggregateCalls.average(x))); }
  /**
   * Returns the exact mean of an aggregate over the window's groups, rounded half up to the scale.
   *
   * @throws PipelineException if the aggregate is not a decimal
   */
  public <E extends D, F extends J, T, K> Aggregate<E, F, T, K> average(Aggregate<E, F, T, K> value, int scale) { return of(requireDecimal(value), window, x -> Aggregates.keepingValueType(x, plain -> AggregateCalls.average(plain, scale))); }
  /** Returns the least value of an aggregate among the window's groups. */
  public <E extends D, F extends J, T, K> Aggregate<E, F, T, K> min(AnyAggregate<E, F, T, K> value) { return of(value, window, x -> AggregateExpression.of(AggregateCalls.min(x))); }
  /** Returns the greatest value of an aggregate among the window's groups. */
  public <E extends D, F extends J, T, K> Aggregate<E, F, T, K> max(AnyAggregate<E, F, T, K> value) { return of(value, window, x -> AggregateExpression.of(AggregateCalls.max(x))); }
  // spotless:on

  /**
   * Returns the aggregate's value this many groups earlier, or null if there is no such group. A
   * negative number looks ahead.
   *
   * @throws PipelineException at the call, if the window has no order
   */
  public <E extends D, F extends J, T> Aggregate<E, F, T, Slot.MaybeTotal> lag(
      AnyAggregate<E, F, T, ?> value, int groups) {
    return of(
        value,
        inOrder().window().withBounds(Option.none()),
        x ->
            inOrder()
                .<T, Expr<D, J, T>>lag(ExprFactory.<Expr<D, J, T>>expr(x), groups)
                .expression());
  }

  private Over<D, J> inOrder() {
    if (window.order().isEmpty()) {
      throw new PipelineException(
          "This function of a window over groups needs an order. Say orderBy(...) first.");
    }
    return new Over<>(window);
  }

  private <E, F extends Lineage> OverGroups<E, F> ordered(
      Output<?, ?, ?, ?> key, UnaryOperator<SortOrder> direction) {
    ColumnRef column = placeholderColumn(key);
    return new OverGroups<>(
        inputs.put(column, key),
        new WindowDefinition(
            window.partition(),
            window.order().append(direction.apply(SortOrder.by(column))),
            window.bounds()));
  }

  private <E, F extends Lineage> WholeAggregate<E, F, Integer, Slot.Total> ranking(
      Windowed<D, J, Integer, ?> function) {
    return new WholeAggregate<>(groupWindow(inputs, function.window(), function.expression()));
  }

  private <E, F extends Lineage, T, K> Aggregate<E, F, T, K> of(
      AnyAggregate<?, ?, ?, ?> value,
      WindowDefinition rows,
      Function<ColumnRef, AggregateExpression> function) {
    ColumnRef column = placeholderColumn(value);
    return new Aggregate<>(groupWindow(inputs.put(column, value), rows, function.apply(column)));
  }

  private static Aggregate<?, ?, ?, ?> requireDecimal(Aggregate<?, ?, ?, ?> value) {
    if (value.type().kind() != ColumnType.Kind.DECIMAL) {
      throw new PipelineException(
          "%s is %s, and only the average of decimals has a scale.".formatted(value, value.type()));
    }
    return value;
  }

  private static AggregateExpression groupWindow(
      Map<ColumnRef, Output<?, ?, ?, ?>> inputs,
      WindowDefinition rows,
      AggregateExpression function) {
    Map<ColumnRef, AggregateExpression> aggregates = LinkedHashMap.empty();
    Map<ColumnRef, Term> keys = LinkedHashMap.empty();
    for (ColumnRef column : inputs.keysIterator()) {
      Output<?, ?, ?, ?> input = inputs.get(column).get();
      if (input instanceof AnyAggregate<?, ?, ?, ?> aggregate) {
        aggregates = aggregates.put(column, aggregate.expression);
      } else {
        keys = keys.put(column, termOf(input));
      }
    }
    return WindowOverGroups.of(aggregates, keys, rows, function);
  }

  private static ColumnRef placeholderColumn(Output<?, ?, ?, ?> output) {
    Term term = termOf(output);
    return ColumnRef.forTerm(term.toString(), term);
  }

  /** The cast is safe because the sealed interface permits only aggregates and operands. */
  private static Term termOf(Output<?, ?, ?, ?> output) {
    return output instanceof AnyAggregate<?, ?, ?, ?> aggregate
        ? aggregate.expression.value()
        : ((Operand<?, ?, ?>) output).term();
  }
}
