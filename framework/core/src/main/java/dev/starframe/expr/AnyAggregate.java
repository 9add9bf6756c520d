package dev.starframe.expr;

import dev.starframe.expr.Slot.Total;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.grouping.WindowOverGroups;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.util.function.Function;

/**
 * A value of any type that is computed from the rows of a group: one of the {@link Aggregates}, or
 * an expression over several. Only its subclass {@link Aggregate} has arithmetic.
 *
 * <p>Unlike in SQL, a comparison of aggregates is false if an operand is null. An expression
 * operand must be a scalar subquery or a constant. A column has a value for each row and not for
 * the group, so the call throws {@link PipelineException} for one.
 *
 * <p>{@code count()} belongs to no frame. That is why many methods have the type parameters {@code
 * E} and {@code F}, which let the compiler infer the frame from where the result is used.
 *
 * <pre>{@code
 * var reading = DeviceMeasurement_.in(facts);
 * var highReadings = count().where(reading.value.greaterThan(25));
 * var lastYear = max(reading.measuredAt).map(it -> instant(it).date(UTC).year());
 * }</pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <K> when the result may be null: never for {@link Slot.Total}, only for no rows for {@link
 *     Slot.TotalOfRows}, and in any group for {@link Slot.MaybeTotal}
 */
public sealed class AnyAggregate<D, J extends Lineage, T, K> implements Output<D, J, T, K>
    permits Aggregate {
  final AggregateExpression expression;

  AnyAggregate(AggregateExpression expression) {
    this.expression = expression;
  }

  /**
   * Counts a value that a join repeats only once in its group, by the key of its dataset. It
   * applies to each aggregate in this expression.
   *
   * @throws PipelineException at the call, if this contains a {@code callAggregate} or a window
   *     over groups
   */
  public AnyAggregate<D, J, T, K> perKey() {
    return new AnyAggregate<>(withCounting(AggregateCall.Counting.PER_KEY));
  }

  /**
   * Counts a value that a join repeats once for each joined row, as SQL does. It applies to each
   * aggregate in this expression.
   *
   * @throws PipelineException at the call, if this contains a window over groups
   */
  public AnyAggregate<D, J, T, K> perRow() {
    return new AnyAggregate<>(withCounting(AggregateCall.Counting.PER_ROW));
  }

  /**
   * Aggregates only the rows that meet the condition, as SQL's {@code FILTER (WHERE ...)} does.
   * This overload is for an aggregate that has a value even for no rows, such as a count.
   *
   * @throws PipelineException at the call, if this contains a {@code callAggregate} or a window
   *     over groups
   */
  public <E extends D, F extends J> AnyAggregate<E, F, T, Total> where(
      Slot.Condition<E, F, ? extends K> condition) {
    return new AnyAggregate<>(withFilter((Operand<?, ?, ?>) condition));
  }

  /**
   * Aggregates only the rows that meet the condition, as SQL's {@code FILTER (WHERE ...)} does. The
   * result is null if no row does.
   *
   * @throws PipelineException at the call, if this contains a {@code callAggregate} or a window
   *     over groups
   */
  public <E extends D, F extends J> AnyAggregate<E, F, T, Slot.MaybeTotal> where(
      Expr<E, F, Boolean> condition, At.Mixed... at) {
    return new AnyAggregate<>(withFilter(condition));
  }

  /** Replaces a null result with a constant. */
  public AnyAggregate<D, J, T, Total> orElse(T value) {
    return new AnyAggregate<>(coalesced(constant(value)));
  }

  /** Declares that the result may be null, which a window needs if its bounds may cover no rows. */
  public AnyAggregate<D, J, T, Slot.MaybeTotal> orAbsent() {
    return new AnyAggregate<>(expression);
  }

  /**
   * Applies any expression to the aggregate's result, as in {@code max(day).map(it ->
   * date(it).year())}. The result is null where the aggregate is null.
   */
  public final <U> Aggregate<D, J, U, K> map(Function<Expr<D, J, T>, Expr<D, J, U>> function) {
    return new Aggregate<>(
        AggregateExpression.nullPropagating(
            Vector.of(expression), x -> function.apply(ExprFactory.expr(x.head())).term()));
  }

  /**
   * Turns off the checks on what the values mean, for this aggregate and for any later use of its
   * result, as {@link Operand#anyway} does. For a window over groups, call it on the inner
   * aggregate.
   */
  public AnyAggregate<D, J, T, K> anyway() {
    return new AnyAggregate<>(markedAnyway());
  }

  /**
   * Declares that the result may be shown and stored, although it is computed from a
   * {@code @Sensitive} column.
   */
  public AnyAggregate<D, J, T, K> disclosed() {
    return new AnyAggregate<>(marked(Operator.DISCLOSED, expression));
  }

  /**
   * Wraps the result in a value type, to fill a component of that type or to compare with one.
   *
   * @throws PipelineException at the call, if the record's one component is of another type
   */
  public final <E extends D, F extends J, V extends Record> Aggregate<E, F, V, K> as(
      Class<V> valueType) {
    return new Aggregate<>(
        AggregateExpression.of(Vector.of(expression), x -> ValueTypes.as(valueType, x.head())));
  }

  // spotless:off
  /** Returns whether this equals a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(T value) { return compared(Operator.EQUALS, constant(value)); }
  /** Returns whether this equals an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(AnyAggregate<E, F, T, ?> other) { return compared(Operator.EQUALS, other.expression); }
  /** Returns whether this equals a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Expr<E, F, T> scalar) { return compared(Operator.EQUALS, scalarOperand(scalar)); }
  /** Returns whether this is less than a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(T value) { return compared(Operator.LESS, constant(value)); }
  /** Returns whether this is less than an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(AnyAggregate<E, F, T, ?> other) { return compared(Operator.LESS, other.expression); }
  /** Returns whether this is less than a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Expr<E, F, T> scalar) { return compared(Operator.LESS, scalarOperand(scalar)); }
  /** Returns whether this is less than or equal to a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(T value) { return compared(Operator.AT_MOST, constant(value)); }
  /** Returns whether this is less than or equal to an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(AnyAggregate<E, F, T, ?> other) { return compared(Operator.AT_MOST, other.expression); }
  /** Returns whether this is less than or equal to a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Expr<E, F, T> scalar) { return compared(Operator.AT_MOST, scalarOperand(scalar)); }
  /** Returns whether this is greater than a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(T value) { return compared(Operator.GREATER, constant(value)); }
  /** Returns whether this is greater than an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(AnyAggregate<E, F, T, ?> other) { return compared(Operator.GREATER, other.expression); }
  /** Returns whether this is greater than a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Expr<E, F, T> scalar) { return compared(Operator.GREATER, scalarOperand(scalar)); }
  /** Returns whether this is greater than or equal to a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(T value) { return compared(Operator.AT_LEAST, constant(value)); }
  /** Returns whether this is greater than or equal to an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(AnyAggregate<E, F, T, ?> other) { return compared(Operator.AT_LEAST, other.expression); }
  /** Returns whether this is greater than or equal to a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Expr<E, F, T> scalar) { return compared(Operator.AT_LEAST, scalarOperand(scalar)); }
  /** Returns whether this differs from a constant. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(T value) { return notEqual(constant(value)); }
  /** Returns whether this differs from an aggregate of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(AnyAggregate<E, F, T, ?> other) { return notEqual(other.expression); }
  /** Returns whether this differs from a scalar subquery of the same type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Expr<E, F, T> scalar) { return notEqual(scalarOperand(scalar)); }
  /** Returns whether the aggregate is not null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isPresent() { return new Aggregate<>(AggregateExpression.of(Vector.of(expression), x -> Predicates.isPresent(x.head()))); }

  /**
   * Returns whether both conditions hold, with null counted as false.
   *
   * @throws PipelineException if this aggregate is not a boolean
   */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> and(AnyAggregate<E, F, Boolean, ?> other) { return new Aggregate<>(AggregateExpression.of(Vector.of(falseIfAbsent(expression), falseIfAbsent(other.expression)), x -> Predicates.and(x.head(), x.last()))); }
  /**
   * Returns whether either condition holds, with null counted as false.
   *
   * @throws PipelineException if this aggregate is not a boolean
   */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> or(AnyAggregate<E, F, Boolean, ?> other) { return new Aggregate<>(AggregateExpression.of(Vector.of(falseIfAbsent(expression), falseIfAbsent(other.expression)), x -> Predicates.or(x.head(), x.last()))); }
  /**
   * Returns the negation of this condition, with null counted as false before it is negated.
   *
   * @throws PipelineException if this aggregate is not a boolean
   */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> not() { return new Aggregate<>(AggregateExpression.of(Vector.of(falseIfAbsent(expression)), x -> Predicates.not(x.head()))); }

  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> is(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> lessThan(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> atMost(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> greaterThan(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> atLeast(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, Boolean, Total> isNot(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  // spotless:on

  final AggregateExpression expression() {
    return expression;
  }

  /** Returns the condition with null replaced by false, and rejects one that is not a boolean. */
  static AggregateExpression falseIfAbsent(AggregateExpression condition) {
    if (!condition.value().type().equals(ColumnType.BOOLEAN)) {
      throw new PipelineException(
          "%s is %s, and no condition.".formatted(condition.value(), condition.value().type()));
    }
    return AggregateExpression.of(
        Vector.of(condition),
        x -> Predicates.coalesce(x.head(), new Literal(false, ColumnType.BOOLEAN)));
  }

  final AggregateExpression withCounting(AggregateCall.Counting counting) {
    return expression.mapCalls(part -> part.withCounting(counting));
  }

  final AggregateExpression withFilter(Operand<?, ?, ?> condition) {
    return expression.mapCalls(part -> part.where(condition.term()));
  }

  final AggregateExpression coalesced(AggregateExpression constant) {
    return AggregateExpression.of(
        Vector.of(expression, constant), x -> Predicates.coalesce(x.head(), x.last()));
  }

  final AggregateExpression constant(T value) {
    return AggregateExpression.plain(Literal.like(value, expression.value().type()));
  }

  final AggregateExpression coercedConstant(Number value) {
    return AggregateExpression.plain(TypeCoercion.constant(value, expression.value().type()));
  }

  /**
   * Wraps a scalar subquery or a constant as an operand, and rejects a value that varies by row.
   */
  final AggregateExpression scalarOperand(Expr<?, ?, ?> scalar) {
    return AggregateExpression.of(Vector.of(expression), unused -> scalar.term());
  }

  final <E, F extends Lineage> Aggregate<E, F, Boolean, Total> compared(
      Operator operator, AggregateExpression other) {
    return new Aggregate<>(
        falseIfAbsent(
            AggregateExpression.nullPropagating(
                Vector.of(expression, other),
                x -> TypeCoercion.compare(operator, x.head(), x.last()))));
  }

  final <E, F extends Lineage> Aggregate<E, F, Boolean, Total> notEqual(AggregateExpression other) {
    return new Aggregate<>(
        falseIfAbsent(
            AggregateExpression.nullPropagating(
                Vector.of(expression, other),
                x -> Predicates.not(TypeCoercion.compare(Operator.EQUALS, x.head(), x.last())))));
  }

  final AggregateExpression markedAnyway() {
    return marked(
        Operator.ANYWAY,
        WindowOverGroups.columnsIn(expression).isEmpty()
            ? expression.mapCalls(AggregateCall::anyway)
            : expression);
  }

  static AggregateExpression marked(Operator mark, AggregateExpression result) {
    return AggregateExpression.of(Vector.of(result), x -> FunctionCall.marker(mark, x.head()));
  }

  @Override
  public final String toString() {
    return expression.value().toString();
  }
}
