package dev.starframe.expr;

import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Casts;
import dev.starframe.internal.term.Decimals;
import dev.starframe.internal.term.Mixing;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import java.math.BigDecimal;
import org.apache.spark.sql.types.DataTypes;

/** A byte, short, int or long. */
public final class WholeExpr<D, J extends Lineage, T>
    extends NumberExpr<D, J, T, WholeExpr<D, J, T>> implements Summable<D, J, Long> {
  WholeExpr(Term term) {
    super(term);
  }

  /** Java's {@code this / value}: rounded toward zero. */
  public WholeExpr<D, J, T> quotient(T value) {
    return new WholeExpr<>(Arithmetic.quotient(term(), constant(value)));
  }

  /** Java's {@code this / other}: rounded toward zero. */
  public WholeExpr<D, J, T> quotient(Expr<D, J, T> other) {
    return new WholeExpr<>(Arithmetic.quotient(term(), other.term()));
  }

  /** Java's {@code this % value}. */
  public WholeExpr<D, J, T> remainder(T value) {
    return new WholeExpr<>(Arithmetic.remainder(term(), constant(value)));
  }

  /** Java's {@code this % other}. */
  public WholeExpr<D, J, T> remainder(Expr<D, J, T> other) {
    return new WholeExpr<>(Arithmetic.remainder(term(), other.term()));
  }

  /** The quotient with its fraction, as a double. */
  public RealExpr<D, J, Double> dividedBy(NumberExpr<D, J, ?, ?> other) {
    return new RealExpr<>(Arithmetic.ratio(term(), other.term()));
  }

  /** The quotient with its fraction, as a double. */
  public RealExpr<D, J, Double> dividedBy(Number value) {
    return new RealExpr<>(Arithmetic.ratio(term(), Mixing.constant(value, ColumnType.DOUBLE)));
  }

  /** The exact quotient, rounded half up to the scale. */
  public DecimalExpr<D, J> dividedBy(Number value, int scale) {
    return toDecimal().dividedBy(value, scale);
  }

  /** The exact quotient by a whole number or a decimal, rounded half up to the scale. */
  public <F extends D, K extends J> DecimalExpr<F, K> dividedBy(
      Expr<F, K, ? extends Number> other, int scale) {
    return new DecimalExpr<>(Mixing.quotient(term(), other.term(), scale));
  }

  // With a constant on the left, or a number of another type. Two kinds of whole number make a
  // long.
  // spotless:off
  public <F extends D, K extends J> WholeExpr<F, K, T> plus(WholeExpr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(Arithmetic.plus(term(), other.term())); }
  public <F extends D, K extends J> WholeExpr<F, K, T> minus(WholeExpr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(Arithmetic.minus(term(), other.term())); }
  public <F extends D, K extends J> WholeExpr<F, K, T> times(WholeExpr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(Arithmetic.times(term(), other.term())); }
  public <F extends D, K extends J> WholeExpr<F, K, T> quotient(Expr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(Arithmetic.quotient(term(), other.term())); }
  public <F extends D, K extends J> WholeExpr<F, K, T> remainder(Expr<F, K, T> other, At.Constant... at) { return new WholeExpr<>(Arithmetic.remainder(term(), other.term())); }
  public <F extends D, K extends J> WholeExpr<F, K, Long> plus(WholeExpr<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixed(ColumnType.LONG, Arithmetic::plus, other)); }
  public <F extends D, K extends J> WholeExpr<F, K, Long> minus(WholeExpr<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixed(ColumnType.LONG, Arithmetic::minus, other)); }
  public <F extends D, K extends J> WholeExpr<F, K, Long> times(WholeExpr<F, K, ?> other, At.Mixed... at) { return new WholeExpr<>(mixed(ColumnType.LONG, Arithmetic::times, other)); }
  public <F extends D, K extends J> DecimalExpr<F, K> plus(DecimalExpr<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixed(other.term().type(), Arithmetic::plus, other)); }
  public <F extends D, K extends J> DecimalExpr<F, K> minus(DecimalExpr<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixed(other.term().type(), Arithmetic::minus, other)); }
  public <F extends D, K extends J> DecimalExpr<F, K> times(DecimalExpr<F, K> other, At.Mixed... at) { return new DecimalExpr<>(mixed(other.term().type(), Arithmetic::times, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> plus(RealExpr<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::plus, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> minus(RealExpr<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::minus, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> times(RealExpr<F, K, ?> other, At.Mixed... at) { return new RealExpr<>(mixed(ColumnType.DOUBLE, Arithmetic::times, other)); }
  public <F extends D, K extends J> RealExpr<F, K, Double> dividedBy(Expr<F, K, ? extends Number> other, At.Mixed... at) { return new RealExpr<>(Arithmetic.ratio(term(), other.term())); }
  public WholeExpr<D, J, T> quotient(long value) { return new WholeExpr<>(Arithmetic.quotient(term(), fitted(value))); }
  public WholeExpr<D, J, T> remainder(long value) { return new WholeExpr<>(Arithmetic.remainder(term(), fitted(value))); }
  // spotless:on

  // With a constant that has a fraction, the result is an exact decimal.
  // spotless:off
  public DecimalExpr<D, J> plus(double value) { return toDecimal().plus(value); }
  public DecimalExpr<D, J> minus(double value) { return toDecimal().minus(value); }
  public DecimalExpr<D, J> times(double value) { return toDecimal().times(value); }
  public DecimalExpr<D, J> plus(BigDecimal value) { return toDecimal().plus(value); }
  public DecimalExpr<D, J> minus(BigDecimal value) { return toDecimal().minus(value); }
  public DecimalExpr<D, J> times(BigDecimal value) { return toDecimal().times(value); }
  // spotless:on

  /** The same number as a decimal that holds every value of this type. */
  public DecimalExpr<D, J> toDecimal() {
    return new DecimalExpr<>(Casts.exact(term(), Decimals.holding(term().type())));
  }

  /** The digits. */
  public TextExpr<D, J> toText() {
    return apply("toText", ColumnType.TEXT, x -> x.cast(DataTypes.StringType));
  }
}
