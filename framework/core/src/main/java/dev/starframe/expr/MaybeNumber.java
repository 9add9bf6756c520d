package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.function.UnaryOperator;

/**
 * A number that may be null. The result of arithmetic is null if an operand is. It has this
 * expression's type, which must be able to hold the other operand's values.
 *
 * <p>If only {@code a} is null in a row, {@code sum(a.plus(b))} would silently leave out that row's
 * {@code b}. Such a sum is refused with {@link PipelineException}. Call {@code orElse(0)} on each
 * part, or {@code anyway()} if you mean it.
 *
 * <pre>
 * {@literal @}Fact record Order(double amount, {@literal @}Nullable Double discount) {}
 *
 * var doubled = Order_.columns().discount.times(2).orElse(0);
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <E> the expression class of the non-null values
 * @param <R> the expression class of the non-null results of arithmetic
 */
public sealed class MaybeNumber<
        D, J extends Lineage, T, E extends Expr<D, J, T>, R extends Expr<D, J, T>>
    extends MaybeOf<D, J, T, E> permits MaybeWhole {
  MaybeNumber(Term term) {
    super(term);
  }

  // spotless:off
  /**
   * Adds a constant of any numeric type. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> plus(Number value) { return arithmetic(Operator.PLUS, term().type(), term(), coercedConstant(value)); }
  /**
   * Adds an expression of any numeric type. The result is null if either side is null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> plus(Operand<D, J, ? extends Number> other, Object... at) { return arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Adds an expression of the same value type. The result is null if either side is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> plus(ValueExpr<D, J, T, ?> other) { return arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Adds a nullable expression of the same value type. The result is null if either side is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> plus(MaybeOf<D, J, T, ? extends ValueExpr<D, J, T, ?>> other) { return arithmetic(Operator.PLUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a constant of any numeric type from this. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> minus(Number value) { return arithmetic(Operator.MINUS, term().type(), term(), coercedConstant(value)); }
  /**
   * Subtracts an expression of any numeric type from this. The result is null if either side is
   * null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> minus(Operand<D, J, ? extends Number> other, Object... at) { return arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Subtracts an expression of the same value type from this. The result is null if either side is
   * null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> minus(ValueExpr<D, J, T, ?> other) { return arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Subtracts a nullable expression of the same value type from this. The result is null if either
   * side is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> minus(MaybeOf<D, J, T, ? extends ValueExpr<D, J, T, ?>> other) { return arithmetic(Operator.MINUS, term().type(), term(), other.term()); }
  /**
   * Multiplies this by a constant of any numeric type. The result is null if this is null.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> times(Number value) { return arithmetic(Operator.TIMES, term().type(), term(), coercedConstant(value)); }
  /**
   * Multiplies this by an expression of any numeric type. The result is null if either side is
   * null.
   *
   * @throws PipelineException if this type cannot hold the other's values
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> times(Operand<D, J, ? extends Number> other, Object... at) { return arithmetic(Operator.TIMES, term().type(), term(), other.term()); }
  /**
   * Adds a constant. The result is null if this is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> plus(T value) { return arithmetic(Operator.PLUS, term().type(), term(), constant(value)); }
  /**
   * Subtracts a constant from this. The result is null if this is null.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final MaybeNumber<D, J, T, R, R> minus(T value) { return arithmetic(Operator.MINUS, term().type(), term(), constant(value)); }
  /**
   * Returns this number with the opposite sign.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final MaybeNumber<D, J, T, R, R> negated() { return unaryOperation(ExactArithmetic::negated); }
  /**
   * Returns the absolute value.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final MaybeNumber<D, J, T, R, R> abs() { return unaryOperation(ExactArithmetic::abs); }
  /**
   * Rounds half up to this many digits after the point.
   *
   * @throws PipelineException if the number of digits is negative
   */
  public final MaybeNumber<D, J, T, R, R> round(int scale) { return unaryOperation(x -> ExactArithmetic.round(x, scale)); }

  /**
   * Divides this by an integer or decimal expression, and gives an exact decimal that is rounded
   * half up to the scale. The result is null if either side is null.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> dividedBy(Operand<D, J, ? extends Number> other, int scale) { return quotient(term(), other.term(), scale); }
  /**
   * Divides this by a constant of any numeric type, and gives an exact decimal that is rounded half
   * up to the scale. The result is null if this is null.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> dividedBy(Number value, int scale) { return quotient(term(), TypeCoercion.constant(value, ColumnType.decimal(1, 0)), scale); }
  /**
   * Divides this by an expression of any numeric type, and gives a double. The result is null if
   * either side is null.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> dividedBy(Operand<D, J, ? extends Number> other) { return ratio(term(), other.term()); }
  /**
   * Divides this by a constant of any numeric type, and gives a double. The result is null if this
   * is null.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> dividedBy(Number value) { return ratio(term(), TypeCoercion.constant(value, ColumnType.DOUBLE)); }

  /** Returns whether this equals a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> is(Number value) { return compare(Operator.EQUALS, TypeCoercion.constantOrWider(value, term().type())); }
  /** Returns whether this equals an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> is(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.EQUALS, other.term()); }
  /** Returns whether this is less than a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> lessThan(Number value) { return compare(Operator.LESS, TypeCoercion.constantOrWider(value, term().type())); }
  /** Returns whether this is less than an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> lessThan(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.LESS, other.term()); }
  /** Returns whether this is less than or equal to a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> atMost(Number value) { return compare(Operator.AT_MOST, TypeCoercion.constantOrWider(value, term().type())); }
  /** Returns whether this is less than or equal to an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> atMost(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.AT_MOST, other.term()); }
  /** Returns whether this is greater than a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> greaterThan(Number value) { return compare(Operator.GREATER, TypeCoercion.constantOrWider(value, term().type())); }
  /** Returns whether this is greater than an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> greaterThan(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.GREATER, other.term()); }
  /** Returns whether this is greater than or equal to a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> atLeast(Number value) { return compare(Operator.AT_LEAST, TypeCoercion.constantOrWider(value, term().type())); }
  /** Returns whether this is greater than or equal to an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> atLeast(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.AT_LEAST, other.term()); }
  /** Returns whether this differs from a constant of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> isNot(Number value) { return is(value).not(); }
  /** Returns whether this differs from an expression of any numeric type. The result is null if either side is null. */
  public final MaybeBool<D, J> isNot(Operand<D, J, ? extends Number> other, At.Mixed... at) { return compare(Operator.EQUALS, other.term()).not(); }
  /** Returns whether this lies between two constants of any numeric type, both included. The result is null if this is null. */
  public final MaybeBool<D, J> between(Number least, Number greatest) { return atLeast(least).and(atMost(greatest)); }
  /** Returns whether this equals one of the constants, which may be of any numeric type. The result is null if this is null. */
  public final MaybeBool<D, J> in(Number first, Number... more) { return MaybeBool.where(Vector.of(term()), TypeCoercion.isIn(term(), Vector.of(more).prepend(first))); }

  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final MaybeNumber<D, J, T, R, R> plus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final MaybeNumber<D, J, T, R, R> minus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final MaybeNumber<D, J, T, R, R> times(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  // spotless:on

  @Override
  public final MaybeNumber<D, J, T, R, R> anyway() {
    return ExprFactory.maybe(marked(Operator.ANYWAY));
  }

  @SuppressWarnings(
      "TypeParameterUnusedInFormals") // Each caller states the class that goes with the model.
  static <M extends Maybe<?, ?, ?>> M arithmetic(
      Operator operator, ColumnType<?> model, Term a, Term b) {
    Term result =
        Predicates.wherePresent(Vector.of(a, b), TypeCoercion.arithmetic(operator, model, a, b));
    boolean mayDropAnOperand =
        operator != Operator.TIMES && !a.refs().isEmpty() && !b.refs().isEmpty();
    return ExprFactory.maybe(
        mayDropAnOperand ? FunctionCall.marker(Operator.IF_ALL_PRESENT, result) : result);
  }

  static <D, J extends Lineage>
      MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> quotient(
          Term a, Term b, int scale) {
    return new MaybeNumber<>(
        Predicates.wherePresent(Vector.of(a, b), TypeCoercion.quotient(a, b, scale)));
  }

  static <D, J extends Lineage>
      MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> ratio(
          Term a, Term b) {
    return new MaybeNumber<>(Predicates.wherePresent(Vector.of(a, b), ExactArithmetic.ratio(a, b)));
  }

  private MaybeNumber<D, J, T, R, R> unaryOperation(UnaryOperator<Term> function) {
    return ExprFactory.maybe(
        Predicates.wherePresent(
            Vector.of(term()),
            ValueTypes.like(term(), function.apply(ValueTypes.unwrapped(term())))));
  }
}
