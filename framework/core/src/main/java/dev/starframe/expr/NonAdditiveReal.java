package dev.starframe.expr;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.ExactArithmetic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.TypeCoercion;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * A float or double column that is marked {@code @NonAdditive}. It has all methods of a {@link
 * RealExpr}, but its {@code sum} does not compile. The result of arithmetic is a {@code RealExpr}
 * again.
 *
 * <pre>
 * {@literal @}Fact record Trip({@literal @}NonAdditive double speed, double hours) {}
 *
 * var distance = sum(Trip_.columns().speed.times(Trip_.columns().hours));
 * </pre>
 *
 * @param <D> the frame's root dataset
 * @param <J> the datasets that are joined to the frame
 * @param <T> the Java type of the values
 */
public abstract sealed class NonAdditiveReal<D, J extends Lineage, T>
    extends NumberExpr<D, J, T, RealExpr<D, J, T>> permits RealExpr {
  NonAdditiveReal(Term term) {
    super(term);
  }

  /**
   * Divides this by a constant, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final RealExpr<D, J, Double> dividedBy(T value) {
    return new RealExpr<>(ExactArithmetic.ratio(term(), constant(value)));
  }

  /**
   * Divides this by an expression of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final RealExpr<D, J, Double> dividedBy(NumberExpr<D, J, ?, ?> other) {
    return new RealExpr<>(ExactArithmetic.ratio(term(), other.term()));
  }

  // spotless:off
  /** Adds an expression of any numeric type, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> plus(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.PLUS, other)); }
  /** Subtracts an expression of any numeric type from this, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> minus(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.MINUS, other)); }
  /** Multiplies this by an expression of any numeric type, and gives a double. */
  public final <F extends D, K extends J> RealExpr<F, K, Double> times(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixedArithmetic(ColumnType.DOUBLE, Operator.TIMES, other)); }
  /**
   * Divides this by an expression of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final <F extends D, K extends J> RealExpr<F, K, Double> dividedBy(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(ExactArithmetic.ratio(term(), other.term())); }
  /**
   * Divides this by a constant of any numeric type, and gives a double.
   *
   * @throws BadValueException in a later action, if the divisor is zero
   */
  public final RealExpr<D, J, Double> dividedBy(Number value) { return new RealExpr<>(ExactArithmetic.ratio(term(), TypeCoercion.constant(value, ColumnType.DOUBLE))); }
  // spotless:on

  /**
   * Rounds half up to this many digits after the point.
   *
   * @throws PipelineException at the call, if the number of digits is negative
   */
  public final RealExpr<D, J, T> round(int decimals) {
    return new RealExpr<>(ExactArithmetic.round(term(), decimals));
  }

  /** Returns the greatest whole number that is not above this. */
  public final RealExpr<D, J, Double> floor() {
    return apply(
        "floor",
        ColumnType.DOUBLE,
        x ->
            functions
                .when(functions.rint(x).gt(x), functions.rint(x).minus(1))
                .otherwise(functions.rint(x)));
  }

  /** Returns the least whole number that is not below this. */
  public final RealExpr<D, J, Double> ceil() {
    return apply(
        "ceil",
        ColumnType.DOUBLE,
        x ->
            functions
                .when(functions.rint(x).lt(x), functions.rint(x).plus(1))
                .otherwise(functions.rint(x)));
  }

  /** Returns the number as text, as Java prints it. */
  public final TextExpr<D, J> toText() {
    return apply("toText", ColumnType.TEXT, x -> x.cast(DataTypes.StringType));
  }

  // spotless:off
  /** Adds a nullable expression of any numeric type, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> plus(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.PLUS, ColumnType.DOUBLE, term(), other.term()); }
  /** Subtracts a nullable expression of any numeric type from this, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> minus(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.MINUS, ColumnType.DOUBLE, term(), other.term()); }
  /** Multiplies this by a nullable expression of any numeric type, and gives a double. The result is null if the other is null. */
  public final <F extends D, K extends J> MaybeNumber<F, K, Double, RealExpr<F, K, Double>, RealExpr<F, K, Double>> times(Maybe<F, K, ? extends Number> other) { return MaybeNumber.arithmetic(Operator.TIMES, ColumnType.DOUBLE, term(), other.term()); }
  // spotless:on

}
