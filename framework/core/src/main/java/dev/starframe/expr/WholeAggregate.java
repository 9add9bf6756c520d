package dev.starframe.expr;

import dev.starframe.expr.Slot.Total;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import java.math.BigDecimal;

/**
 * A count, or another aggregate whose result is an integer. Arithmetic with a decimal gives a
 * decimal, with a double a double, and with an integer of another size a long.
 *
 * <pre>{@code
 * var value = DeviceMeasurement_.in(facts).value;
 * var percentHigh = countWhere(value.greaterThan(25)).times(100).dividedBy(count(), 1);
 * }</pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <K> when the result may be null: never for {@link Slot.Total}, only for no rows for {@link
 *     Slot.TotalOfRows}, and in any group for {@link Slot.MaybeTotal}
 */
public final class WholeAggregate<D, J extends Lineage, T, K> extends Aggregate<D, J, T, K> {
  WholeAggregate(AggregateExpression expression) {
    super(expression);
  }

  WholeAggregate(AggregateCall call) {
    super(call);
  }

  // spotless:off
  /**
   * Counts a value that a join repeats only once in its group, by the key of its dataset. It
   * applies to each aggregate in this expression.
   *
   * @throws PipelineException if this contains a {@code callAggregate} or a window over groups
   */
  @Override public WholeAggregate<D, J, T, K> perKey() { return new WholeAggregate<>(withCounting(AggregateCall.Counting.PER_KEY)); }
  @Override public WholeAggregate<D, J, T, K> perRow() { return new WholeAggregate<>(withCounting(AggregateCall.Counting.PER_ROW)); }
  @Override public <E extends D, F extends J> WholeAggregate<E, F, T, Total> where(Slot.Condition<E, F, ? extends K> condition) { return new WholeAggregate<>(withFilter((Operand<?, ?, ?>) condition)); }
  @Override public <E extends D, F extends J> WholeAggregate<E, F, T, Slot.MaybeTotal> where(Expr<E, F, Boolean> condition, At.Mixed... at) { return new WholeAggregate<>(withFilter(condition)); }
  @Override public WholeAggregate<D, J, T, Total> orElse(T value) { return new WholeAggregate<>(coalesced(constant(value))); }
  @Override public WholeAggregate<D, J, T, K> anyway() { return new WholeAggregate<>(markedAnyway()); }
  @Override public WholeAggregate<D, J, T, K> disclosed() { return new WholeAggregate<>(marked(Operator.DISCLOSED, expression)); }
  @Override public WholeAggregate<D, J, T, Slot.MaybeTotal> orAbsent() { return new WholeAggregate<>(expression); }
  @Override public WholeAggregate<D, J, T, Total> orElse(Number value) { return new WholeAggregate<>(coalesced(coercedConstant(value))); }

  /**
   * Adds an aggregate of the same type. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  @Override public <E extends D, F extends J, L extends K> WholeAggregate<E, F, T, L> plus(Aggregate<E, F, T, ? super L> other) { return new WholeAggregate<>(arithmetic(Operator.PLUS, type(), other.expression)); }
  public <E extends D, F extends J, L extends K> Aggregate<E, F, BigDecimal, L> plus(Aggregate<E, F, BigDecimal, ? super L> other, Yields.Decimal... at) { return new Aggregate<>(arithmetic(Operator.PLUS, other.type(), other.expression)); }
  /** Adds a double aggregate, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, Double, L> plus(Aggregate<E, F, Double, ? super L> other, Yields.Real... at) { return new Aggregate<>(arithmetic(Operator.PLUS, ColumnType.DOUBLE, other.expression)); }
  /**
   * Adds an integer aggregate of another size, and gives a long. The result is null if an operand
   * is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J, L extends K> WholeAggregate<E, F, Long, L> plus(Aggregate<E, F, ? extends Number, ? super L> other, Yields... at) { return new WholeAggregate<>(arithmetic(Operator.PLUS, ColumnType.LONG, other.expression)); }
  /**
   * Subtracts an aggregate of the same type from this. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  @Override public <E extends D, F extends J, L extends K> WholeAggregate<E, F, T, L> minus(Aggregate<E, F, T, ? super L> other) { return new WholeAggregate<>(arithmetic(Operator.MINUS, type(), other.expression)); }
  public <E extends D, F extends J, L extends K> Aggregate<E, F, BigDecimal, L> minus(Aggregate<E, F, BigDecimal, ? super L> other, Yields.Decimal... at) { return new Aggregate<>(arithmetic(Operator.MINUS, other.type(), other.expression)); }
  /** Subtracts a double aggregate from this, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, Double, L> minus(Aggregate<E, F, Double, ? super L> other, Yields.Real... at) { return new Aggregate<>(arithmetic(Operator.MINUS, ColumnType.DOUBLE, other.expression)); }
  /**
   * Subtracts an integer aggregate of another size from this, and gives a long. The result is null
   * if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J, L extends K> WholeAggregate<E, F, Long, L> minus(Aggregate<E, F, ? extends Number, ? super L> other, Yields... at) { return new WholeAggregate<>(arithmetic(Operator.MINUS, ColumnType.LONG, other.expression)); }
  /**
   * Multiplies this by an aggregate of the same type. The result is null if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J, L extends K> WholeAggregate<E, F, T, L> times(Aggregate<E, F, T, ? super L> other) { return new WholeAggregate<>(arithmetic(Operator.TIMES, type(), other.expression)); }
  /**
   * Multiplies this by a decimal aggregate, and gives an exact decimal. The result is null if an
   * operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, BigDecimal, L> times(Aggregate<E, F, BigDecimal, ? super L> other, Yields.Decimal... at) { return new Aggregate<>(arithmetic(Operator.TIMES, other.type(), other.expression)); }
  /** Multiplies this by a double aggregate, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J, L extends K> Aggregate<E, F, Double, L> times(Aggregate<E, F, Double, ? super L> other, Yields.Real... at) { return new Aggregate<>(arithmetic(Operator.TIMES, ColumnType.DOUBLE, other.expression)); }
  /**
   * Multiplies this by an integer aggregate of another size, and gives a long. The result is null
   * if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J, L extends K> WholeAggregate<E, F, Long, L> times(Aggregate<E, F, ? extends Number, ? super L> other, Yields... at) { return new WholeAggregate<>(arithmetic(Operator.TIMES, ColumnType.LONG, other.expression)); }

  /**
   * Adds a decimal scalar subquery, and gives an exact decimal. The result is null if an operand is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> plus(DecimalExpr<E, F> scalar) { return new Aggregate<>(arithmetic(Operator.PLUS, scalar.term().type(), scalarOperand(scalar))); }
  /** Adds a float or double scalar subquery, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J> Aggregate<E, F, Double, K> plus(RealExpr<E, F, ?> scalar) { return new Aggregate<>(arithmetic(Operator.PLUS, ColumnType.DOUBLE, scalarOperand(scalar))); }
  /**
   * Subtracts a decimal scalar subquery from this, and gives an exact decimal. The result is null
   * if an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> minus(DecimalExpr<E, F> scalar) { return new Aggregate<>(arithmetic(Operator.MINUS, scalar.term().type(), scalarOperand(scalar))); }
  /** Subtracts a float or double scalar subquery from this, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J> Aggregate<E, F, Double, K> minus(RealExpr<E, F, ?> scalar) { return new Aggregate<>(arithmetic(Operator.MINUS, ColumnType.DOUBLE, scalarOperand(scalar))); }
  /**
   * Multiplies this by a decimal scalar subquery, and gives an exact decimal. The result is null if
   * an operand is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> times(DecimalExpr<E, F> scalar) { return new Aggregate<>(arithmetic(Operator.TIMES, scalar.term().type(), scalarOperand(scalar))); }
  /** Multiplies this by a float or double scalar subquery, and gives a double. The result is null if an operand is null. */
  public <E extends D, F extends J> Aggregate<E, F, Double, K> times(RealExpr<E, F, ?> scalar) { return new Aggregate<>(arithmetic(Operator.TIMES, ColumnType.DOUBLE, scalarOperand(scalar))); }

  /**
   * Adds an integer constant.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> WholeAggregate<E, F, T, K> plus(long value) { return new WholeAggregate<>(arithmetic(Operator.PLUS, type(), coercedConstant(value))); }
  /**
   * Adds a constant with a fraction, and gives an exact decimal. The constant is taken as the
   * digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> plus(double value) { return new Aggregate<>(withDecimal(Operator.PLUS, value)); }
  /**
   * Adds a decimal constant, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> plus(BigDecimal value) { return new Aggregate<>(withDecimal(Operator.PLUS, value)); }
  /**
   * Subtracts an integer constant from this.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> WholeAggregate<E, F, T, K> minus(long value) { return new WholeAggregate<>(arithmetic(Operator.MINUS, type(), coercedConstant(value))); }
  /**
   * Subtracts a constant with a fraction from this, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> minus(double value) { return new Aggregate<>(withDecimal(Operator.MINUS, value)); }
  /**
   * Subtracts a decimal constant from this, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> minus(BigDecimal value) { return new Aggregate<>(withDecimal(Operator.MINUS, value)); }
  /**
   * Multiplies this by an integer constant.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> WholeAggregate<E, F, T, K> times(long value) { return new WholeAggregate<>(arithmetic(Operator.TIMES, type(), coercedConstant(value))); }
  /**
   * Multiplies this by a constant with a fraction, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> times(double value) { return new Aggregate<>(withDecimal(Operator.TIMES, value)); }
  /**
   * Multiplies this by a decimal constant, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> times(BigDecimal value) { return new Aggregate<>(withDecimal(Operator.TIMES, value)); }
  // spotless:on

  private AggregateExpression withDecimal(Operator operator, Number value) {
    Term constant = TypeCoercion.constant(value, ColumnType.decimal(1, 0));
    return arithmetic(operator, constant.type(), AggregateExpression.plain(constant));
  }
}
