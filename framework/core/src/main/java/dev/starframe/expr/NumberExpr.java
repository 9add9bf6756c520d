package dev.starframe.expr;

import static dev.starframe.schema.ColumnType.DOUBLE;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.ExactCasts;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.TypesDiffer;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * A number that is never null: an integer, a decimal, a float or a double.
 *
 * <p>Arithmetic on integers and decimals is exact. An overflow, a cast that loses digits and a
 * division by zero fail the action with {@link BadValueException}, whether Spark's ANSI mode is on
 * or off. The mathematical functions, such as {@link #sqrt}, compute in doubles.
 *
 * <p>Numbers of different types compare by value. In arithmetic, an integer constant beside an
 * integer column takes the column's type, and the call throws {@link PipelineException} if that
 * type cannot hold it. A constant with a fraction makes the result a decimal, and a decimal widens
 * to hold the constant.
 *
 * <pre>{@code
 * var value = DeviceMeasurement_.in(facts).value;
 * facts.filter(value.times(DeviceModel_.in(facts).calibration).between(10, 50));
 * }</pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 * @param <E> the class of the results of arithmetic
 */
public abstract sealed class NumberExpr<D, J extends Lineage, T, E extends Expr<D, J, T>>
    extends OrderedExpr<D, J, T> implements Numeric<D, J, T>
    permits NonAdditiveWhole, NonAdditiveReal, NonAdditiveDecimal {
  NumberExpr(Term term) {
    super(term);
  }

  /**
   * Adds a constant.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E plus(T value) {
    return ExprFactory.expr(ExactArithmetic.plus(term(), constant(value)));
  }

  /**
   * Adds an expression of the same type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E plus(Expr<D, J, T> other) {
    return ExprFactory.expr(ExactArithmetic.plus(term(), other.term()));
  }

  /**
   * Subtracts a constant from this.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E minus(T value) {
    return ExprFactory.expr(ExactArithmetic.minus(term(), constant(value)));
  }

  /**
   * Subtracts an expression of the same type from this.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E minus(Expr<D, J, T> other) {
    return ExprFactory.expr(ExactArithmetic.minus(term(), other.term()));
  }

  /**
   * Multiplies this by a constant.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E times(T value) {
    return ExprFactory.expr(ExactArithmetic.times(term(), constant(value)));
  }

  /**
   * Multiplies this by an expression of the same type.
   *
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E times(Expr<D, J, T> other) {
    return ExprFactory.expr(ExactArithmetic.times(term(), other.term()));
  }

  // spotless:off
  /**
   * Adds an integer constant.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E plus(long value) { return ExprFactory.expr(ExactArithmetic.plus(term(), coercedConstant(value))); }
  /**
   * Subtracts an integer constant from this.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E minus(long value) { return ExprFactory.expr(ExactArithmetic.minus(term(), coercedConstant(value))); }
  /**
   * Multiplies this by an integer constant.
   *
   * @throws PipelineException if this type cannot hold the constant
   * @throws BadValueException in a later action, if an integer or a decimal overflows
   */
  public final E times(long value) { return ExprFactory.expr(ExactArithmetic.times(term(), coercedConstant(value))); }

  /** Returns whether this equals a constant of any numeric type. */
  public final BoolExpr<D, J> is(Number value) { return compare(Operator.EQUALS, comparisonConstant(value)); }
  /** Returns whether this is less than a constant of any numeric type. */
  public final BoolExpr<D, J> lessThan(Number value) { return compare(Operator.LESS, comparisonConstant(value)); }
  /** Returns whether this is less than or equal to a constant of any numeric type. */
  public final BoolExpr<D, J> atMost(Number value) { return compare(Operator.AT_MOST, comparisonConstant(value)); }
  /** Returns whether this is greater than a constant of any numeric type. */
  public final BoolExpr<D, J> greaterThan(Number value) { return compare(Operator.GREATER, comparisonConstant(value)); }
  /** Returns whether this is greater than or equal to a constant of any numeric type. */
  public final BoolExpr<D, J> atLeast(Number value) { return compare(Operator.AT_LEAST, comparisonConstant(value)); }
  /** Returns whether this differs from a constant of any numeric type. */
  public final BoolExpr<D, J> isNot(Number value) { return is(value).not(); }
  /** Returns whether this lies between two constants of any numeric type, both included. */
  public final BoolExpr<D, J> between(Number least, Number greatest) { return within(comparisonConstant(least), comparisonConstant(greatest)); }
  /** Returns whether this equals one of the constants, which may be of any numeric type. */
  public final BoolExpr<D, J> in(Number first, Number... more) { return inConstants(Vector.of(more).prepend(first)); }
  /** Returns whether this equals one of the collection's constants, which may be of any numeric type. */
  public final BoolExpr<D, J> in(Collection<? extends Number> values, At.Mixed... at) { return inConstants(Vector.ofAll(values)); }

  /** Returns whether this equals an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> is(Expr<F, K, ? extends Number> other, At.Mixed... at) { return compare(Operator.EQUALS, other.term()); }
  /** Returns whether this is less than an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> lessThan(Expr<F, K, ? extends Number> other, At.Mixed... at) { return compare(Operator.LESS, other.term()); }
  /** Returns whether this is less than or equal to an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> atMost(Expr<F, K, ? extends Number> other, At.Mixed... at) { return compare(Operator.AT_MOST, other.term()); }
  /** Returns whether this is greater than an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> greaterThan(Expr<F, K, ? extends Number> other, At.Mixed... at) { return compare(Operator.GREATER, other.term()); }
  /** Returns whether this is greater than or equal to an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> atLeast(Expr<F, K, ? extends Number> other, At.Mixed... at) { return compare(Operator.AT_LEAST, other.term()); }
  /** Returns whether this differs from an expression of any numeric type. */
  public final <F extends D, K extends J> BoolExpr<F, K> isNot(Expr<F, K, ? extends Number> other, At.Mixed... at) { return this.<F, K>compare(Operator.EQUALS, other.term()).not(); }
  /** Returns whether this lies between two expressions of any numeric type, both included. */
  public final <F extends D, K extends J> BoolExpr<F, K> between(Expr<F, K, ? extends Number> least, Expr<F, K, ? extends Number> greatest, At.Mixed... at) { return within(least.term(), greatest.term()); }

  /** Adds an aggregate to this {@code literal(...)}. The result is an aggregate of the other's type. */
  public final <F extends D, K extends J, U extends Number, L> Aggregate<F, K, U, L> plus(Aggregate<F, K, U, L> other) { return arithmeticWithAggregate(Operator.PLUS, other); }
  /** Subtracts an aggregate from this {@code literal(...)}. The result is an aggregate of the other's type. */
  public final <F extends D, K extends J, U extends Number, L> Aggregate<F, K, U, L> minus(Aggregate<F, K, U, L> other) { return arithmeticWithAggregate(Operator.MINUS, other); }
  /** Multiplies this {@code literal(...)} by an aggregate. The result is an aggregate of the other's type. */
  public final <F extends D, K extends J, U extends Number, L> Aggregate<F, K, U, L> times(Aggregate<F, K, U, L> other) { return arithmeticWithAggregate(Operator.TIMES, other); }
  // spotless:on

  /**
   * Multiplies this by a number of a value type. The result has that value type.
   *
   * @throws PipelineException at the call, if that type cannot hold this one's values
   * @throws BadValueException in a later action, if the result does not fit
   */
  public final <V, X extends Expr<D, J, ?>> QuantityExpr<D, J, V, X> times(
      NonAdditiveQuantity<D, J, V, X> other) {
    return new QuantityExpr<>(
        TypeCoercion.arithmetic(Operator.TIMES, other.term().type(), other.term(), term()));
  }

  /**
   * Returns this number with the opposite sign.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final E negated() {
    return ExprFactory.expr(ExactArithmetic.negated(term()));
  }

  /**
   * Returns the absolute value.
   *
   * @throws BadValueException in a later action, if an integer overflows
   */
  public final E abs() {
    return ExprFactory.expr(ExactArithmetic.abs(term()));
  }

  /**
   * Converts this to an int, without rounding.
   *
   * @throws BadValueException in a later action, if a value has a fraction or is out of range
   */
  public final WholeExpr<D, J, Integer> toInt() {
    return new WholeExpr<>(ExactCasts.exact(term(), ColumnType.INT));
  }

  /**
   * Converts this to a long, without rounding.
   *
   * @throws BadValueException in a later action, if a value has a fraction or is out of range
   */
  public final WholeExpr<D, J, Long> toLong() {
    return new WholeExpr<>(ExactCasts.exact(term(), ColumnType.LONG));
  }

  /**
   * Converts this to a double. A decimal becomes the nearest double.
   *
   * @throws BadValueException in a later action, if the magnitude of a long exceeds 2<sup>53</sup>,
   *     above which a double loses digits
   */
  public final RealExpr<D, J, Double> toDouble() {
    return new RealExpr<>(ExactCasts.exact(term(), DOUBLE));
  }

  /**
   * Converts this to a decimal of this size, without rounding.
   *
   * @throws PipelineException at the call, if there is no decimal of this size
   * @throws BadValueException in a later action, if a value does not fit
   */
  public final DecimalExpr<D, J> toDecimal(int precision, int scale) {
    return new DecimalExpr<>(ExactCasts.exact(term(), ColumnType.decimal(precision, scale)));
  }

  /** Returns the natural logarithm, or null unless this is positive. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> log() {
    return mathFunctionWithDomain("log", x -> x.gt(0), functions::log);
  }

  /** Returns the logarithm to base 10, or null unless this is positive. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> log10() {
    return mathFunctionWithDomain("log10", x -> x.gt(0), functions::log10);
  }

  /** Returns the natural logarithm of {@code 1 + this}, or null unless this is above -1. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> log1p() {
    return mathFunctionWithDomain("log1p", x -> x.gt(-1), functions::log1p);
  }

  /** Returns the square root, or null if this is negative. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> sqrt() {
    return mathFunctionWithDomain("sqrt", x -> x.geq(0), functions::sqrt);
  }

  /** Returns the arc sine, or null if this is outside -1 to 1. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> asin() {
    return mathFunctionWithDomain("asin", x -> x.between(-1, 1), functions::asin);
  }

  /** Returns the arc cosine, or null if this is outside -1 to 1. */
  public final MaybeOf<D, J, Double, RealExpr<D, J, Double>> acos() {
    return mathFunctionWithDomain("acos", x -> x.between(-1, 1), functions::acos);
  }

  /** Returns the cube root. */
  public final RealExpr<D, J, Double> cbrt() {
    return mathFunction("cbrt", functions::cbrt);
  }

  /** Returns <i>e</i> to the power of this number. */
  public final RealExpr<D, J, Double> exp() {
    return mathFunction("exp", functions::exp);
  }

  /** Returns the sine of this angle in radians. */
  public final RealExpr<D, J, Double> sin() {
    return mathFunction("sin", functions::sin);
  }

  /** Returns the cosine of this angle in radians. */
  public final RealExpr<D, J, Double> cos() {
    return mathFunction("cos", functions::cos);
  }

  /** Returns the tangent of this angle in radians. */
  public final RealExpr<D, J, Double> tan() {
    return mathFunction("tan", functions::tan);
  }

  /** Returns the arc tangent. */
  public final RealExpr<D, J, Double> atan() {
    return mathFunction("atan", functions::atan);
  }

  /** Raises this to a constant power, as {@link Math#pow} does. */
  public final RealExpr<D, J, Double> pow(double exponent) {
    return mathFunction("pow", x -> functions.pow(x, exponent));
  }

  /** Raises this to the power of another expression, as {@link Math#pow} does. */
  public final RealExpr<D, J, Double> pow(NumberExpr<D, J, ?, ?> exponent) {
    return new RealExpr<>(FunctionCall.of("pow", DOUBLE, term(), exponent.term(), functions::pow));
  }

  /** Returns the square root of the sum of both squares, as {@link Math#hypot} does. */
  public final RealExpr<D, J, Double> hypot(NumberExpr<D, J, ?, ?> other) {
    return new RealExpr<>(FunctionCall.of("hypot", DOUBLE, term(), other.term(), functions::hypot));
  }

  @Override
  public final E anyway() {
    return ExprFactory.expr(marked(Operator.ANYWAY));
  }

  @Override
  public final E disclosed() {
    return ExprFactory.expr(marked(Operator.DISCLOSED));
  }

  @Override
  public final <V extends Record> QuantityExpr<D, J, V, Expr<D, J, ? extends Number>> as(
      Class<V> valueType) {
    return new QuantityExpr<>(ValueTypes.as(valueType, term()));
  }

  // spotless:off
  /** Returns whether this equals a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> is(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.comparing(Operator.EQUALS, term(), other.term()); }
  /** Returns whether this is less than a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> lessThan(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.comparing(Operator.LESS, term(), other.term()); }
  /** Returns whether this is less than or equal to a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> atMost(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.comparing(Operator.AT_MOST, term(), other.term()); }
  /** Returns whether this is greater than a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> greaterThan(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.comparing(Operator.GREATER, term(), other.term()); }
  /** Returns whether this is greater than or equal to a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> atLeast(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.comparing(Operator.AT_LEAST, term(), other.term()); }
  /** Returns whether this differs from a nullable expression of any numeric type. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeBool<F, K> isNot(Maybe<F, K, ? extends Number> other, At.Mixed... at) { return MaybeBool.<F, K>comparing(Operator.EQUALS, term(), other.term()).not(); }
  /**
   * Divides this by a nullable integer or decimal expression, and gives an exact decimal that is
   * rounded half up to the scale. The result is null if the other is null.
   *
   * @throws PipelineException if the scale is negative, or an operand is a floating-point
   *     expression
   * @throws BadValueException in a later action, if the divisor is zero, or the result overflows
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, BigDecimal, DecimalExpr<F, K>, DecimalExpr<F, K>> dividedBy(Maybe<F, K, ? extends Number> other, int scale) { return MaybeNumber.quotient(term(), other.term(), scale); }
  /**
   * Divides this by a nullable expression of any numeric type, and gives a double. The result is
   * null if the other is null.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> dividedBy(Maybe<F, K, ? extends Number> other) { return MaybeNumber.ratio(term(), other.term()); }

  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final E plus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final E minus(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  /** Matches an operand of the wrong type or of another frame, so that the compiler reports {@link TypesDiffer} and does not list every overload. Correct the call, and do not catch the exception. */
  public final E times(Object other, Object... at) throws TypesDiffer { throw new TypesDiffer(); }
  // spotless:on

  private <F, K extends Lineage, U, L> Aggregate<F, K, U, L> arithmeticWithAggregate(
      Operator operator, Aggregate<F, K, U, L> other) {
    return new Aggregate<>(
        AggregateExpression.nullPropagating(
            Vector.of(other.expression),
            x ->
                TypeCoercion.arithmetic(
                    operator,
                    x.head().type(),
                    TypeCoercion.castToKind(term(), x.head().type().stored()),
                    ValueTypes.unwrapped(x.head()))));
  }

  private Literal comparisonConstant(Number value) {
    return TypeCoercion.constantOrWider(value, term().type());
  }

  private BoolExpr<D, J> inConstants(Seq<Number> values) {
    return new BoolExpr<>(TypeCoercion.isIn(term(), values));
  }

  /**
   * Applies the operator after converting this and a number of another type to the model's type.
   */
  final Term mixedArithmetic(ColumnType<?> model, Operator operator, Operand<?, ?, ?> other) {
    return TypeCoercion.arithmetic(operator, model, term(), other.term());
  }

  private RealExpr<D, J, Double> mathFunction(String name, UnaryOperator<Column> function) {
    return apply(name, DOUBLE, x -> function.apply(x.cast(DataTypes.DoubleType)));
  }

  private MaybeOf<D, J, Double, RealExpr<D, J, Double>> mathFunctionWithDomain(
      String name, UnaryOperator<Column> domain, UnaryOperator<Column> function) {
    return new MaybeOf<>(
        mathFunction(name, x -> functions.when(domain.apply(x), function.apply(x))).term());
  }
}
