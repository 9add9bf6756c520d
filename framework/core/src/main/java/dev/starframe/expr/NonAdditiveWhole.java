package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.DecimalTypes;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.ExactCasts;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import java.math.BigDecimal;
import org.apache.spark.sql.types.DataTypes;

/**
 * An integer column that is marked {@code @NonAdditive}. It has all methods of a {@link WholeExpr},
 * but its {@code sum} does not compile. The result of arithmetic can be summed again.
 *
 * <p>Arithmetic with a decimal gives a decimal, with a double a double, and with an integer of
 * another size a long.
 *
 * <pre>
 * {@literal @}Fact record Order({@literal @}NonAdditive long priceInCents, int quantity) {}
 *
 * var order = Order_.columns();
 * var revenue = sum(order.priceInCents.times(order.quantity));
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 */
public abstract sealed class NonAdditiveWhole<D, J extends Lineage, T>
    extends NumberExpr<D, J, T, WholeExpr<D, J, T>> permits WholeExpr {
  NonAdditiveWhole(Term term) {
    super(term);
  }

  /**
   * Divides this by a constant and rounds toward zero, as Java's {@code /} does.
   *
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final WholeExpr<D, J, T> quotient(T value) {
    return new WholeExpr<>(ExactArithmetic.quotient(term(), constant(value)));
  }

  /**
   * Divides this by an expression of the same type and rounds toward zero, as Java's {@code /}
   * does.
   *
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final WholeExpr<D, J, T> quotient(Expr<D, J, T> other) {
    return new WholeExpr<>(ExactArithmetic.quotient(term(), other.term()));
  }

  /**
   * Returns the remainder of dividing this by a constant, as Java's {@code %} does.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final WholeExpr<D, J, T> remainder(T value) {
    return new WholeExpr<>(ExactArithmetic.remainder(term(), constant(value)));
  }

  /**
   * Returns the remainder of dividing this by an expression of the same type, as Java's {@code %}
   * does.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final WholeExpr<D, J, T> remainder(Expr<D, J, T> other) {
    return new WholeExpr<>(ExactArithmetic.remainder(term(), other.term()));
  }

  /**
   * Divides this by an expression of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final RealExpr<D, J, Double> dividedBy(NumberExpr<D, J, ?, ?> other) {
    return new RealExpr<>(ExactArithmetic.ratio(term(), other.term()));
  }

  /**
   * Divides this by a constant of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final RealExpr<D, J, Double> dividedBy(Number value) {
    return new RealExpr<>(
        ExactArithmetic.ratio(term(), TypeCoercion.constant(value, ColumnType.DOUBLE)));
  }

  /**
   * Divides this by a constant of any numeric type, and gives an exact decimal that is rounded half
   * up to the scale.
   *
   * @throws PipelineException at the call, if the scale is negative
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final DecimalExpr<D, J> dividedBy(Number value, int scale) {
    return toDecimal().dividedBy(value, scale);
  }

  /**
   * Divides this by an integer or decimal expression, and gives an exact decimal that is rounded
   * half up to the scale.
   *
   * @throws PipelineException at the call, if the scale is negative, or an operand is a
   *     floating-point expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> dividedBy(
      Expr<F, K, ? extends Number> other, int scale) {
    return new DecimalExpr<>(TypeCoercion.quotient(term(), other.term(), scale));
  }

  // spotless:off
  /**
   * Adds an expression of the same type to this {@code literal(...)}.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, T> plus(NonAdditiveWhole<F, K, T> other, At.Constant... at) { return new WholeExpr<>(ExactArithmetic.plus(term(), other.term())); }
  /**
   * Subtracts an expression of the same type from this {@code literal(...)}.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, T> minus(NonAdditiveWhole<F, K, T> other, At.Constant... at) { return new WholeExpr<>(ExactArithmetic.minus(term(), other.term())); }
  /**
   * Multiplies this {@code literal(...)} by an expression of the same type.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, T> times(NonAdditiveWhole<F, K, T> other, At.Constant... at) { return new WholeExpr<>(ExactArithmetic.times(term(), other.term())); }
  /**
   * Divides this {@code literal(...)} by an expression of the same type and rounds toward zero, as
   * Java's {@code /} does.
   *
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, T> quotient(Expr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(ExactArithmetic.quotient(term(), other.term())); }
  /**
   * Returns the remainder of dividing this {@code literal(...)} by an expression of the same type,
   * as Java's {@code %} does.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <F extends D, K extends J> WholeExpr<F, K, T> remainder(Expr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(ExactArithmetic.remainder(term(), other.term())); }
  /**
   * Adds an integer expression of any size, and gives a long.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, Long> plus(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixedArithmetic(ColumnType.LONG, Operator.PLUS, other)); }
  /**
   * Subtracts an integer expression of any size from this, and gives a long.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, Long> minus(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixedArithmetic(ColumnType.LONG, Operator.MINUS, other)); }
  /**
   * Multiplies this by an integer expression of any size, and gives a long.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> WholeExpr<F, K, Long> times(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixedArithmetic(ColumnType.LONG, Operator.TIMES, other)); }
  /**
   * Adds a decimal expression, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> plus(NonAdditiveDecimal<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(other.term().type(), Operator.PLUS, other)); }
  /**
   * Subtracts a decimal expression from this, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> minus(NonAdditiveDecimal<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(other.term().type(), Operator.MINUS, other)); }
  /**
   * Multiplies this by a decimal expression, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> times(NonAdditiveDecimal<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(other.term().type(), Operator.TIMES, other)); }
  /** Adds a float or double expression, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> plus(NonAdditiveReal<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.PLUS, other)); }
  /** Subtracts a float or double expression from this, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> minus(NonAdditiveReal<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.MINUS, other)); }
  /** Multiplies this by a float or double expression, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> times(NonAdditiveReal<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.TIMES, other)); }
  /**
   * Divides this by an expression of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <F extends D, K extends J> RealExpr<F, K, Double> dividedBy(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(ExactArithmetic.ratio(term(), other.term())); }
  /**
   * Divides this by an integer constant and rounds toward zero, as Java's {@code /} does.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final WholeExpr<D, J, T> quotient(long value) { return new WholeExpr<>(ExactArithmetic.quotient(term(), coercedConstant(value))); }
  /**
   * Returns the remainder of dividing this by an integer constant, as Java's {@code %} does.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final WholeExpr<D, J, T> remainder(long value) { return new WholeExpr<>(ExactArithmetic.remainder(term(), coercedConstant(value))); }

  /**
   * Adds a constant with a fraction, and gives an exact decimal. The constant is taken as the
   * digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> plus(double value) { return toDecimal().plus(value); }
  /**
   * Subtracts a constant with a fraction from this, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> minus(double value) { return toDecimal().minus(value); }
  /**
   * Multiplies this by a constant with a fraction, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> times(double value) { return toDecimal().times(value); }
  /**
   * Adds a decimal constant, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> plus(BigDecimal value) { return toDecimal().plus(value); }
  /**
   * Subtracts a decimal constant from this, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> minus(BigDecimal value) { return toDecimal().minus(value); }
  /**
   * Multiplies this by a decimal constant, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> times(BigDecimal value) { return toDecimal().times(value); }
  // spotless:on

  /** Converts this to a decimal that holds every value of its type. */
  public final DecimalExpr<D, J> toDecimal() {
    return new DecimalExpr<>(ExactCasts.exact(term(), DecimalTypes.forIntegral(term().type())));
  }

  /** Returns the number's decimal digits as text. */
  public final TextExpr<D, J> toText() {
    return apply("toText", ColumnType.TEXT, x -> x.cast(DataTypes.StringType));
  }

  // spotless:off
  /**
   * Adds a nullable expression of the same type. The result is null if the other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, T, WholeExpr<F, K, T>> plus(Maybe<F, K, T> other) { return MaybeNumber.arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Adds a nullable decimal expression, and gives an exact decimal. The result is null if the other
   * is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> plus(Maybe<F, K, BigDecimal> other, Yields.MaybeDecimal... at) { return MaybeNumber.arithmetic(Operator.PLUS, other.term().type(), term(), other.term()); }
  /** Adds a nullable double expression, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> plus(Maybe<F, K, Double> other, Yields.MaybeReal... at) { return MaybeNumber.arithmetic(Operator.PLUS, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Adds a nullable integer expression of another size, and gives a long. The result is null if the
   * other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, Long, WholeExpr<F, K, Long>> plus(Maybe<F, K, ? extends Number> other, Yields... at) { return MaybeNumber.arithmetic(Operator.PLUS, ColumnType.LONG, term(), other.term()); }
  /**
   * Subtracts a nullable expression of the same type from this. The result is null if the other is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, T, WholeExpr<F, K, T>> minus(Maybe<F, K, T> other) { return MaybeNumber.arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a nullable decimal expression from this, and gives an exact decimal. The result is
   * null if the other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> minus(Maybe<F, K, BigDecimal> other, Yields.MaybeDecimal... at) { return MaybeNumber.arithmetic(Operator.MINUS, other.term().type(), term(), other.term()); }
  /** Subtracts a nullable double expression from this, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> minus(Maybe<F, K, Double> other, Yields.MaybeReal... at) { return MaybeNumber.arithmetic(Operator.MINUS, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Subtracts a nullable integer expression of another size from this, and gives a long. The result
   * is null if the other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, Long, WholeExpr<F, K, Long>> minus(Maybe<F, K, ? extends Number> other, Yields... at) { return MaybeNumber.arithmetic(Operator.MINUS, ColumnType.LONG, term(), other.term()); }
  /**
   * Multiplies this by a nullable expression of the same type. The result is null if the other is
   * null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, T, WholeExpr<F, K, T>> times(Maybe<F, K, T> other) { return MaybeNumber.arithmetic(Operator.TIMES, term().type(), term(), other.term()); }
  /**
   * Multiplies this by a nullable decimal expression, and gives an exact decimal. The result is
   * null if the other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> times(Maybe<F, K, BigDecimal> other, Yields.MaybeDecimal... at) { return MaybeNumber.arithmetic(Operator.TIMES, other.term().type(), term(), other.term()); }
  /** Multiplies this by a nullable double expression, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> times(Maybe<F, K, Double> other, Yields.MaybeReal... at) { return MaybeNumber.arithmetic(Operator.TIMES, ColumnType.DOUBLE, term(), other.term()); }
  /**
   * Multiplies this by a nullable integer expression of another size, and gives a long. The result
   * is null if the other is null.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeWhole<F, K, Long, WholeExpr<F, K, Long>> times(Maybe<F, K, ? extends Number> other, Yields... at) { return MaybeNumber.arithmetic(Operator.TIMES, ColumnType.LONG, term(), other.term()); }
  // spotless:on

}
