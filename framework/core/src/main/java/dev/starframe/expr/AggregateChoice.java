package dev.starframe.expr;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.Lineage;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;

/**
 * An unfinished {@code CASE WHEN} expression over aggregates, which {@link Expressions#when} starts
 * and {@code otherwise} or {@link #otherwiseAbsent} ends. The first branch whose condition holds
 * gives the value. A null condition counts as false.
 *
 * <pre>{@code
 * var size = when(count().greaterThan(1000), "large").otherwise("small");
 * }</pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <K> when the result may be null: never for {@link Slot.Total}, only for no rows for {@link
 *     Slot.TotalOfRows}, and in any group for {@link Slot.MaybeTotal}
 */
public final class AggregateChoice<D, J extends Lineage, T, K> {
  private final Seq<AggregateExpression> conditions;
  private final Seq<AggregateExpression> values;

  private AggregateChoice(Seq<AggregateExpression> conditions, Seq<AggregateExpression> values) {
    this.conditions = conditions;
    this.values = values;
  }

  static <D, J extends Lineage, T, K> AggregateChoice<D, J, T, K> of(
      AnyAggregate<?, ?, Boolean, ?> condition, AggregateExpression value) {
    return new AggregateChoice<D, J, T, K>(Vector.empty(), Vector.empty()).with(condition, value);
  }

  // spotless:off
  /** Adds a branch whose value is an aggregate. */
  public <E extends D, F extends J, L extends K> AggregateChoice<E, F, T, L> when(AnyAggregate<E, F, Boolean, ?> condition, AnyAggregate<E, F, T, ? super L> value) { return with(condition, value.expression); }
  /** Adds a branch whose value is a constant. */
  public <E extends D, F extends J> AggregateChoice<E, F, T, K> when(AnyAggregate<E, F, Boolean, ?> condition, T value) { return with(condition, first().constant(value)); }
  /**
   * Adds a branch whose value is a constant of any numeric type.
   *
   * @throws PipelineException if the first branch's type cannot hold the constant
   */
  public <E extends D, F extends J> AggregateChoice<E, F, T, K> when(AnyAggregate<E, F, Boolean, ?> condition, Number value) { return with(condition, first().coercedConstant(value)); }

  /** Ends the expression with a constant for the groups that meet no condition. */
  public <E extends D, F extends J> Aggregate<E, F, T, K> otherwise(T value) { return chosen(values.append(first().constant(value))); }
  /**
   * Ends the expression with a constant of any numeric type for the groups that meet no condition.
   *
   * @throws PipelineException if the first branch's type cannot hold the constant
   */
  public <E extends D, F extends J> Aggregate<E, F, T, K> otherwise(Number value) { return chosen(values.append(first().coercedConstant(value))); }
  /**
   * Ends the expression with an aggregate for the groups that meet no condition. The result has
   * that aggregate's type.
   *
   * @throws PipelineException if that type cannot hold the earlier branches
   */
  public <E extends D, F extends J, U, L extends K> Aggregate<E, F, U, L> otherwise(AnyAggregate<E, F, U, ? super L> value) { return chosen(values.map(it -> widenedTo(it, value.expression)).append(value.expression)); }
  /** Ends the expression with null for the groups that meet no condition. */
  public <E extends D, F extends J> Aggregate<E, F, T, Slot.MaybeTotal> otherwiseAbsent() { return chosen(values); }
  // spotless:on

  private Aggregate<D, J, T, K> first() {
    return new Aggregate<>(values.head());
  }

  private static AggregateExpression widenedTo(
      AggregateExpression value, AggregateExpression model) {
    return AggregateExpression.of(
        Vector.of(value), x -> TypeCoercion.widened(x.head(), model.value().type()));
  }

  private <E, F extends Lineage, L> AggregateChoice<E, F, T, L> with(
      AnyAggregate<?, ?, Boolean, ?> condition, AggregateExpression value) {
    return new AggregateChoice<>(
        conditions.append(AnyAggregate.falseIfAbsent(condition.expression)), values.append(value));
  }

  private <E, F extends Lineage, U, L> Aggregate<E, F, U, L> chosen(Seq<AggregateExpression> all) {
    int count = conditions.size();
    return new Aggregate<>(
        AggregateExpression.of(
            conditions.appendAll(all), x -> Predicates.choose(x.take(count), x.drop(count))));
  }
}
