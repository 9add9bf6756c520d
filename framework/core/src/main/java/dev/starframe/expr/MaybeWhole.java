package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import java.math.BigDecimal;

/**
 * A byte, short, int or long that may be null. The result of arithmetic is null if an operand is.
 * Arithmetic with a decimal gives a decimal, with a double a double, and with an integer of another
 * size a long.
 *
 * <pre>
 * {@literal @}Fact record Order(int quantity, {@literal @}Nullable Integer returned) {}
 *
 * var lost = Order_.columns().returned.times(0.5); // A nullable decimal.
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <E> the expression class of the non-null values
 */
public final class MaybeWhole<D, J extends Lineage, T, E extends Expr<D, J, T>>
    extends MaybeNumber<D, J, T, E, WholeExpr<D, J, T>> {
  MaybeWhole(Term term) {
    super(term);
  }

  // spotless:off
  /**
   * Adds an expression of the same type. The result is null if either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> plus(Operand<D, J, T> other) { return arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Adds a decimal expression, and gives an exact decimal. The result is null if either side is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> plus(Operand<D, J, BigDecimal> other, Yields.MaybeDecimal... at) { return arithmetic(Operator.PLUS, other.term().type(), term(), other.term()); }
  /** Adds a double expression, and gives a double. The result is null if either side is null. */
  public MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> plus(Operand<D, J, Double> other, Yields.MaybeReal... at) { return arithmetic(Operator.PLUS, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Adds an integer expression of another size, and gives a long. The result is null if either side
   * is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, Long, WholeExpr<D, J, Long>> plus(Operand<D, J, ? extends Number> other, Yields... at) { return arithmetic(Operator.PLUS, ColumnType.LONG, term(), other.term()); }
  /**
   * Subtracts an expression of the same type from this. The result is null if either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> minus(Operand<D, J, T> other) { return arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a decimal expression from this, and gives an exact decimal. The result is null if
   * either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> minus(Operand<D, J, BigDecimal> other, Yields.MaybeDecimal... at) { return arithmetic(Operator.MINUS, other.term().type(), term(), other.term()); }
  /** Subtracts a double expression from this, and gives a double. The result is null if either side is null. */
  public MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> minus(Operand<D, J, Double> other, Yields.MaybeReal... at) { return arithmetic(Operator.MINUS, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Subtracts an integer expression of another size from this, and gives a long. The result is null
   * if either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, Long, WholeExpr<D, J, Long>> minus(Operand<D, J, ? extends Number> other, Yields... at) { return arithmetic(Operator.MINUS, ColumnType.LONG, term(), other.term()); }
  /**
   * Multiplies this by an expression of the same type. The result is null if either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> times(Operand<D, J, T> other) { return arithmetic(Operator.TIMES, term().type(), term(), other.term()); }
  /**
   * Multiplies this by a decimal expression, and gives an exact decimal. The result is null if
   * either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> times(Operand<D, J, BigDecimal> other, Yields.MaybeDecimal... at) { return arithmetic(Operator.TIMES, other.term().type(), term(), other.term()); }
  /** Multiplies this by a double expression, and gives a double. The result is null if either side is null. */
  public MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> times(Operand<D, J, Double> other, Yields.MaybeReal... at) { return arithmetic(Operator.TIMES, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Multiplies this by an integer expression of another size, and gives a long. The result is null
   * if either side is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, Long, WholeExpr<D, J, Long>> times(Operand<D, J, ? extends Number> other, Yields... at) { return arithmetic(Operator.TIMES, ColumnType.LONG, term(), other.term()); }

  /**
   * Adds an integer constant. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> plus(long value) { return arithmetic(Operator.PLUS, term().type(), term(), coercedConstant(value)); }
  /**
   * Adds a constant with a fraction, and gives an exact decimal. The constant is taken as the
   * digits that are written, not as its binary fraction. The result is null if this is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> plus(double value) { return withDecimal(Operator.PLUS, value); }
  /**
   * Adds a decimal constant, and gives an exact decimal. The result is null if this is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> plus(BigDecimal value) { return withDecimal(Operator.PLUS, value); }
  /**
   * Subtracts an integer constant from this. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> minus(long value) { return arithmetic(Operator.MINUS, term().type(), term(), coercedConstant(value)); }
  /**
   * Subtracts a constant with a fraction from this, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction. The result is null if this is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> minus(double value) { return withDecimal(Operator.MINUS, value); }
  /**
   * Subtracts a decimal constant from this, and gives an exact decimal. The result is null if this
   * is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> minus(BigDecimal value) { return withDecimal(Operator.MINUS, value); }
  /**
   * Multiplies this by an integer constant. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeWhole<D, J, T, WholeExpr<D, J, T>> times(long value) { return arithmetic(Operator.TIMES, term().type(), term(), coercedConstant(value)); }
  /**
   * Multiplies this by a constant with a fraction, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction. The result is null if this is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> times(double value) { return withDecimal(Operator.TIMES, value); }
  /**
   * Multiplies this by a decimal constant, and gives an exact decimal. The result is null if this
   * is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> times(BigDecimal value) { return withDecimal(Operator.TIMES, value); }
  // spotless:on

  private MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> withDecimal(
      Operator operator, Number value) {
    Term constant = TypeCoercion.constant(value, ColumnType.decimal(1, 0));
    return arithmetic(operator, constant.type(), term(), constant);
  }
}
