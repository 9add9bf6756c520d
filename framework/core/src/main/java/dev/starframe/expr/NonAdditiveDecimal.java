package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.DecimalDivision;
import dev.starframe.internal.term.DecimalTypes;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import java.math.BigDecimal;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/**
 * A decimal column that is marked {@code @NonAdditive}, such as a price. It has all methods of a
 * {@link DecimalExpr}, but its {@code sum} does not compile. The result of arithmetic is a {@code
 * DecimalExpr} again.
 *
 * <p>A product whose precision would exceed 38 may have a scale of 6 at most. With a larger scale
 * {@code times} throws {@link PipelineException}, so narrow its operands first.
 *
 * <pre>
 * {@literal @}Fact record Order(
 *     {@literal @}NonAdditive {@literal @}Decimal(precision = 9, scale = 2) BigDecimal price, int quantity) {}
 *
 * var revenue = sum(Order_.columns().price.times(Order_.columns().quantity));
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 */
public abstract sealed class NonAdditiveDecimal<D, J extends Lineage>
    extends NumberExpr<D, J, BigDecimal, DecimalExpr<D, J>> permits DecimalExpr {
  NonAdditiveDecimal(Term term) {
    super(term);
  }

  /**
   * Multiplies this by an integer expression of any size, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> times(NonAdditiveWhole<D, J, ?> count) {
    return times(count.toDecimal());
  }

  /**
   * Divides this by a decimal constant, and gives an exact decimal that is rounded half up to the
   * scale.
   *
   * @throws PipelineException at the call, if the scale is negative
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final DecimalExpr<D, J> dividedBy(BigDecimal value, int scale) {
    return new DecimalExpr<>(DecimalDivision.of(term(), constant(value), scale));
  }

  /**
   * Divides this by a decimal expression, and gives an exact decimal that is rounded half up to the
   * scale.
   *
   * @throws PipelineException at the call, if the scale is negative
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final DecimalExpr<D, J> dividedBy(Expr<D, J, BigDecimal> other, int scale) {
    return new DecimalExpr<>(DecimalDivision.of(term(), other.term(), scale));
  }

  // spotless:off
  /**
   * Adds a constant with a fraction, and gives an exact decimal. The constant is taken as the
   * digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> plus(double value) { return new DecimalExpr<>(ExactArithmetic.plus(term(), coercedConstant(value))); }
  /**
   * Subtracts a constant with a fraction from this, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> minus(double value) { return new DecimalExpr<>(ExactArithmetic.minus(term(), coercedConstant(value))); }
  /**
   * Multiplies this by a constant with a fraction, and gives an exact decimal. The constant is
   * taken as the digits that are written, not as its binary fraction.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final DecimalExpr<D, J> times(double value) { return new DecimalExpr<>(ExactArithmetic.times(term(), coercedConstant(value))); }
  /**
   * Divides this by a constant of any numeric type, and gives an exact decimal that is rounded half
   * up to the scale.
   *
   * @throws PipelineException if the scale is negative
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final DecimalExpr<D, J> dividedBy(Number value, int scale) { return new DecimalExpr<>(DecimalDivision.of(term(), coercedConstant(value), scale)); }

  /**
   * Adds a decimal expression to this {@code literal(...)}, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> plus(Expr<F, K, BigDecimal> other, At.Constant... at) { return new DecimalExpr<>(ExactArithmetic.plus(term(), other.term())); }
  /**
   * Subtracts a decimal expression from this {@code literal(...)}, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> minus(Expr<F, K, BigDecimal> other, At.Constant... at) { return new DecimalExpr<>(ExactArithmetic.minus(term(), other.term())); }
  /**
   * Multiplies this {@code literal(...)} by a decimal expression, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> times(Expr<F, K, BigDecimal> other, At.Constant... at) { return new DecimalExpr<>(ExactArithmetic.times(term(), other.term())); }
  /**
   * Adds an integer expression of any size, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> plus(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(term().type(), Operator.PLUS, other)); }
  /**
   * Subtracts an integer expression of any size from this, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> minus(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(term().type(), Operator.MINUS, other)); }
  /**
   * Multiplies this by an integer expression of any size, and gives an exact decimal.
   *
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> times(NonAdditiveWhole<F, K, ?> other, At.Mixed... at) { return new DecimalExpr<>(mixedArithmetic(term().type(), Operator.TIMES, other)); }
  /**
   * Divides this by an integer or decimal expression, and gives an exact decimal that is rounded
   * half up to the scale.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <F extends D, K extends J> DecimalExpr<F, K> dividedBy(Expr<F, K, ? extends Number> other, int scale, At.Mixed... at) { return new DecimalExpr<>(TypeCoercion.quotient(term(), other.term(), scale)); }
  // spotless:on

  /**
   * Rounds half up to this many digits after the point.
   *
   * @throws PipelineException at the call, if the number of digits is negative
   */
  public final DecimalExpr<D, J> round(int scale) {
    return new DecimalExpr<>(ExactArithmetic.round(term(), scale));
  }

  /** Returns the greatest whole number that is not above this. */
  public final DecimalExpr<D, J> floor() {
    return roundedToInteger("floor", functions::floor);
  }

  /** Returns the least whole number that is not below this. */
  public final DecimalExpr<D, J> ceil() {
    return roundedToInteger("ceil", functions::ceil);
  }

  /** Returns the number as text, with all digits of its type's scale and no exponent. */
  public final TextExpr<D, J> toText() {
    return apply("toText", ColumnType.TEXT, x -> DecimalTypes.plainText(x, term().type()));
  }

  private DecimalExpr<D, J> roundedToInteger(String name, UnaryOperator<Column> function) {
    ColumnType<?> from = term().type();
    ColumnType<BigDecimal> type =
        ColumnType.decimal(
            Math.min(DecimalTypes.MAX_PRECISION, from.precision() - from.scale() + 1), 0);
    return apply(name, type, x -> function.apply(x).cast(type.sparkType()));
  }

  // spotless:off
  /**
   * Adds a nullable integer or decimal expression, and gives an exact decimal. The result is null
   * if the other is null.
   *
   * @throws PipelineException if the other is a float or a double
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> plus(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a nullable expression of any numeric type from this, and gives an exact decimal. The
   * result is null if the other is null.
   *
   * @throws PipelineException if the other is a float or a double
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> minus(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Multiplies this by a nullable integer or decimal expression, and gives an exact decimal. The
   * result is null if the other is null.
   *
   * @throws PipelineException if the other is a float or a double
   * @throws BadValueException in a later action, if the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> times(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.TIMES, term().type(), term(), other.term()); }
  // spotless:on

}
