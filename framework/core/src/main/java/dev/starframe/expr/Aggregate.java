package dev.starframe.expr;

import dev.starframe.expr.Slot.Total;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.ExactCasts;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/**
 * An aggregate with arithmetic: one of the {@link Aggregates}, or an expression over several.
 *
 * <p>The result of arithmetic is null if an operand is, and numbers of different types combine as
 * columns do. Arithmetic on an aggregate that is not a number throws {@link PipelineException} at
 * the call. An overflow and a division by zero fail the action with {@link BadValueException}.
 *
 * <pre>{@code
 * var value = DeviceMeasurement_.in(facts).value;
 * var highShare = sum(value).where(value.greaterThan(25)).dividedBy(sum(value), 4);
 * }</pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <K> when the result may be null: never for {@link Slot.Total}, only for no rows for {@link
 *     Slot.TotalOfRows}, and in any group for {@link Slot.MaybeTotal}
 */
public sealed class Aggregate<D, J extends Lineage, T, K> extends AnyAggregate<D, J, T, K>
    permits WholeAggregate, Measure {
  Aggregate(AggregateExpression expression) {
    super(expression);
  }

  Aggregate(AggregateCall call) {
    this(AggregateExpression.of(call));
  }

  // spotless:off
  /**
   * Counts a value that a join repeats only once in its group, by the key of its dataset. It
   * applies to each aggregate in this expression.
   *
   * @throws PipelineException if this contains a {@code callAggregate} or a window over groups
   */
  @Override public Aggregate<D, J, T, K> perKey() { return new Aggregate<>(withCounting(AggregateCall.Counting.PER_KEY)); }
  @Override public Aggregate<D, J, T, K> perRow() { return new Aggregate<>(withCounting(AggregateCall.Counting.PER_ROW)); }
  @Override public <E extends D, F extends J> Aggregate<E, F, T, Total> where(Slot.Condition<E, F, ? extends K> condition) { return new Aggregate<>(withFilter((Operand<?, ?, ?>) condition)); }
  @Override public <E extends D, F extends J> Aggregate<E, F, T, Slot.MaybeTotal> where(Expr<E, F, Boolean> condition, At.Mixed... at) { return new Aggregate<>(withFilter(condition)); }
  @Override public Aggregate<D, J, T, Total> orElse(T value) { return new Aggregate<>(coalesced(constant(value))); }
  @Override public Aggregate<D, J, T, K> anyway() { return new Aggregate<>(markedAnyway()); }
  @Override public Aggregate<D, J, T, K> disclosed() { return new Aggregate<>(marked(Operator.DISCLOSED, expression)); }
  @Override public Aggregate<D, J, T, Slot.MaybeTotal> orAbsent() { return new Aggregate<>(expression); }
  // spotless:on

  /**
   * Replaces a null result with a constant of any numeric type.
   *
   * @throws PipelineException at the call, if this aggregate's type cannot hold the constant
   */
  public Aggregate<D, J, T, Total> orElse(Number value) {
    return new Aggregate<>(coalesced(coercedConstant(value)));
  }

  // spotless:off
  /**
   * Adds an aggregate of the same type. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> plus(Aggregate<E, F, T, ? super L> other) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), other.expression)); }
  /**
   * Adds an aggregate of any numeric type. The result is null if an operand is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> plus(Aggregate<E, F, ? extends Number, ? super L> other, Object... at) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), other.expression)); }
  /**
   * Adds a constant of any numeric type.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(Number value) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), coercedConstant(value))); }
  /**
   * Adds a scalar subquery of any numeric type. The result is null if an operand is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(Expr<E, F, ? extends Number> scalar, Object... at) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), scalarOperand(scalar))); }
  /**
   * Adds a scalar subquery of the same type. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(Expr<E, F, T> scalar) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), scalarOperand(scalar))); }
  /**
   * Subtracts an aggregate of the same type from this. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> minus(Aggregate<E, F, T, ? super L> other) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), other.expression)); }
  /**
   * Subtracts an aggregate of any numeric type from this. The result is null if an operand is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> minus(Aggregate<E, F, ? extends Number, ? super L> other, Object... at) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), other.expression)); }
  /**
   * Subtracts a constant of any numeric type from this.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(Number value) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), coercedConstant(value))); }
  /**
   * Subtracts a scalar subquery of any numeric type from this. The result is null if an operand is
   * null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(Expr<E, F, ? extends Number> scalar, Object... at) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), scalarOperand(scalar))); }
  /**
   * Subtracts a scalar subquery of the same type from this. The result is null if an operand is
   * null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(Expr<E, F, T> scalar) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), scalarOperand(scalar))); }
  /**
   * Multiplies this by an aggregate of any numeric type. The result is null if an operand is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> times(Aggregate<E, F, ? extends Number, ? super L> other, Object... at) { return new Aggregate<>(arithmetic(Operator.TIMES, type(), other.expression)); }
  /**
   * Multiplies this by a constant of any numeric type.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> times(Number value) { return new Aggregate<>(arithmetic(Operator.TIMES, type(), coercedConstant(value))); }
  /**
   * Multiplies this by a scalar subquery of any numeric type. The result is null if an operand is
   * null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> times(Expr<E, F, ? extends Number> scalar, Object... at) { return new Aggregate<>(arithmetic(Operator.TIMES, type(), scalarOperand(scalar))); }
  /**
   * Adds a constant.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(T value) { return new Aggregate<>(arithmetic(Operator.PLUS, type(), constant(value))); }
  /**
   * Subtracts a constant from this.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(T value) { return new Aggregate<>(arithmetic(Operator.MINUS, type(), constant(value))); }
  /**
   * Returns this number with the opposite sign.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> negated() { return unaryOperation(x -> ValueTypes.like(expression.value(), ExactArithmetic.negated(x))); }
  /**
   * Returns the absolute value.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> abs() { return unaryOperation(x -> ValueTypes.like(expression.value(), ExactArithmetic.abs(x))); }
  /**
   * Rounds half up to this many digits after the point.
   *
   * @throws PipelineException if the number of digits is negative
   */
  public final <E extends D, F extends J> Aggregate<E, F, T, K> round(int scale) { return unaryOperation(x -> ValueTypes.like(expression.value(), ExactArithmetic.round(x, scale))); }

  /**
   * Divides this by an integer or decimal aggregate, and gives an exact decimal that is rounded
   * half up to the scale.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, BigDecimal, L> dividedBy(Aggregate<E, F, ?, ? super L> other, int scale) { return binaryOperation(other.requireNumber(), (a, b) -> TypeCoercion.quotient(a, b, scale)); }
  /**
   * Divides this by a constant of any numeric type, and gives an exact decimal that is rounded half
   * up to the scale.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> dividedBy(Number value, int scale) { return binaryOperation(AggregateExpression.plain(TypeCoercion.constant(value, ColumnType.decimal(1, 0))), (a, b) -> TypeCoercion.quotient(a, b, scale)); }
  /**
   * Divides this by an integer or decimal scalar subquery, and gives an exact decimal that is
   * rounded half up to the scale.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> dividedBy(Expr<E, F, ?> scalar, int scale) { return binaryOperation(new Aggregate<>(scalarOperand(scalar)).requireNumber(), (a, b) -> TypeCoercion.quotient(a, b, scale)); }
  /**
   * Divides this by an aggregate of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, Double, L> dividedBy(Aggregate<E, F, ?, ? super L> other) { return binaryOperation(other.requireNumber(), ExactArithmetic::ratio); }
  /**
   * Divides this by a constant of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> dividedBy(Number value) { return binaryOperation(AggregateExpression.plain(TypeCoercion.constant(value, ColumnType.DOUBLE)), ExactArithmetic::ratio); }
  /**
   * Divides this by a scalar subquery of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> dividedBy(Expr<E, F, ?> scalar) { return binaryOperation(new Aggregate<>(scalarOperand(scalar)).requireNumber(), ExactArithmetic::ratio); }

  /**
   * Converts this to an int, without rounding.
   *
   * @throws BadValueException in a later action, if a value has a fraction or is out of range
   */
  public final <E extends D, F extends J> Aggregate<E, F, Integer, K> toInt() { return unaryOperation(x -> ExactCasts.exact(x, ColumnType.INT)); }
  /**
   * Converts this to a long, without rounding.
   *
   * @throws BadValueException in a later action, if a value has a fraction or is out of range
   */
  public final <E extends D, F extends J> Aggregate<E, F, Long, K> toLong() { return unaryOperation(x -> ExactCasts.exact(x, ColumnType.LONG)); }
  /**
   * Converts this to a double. A decimal becomes the nearest double.
   *
   * @throws BadValueException in a later action, if the magnitude of a long exceeds 2<sup>53</sup>,
   *     above which a double loses digits
   */
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> toDouble() { return unaryOperation(x -> ExactCasts.exact(x, ColumnType.DOUBLE)); }
  /**
   * Converts this to a decimal of this size, without rounding.
   *
   * @throws PipelineException if there is no decimal of this size
   * @throws BadValueException in a later action, if a value does not fit
   */
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> toDecimal(int precision, int scale) { return unaryOperation(x -> ExactCasts.exact(x, ColumnType.decimal(precision, scale))); }

  /** Returns whether this equals a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Number value) { return compared(Operator.EQUALS, comparisonConstant(value)); }
  /** Returns whether this equals an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return compared(Operator.EQUALS, other.expression); }
  /** Returns whether this equals a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return compared(Operator.EQUALS, scalarOperand(scalar)); }
  /** Returns whether this is less than a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Number value) { return compared(Operator.LESS, comparisonConstant(value)); }
  /** Returns whether this is less than an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return compared(Operator.LESS, other.expression); }
  /** Returns whether this is less than a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return compared(Operator.LESS, scalarOperand(scalar)); }
  /** Returns whether this is less than or equal to a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Number value) { return compared(Operator.AT_MOST, comparisonConstant(value)); }
  /** Returns whether this is less than or equal to an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return compared(Operator.AT_MOST, other.expression); }
  /** Returns whether this is less than or equal to a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return compared(Operator.AT_MOST, scalarOperand(scalar)); }
  /** Returns whether this is greater than a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Number value) { return compared(Operator.GREATER, comparisonConstant(value)); }
  /** Returns whether this is greater than an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return compared(Operator.GREATER, other.expression); }
  /** Returns whether this is greater than a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return compared(Operator.GREATER, scalarOperand(scalar)); }
  /** Returns whether this is greater than or equal to a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Number value) { return compared(Operator.AT_LEAST, comparisonConstant(value)); }
  /** Returns whether this is greater than or equal to an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return compared(Operator.AT_LEAST, other.expression); }
  /** Returns whether this is greater than or equal to a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return compared(Operator.AT_LEAST, scalarOperand(scalar)); }
  /** Returns whether this differs from a constant of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Number value) { return notEqual(comparisonConstant(value)); }
  /** Returns whether this differs from an aggregate of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Aggregate<E, F, ? extends Number, ?> other, At.Mixed... at) { return notEqual(other.expression); }
  /** Returns whether this differs from a scalar subquery of any numeric type. The result is false if either side is null. */
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Expr<E, F, ? extends Number> scalar, At.Mixed... at) { return notEqual(scalarOperand(scalar)); }

  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, T, K> plus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, T, K> minus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final Aggregate<D, J, T, K> times(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  // spotless:on

  final ColumnType<?> type() {
    return expression.value().type();
  }

  final AggregateExpression arithmetic(
      Operator operator, ColumnType<?> model, AggregateExpression other) {
    return AggregateExpression.nullPropagating(
        Vector.of(requireNumber(), other),
        x -> TypeCoercion.arithmetic(operator, model, x.head(), x.last()));
  }

  private AggregateExpression comparisonConstant(Number value) {
    return AggregateExpression.plain(TypeCoercion.constantOrWider(value, type()));
  }

  private <E, F extends Lineage, U, L> Aggregate<E, F, U, L> binaryOperation(
      AggregateExpression other, BinaryOperator<Term> operation) {
    return new Aggregate<>(
        AggregateExpression.nullPropagating(
            Vector.of(requireNumber(), other), x -> operation.apply(x.head(), x.last())));
  }

  private <E, F extends Lineage, U> Aggregate<E, F, U, K> unaryOperation(
      UnaryOperator<Term> function) {
    return new Aggregate<>(
        AggregateExpression.nullPropagating(
            Vector.of(requireNumber()), x -> function.apply(ValueTypes.unwrapped(x.head()))));
  }

  private AggregateExpression requireNumber() {
    if (!TypeCoercion.isNumber(type())) {
      throw new PipelineException(
          "%s is %s, and no number. Use map(...) for its functions."
              .formatted(expression.value(), type()));
    }
    return expression;
  }
}
