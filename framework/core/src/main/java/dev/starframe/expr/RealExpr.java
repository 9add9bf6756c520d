package dev.starframe.expr;

import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Mixing;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** A float or double. As in Java, a result that is too large is infinite. */
public final class RealExpr<D, J extends Lineage, T> extends NumberExpr<D, J, T, RealExpr<D, J, T>>
    implements Summable<D, J, Double> {
  RealExpr(Term term) {
    super(term);
  }

  /** {@code this / value}. */
  public RealExpr<D, J, Double> dividedBy(T value) {
    return new RealExpr<>(Arithmetic.ratio(term(), constant(value)));
  }

  /** {@code this / other}. */
  public RealExpr<D, J, Double> dividedBy(NumberExpr<D, J, ?, ?> other) {
    return new RealExpr<>(Arithmetic.ratio(term(), other.term()));
  }

  // With a constant on the left, or a number of another type.
  // spotless:off
  public <F extends D, K extends J> RealExpr<F, K, Double> plus(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::plus, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> minus(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::minus, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> times(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::times, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> dividedBy(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(Arithmetic.ratio(term(), other.term())); }
  public RealExpr<D, J, Double> dividedBy(Number value) { return new RealExpr<>(Arithmetic.ratio(term(), Mixing.constant(value, ColumnType.DOUBLE))); }
  // spotless:on

  /** Rounded half up to so many decimals. */
  public RealExpr<D, J, T> round(int decimals) {
    return new RealExpr<>(Arithmetic.round(term(), decimals));
  }

  /** The greatest whole number that is not above this. */
  public RealExpr<D, J, Double> floor() {
    return apply(
        "floor",
        ColumnType.DOUBLE,
        x ->
            functions
                .when(functions.rint(x).gt(x), functions.rint(x).minus(1))
                .otherwise(functions.rint(x)));
  }

  /** The least whole number that is not below this. */
  public RealExpr<D, J, Double> ceil() {
    return apply(
        "ceil",
        ColumnType.DOUBLE,
        x ->
            functions
                .when(functions.rint(x).lt(x), functions.rint(x).plus(1))
                .otherwise(functions.rint(x)));
  }

  /** The digits, as Java prints them. */
  public TextExpr<D, J> toText() {
    return apply("toText", ColumnType.TEXT, x -> x.cast(DataTypes.StringType));
  }
}
