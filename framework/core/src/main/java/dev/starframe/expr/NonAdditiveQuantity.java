package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;

/**
 * A column of a numeric value type that is marked {@code @NonAdditive}. It has all methods of a
 * {@link QuantityExpr}, but its {@code sum} does not compile. The result of arithmetic is a {@code
 * QuantityExpr} again.
 *
 * <pre>
 * record Yen(long value) {}
 *
 * {@literal @}Fact record Order({@literal @}NonAdditive Yen price, int quantity) {}
 *
 * var revenue = sum(Order_.columns().price.times(Order_.columns().quantity));
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <V> the value type
 * @param <E> the expression class of the value type's component
 */
public abstract sealed class NonAdditiveQuantity<D, J extends Lineage, V, E extends Expr<D, J, ?>>
    extends ValueExpr<D, J, V, E> implements Numeric<D, J, V> permits QuantityExpr {
  NonAdditiveQuantity(Term term) {
    super(term);
  }

  // spotless:off
  /**
   * Adds a constant of the same value type, and keeps the value type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> plus(V value) { return arithmetic(Operator.PLUS, constant(value)); }
  /**
   * Adds an expression of the same value type, and keeps the value type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> plus(Expr<D, J, V> other) { return arithmetic(Operator.PLUS, other.term()); }
  /**
   * Adds a nullable expression of the same value type, and keeps the value type. The result is null
   * if the other is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, V, QuantityExpr<D, J, V, E>, QuantityExpr<D, J, V, E>> plus(Maybe<D, J, V> other) { return MaybeNumber.arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a constant of the same value type from this, and keeps the value type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> minus(V value) { return arithmetic(Operator.MINUS, constant(value)); }
  /**
   * Subtracts an expression of the same value type from this, and keeps the value type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> minus(Expr<D, J, V> other) { return arithmetic(Operator.MINUS, other.term()); }
  /**
   * Subtracts a nullable expression of the same value type from this, and keeps the value type. The
   * result is null if the other is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, V, QuantityExpr<D, J, V, E>, QuantityExpr<D, J, V, E>> minus(Maybe<D, J, V> other) { return MaybeNumber.arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Multiplies this by a constant of any numeric type, and keeps the value type.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> times(Number value) { return arithmetic(Operator.TIMES, TypeCoercion.constantOrWider(value, term().type().stored())); }
  /**
   * Multiplies this by an expression of any numeric type, and keeps the value type.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final QuantityExpr<D, J, V, E> times(Expr<D, J, ? extends Number> other) { return arithmetic(Operator.TIMES, other.term()); }
  /**
   * Multiplies this by a nullable expression of any numeric type, and keeps the value type. The
   * result is null if the other is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, V, QuantityExpr<D, J, V, E>, QuantityExpr<D, J, V, E>> times(Maybe<D, J, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.TIMES, term().type(), term(), other.term()); }

  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final QuantityExpr<D, J, V, E> plus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final QuantityExpr<D, J, V, E> minus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final QuantityExpr<D, J, V, E> times(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  // spotless:on

  /**
   * Divides this by a plain number, rounds half up to the scale, and keeps the value type. For a
   * value type of an integer, pass a scale of 0.
   *
   * @throws PipelineException at the call, if the scale is negative, or an operand is a float or a
   *     double
   * @throws BadValueException in a later action, if the divisor is zero, or the result does not fit
   */
  public final QuantityExpr<D, J, V, E> dividedBy(Expr<D, J, ? extends Number> other, int scale) {
    return withValueType(TypeCoercion.quotient(term(), other.term(), scale));
  }

  /**
   * Divides this by a constant, rounds half up to the scale, and keeps the value type. For a value
   * type of an integer, pass a scale of 0.
   *
   * @throws PipelineException at the call, if the scale is negative, or this is a float or a double
   * @throws BadValueException in a later action, if the divisor is zero, or the result does not fit
   */
  public final QuantityExpr<D, J, V, E> dividedBy(Number value, int scale) {
    return withValueType(
        TypeCoercion.quotient(
            term(), TypeCoercion.constant(value, ColumnType.decimal(1, 0)), scale));
  }

  /**
   * Returns this number with the opposite sign.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final QuantityExpr<D, J, V, E> negated() {
    return withValueType(ExactArithmetic.negated(value().term()));
  }

  /**
   * Returns the absolute value.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final QuantityExpr<D, J, V, E> abs() {
    return withValueType(ExactArithmetic.abs(value().term()));
  }

  /**
   * Rounds half up to this many digits after the point.
   *
   * @throws PipelineException at the call, if the number of digits is negative
   */
  public final QuantityExpr<D, J, V, E> round(int scale) {
    return withValueType(ExactArithmetic.round(value().term(), scale));
  }

  @Override
  public final QuantityExpr<D, J, V, E> anyway() {
    return ExprFactory.expr(marked(Operator.ANYWAY));
  }

  @Override
  public final QuantityExpr<D, J, V, E> disclosed() {
    return ExprFactory.expr(marked(Operator.DISCLOSED));
  }

  private QuantityExpr<D, J, V, E> arithmetic(Operator operator, Term other) {
    return new QuantityExpr<>(TypeCoercion.arithmetic(operator, term().type(), term(), other));
  }

  private QuantityExpr<D, J, V, E> withValueType(Term result) {
    return new QuantityExpr<>(ValueTypes.like(term(), result));
  }
}
