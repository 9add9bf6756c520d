package dev.starframe.expr;

import dev.starframe.expr.Slot.Total;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Summary;
import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Casts;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Mixing;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/**
 * What can be computed of an {@link Aggregate}. A result is absent where an operand is, and a
 * comparison is then false. Sums, differences and products have the type of the left side, which
 * must hold the right one's values.
 *
 * <p>{@code count()} belongs to no frame, so each method takes the frame {@code <E, F>} from its
 * use.
 */
public abstract sealed class AggregateOperators<D, J extends Lineage, T, K> permits Aggregate {
  final Summary summary;

  AggregateOperators(Summary summary) {
    this.summary = summary;
  }

  // Arithmetic, as that of NumberExpr.
  // spotless:off
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> plus(Aggregate<E, F, ? extends Number, ? super L> other) { return computed(Arithmetic::plus, other.summary); }
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> minus(Aggregate<E, F, ? extends Number, ? super L> other) { return computed(Arithmetic::minus, other.summary); }
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, T, L> times(Aggregate<E, F, ? extends Number, ? super L> other) { return computed(Arithmetic::times, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(Number value) { return computed(Arithmetic::plus, fitted(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(Number value) { return computed(Arithmetic::minus, fitted(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> times(Number value) { return computed(Arithmetic::times, fitted(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> subtractedFrom(Number value) { return computed((a, b) -> Arithmetic.minus(b, a), fitted(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> negated() { return ofNumber(Arithmetic::negated); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> abs() { return ofNumber(Arithmetic::abs); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> round(int scale) { return ofNumber(x -> Arithmetic.round(x, scale)); }
  // spotless:on

  // With a scale a quotient is an exact decimal, rounded half up. Without one it is a double.
  // spotless:off
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, BigDecimal, L> dividedBy(Aggregate<E, F, ? extends Number, ? super L> other, int scale) { return ofNumbers(other.summary, (a, b) -> Mixing.quotient(a, b, scale)); }
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> dividedBy(Number value, int scale) { return ofNumbers(constant(value, ColumnType.decimal(1, 0)), (a, b) -> Mixing.quotient(a, b, scale)); }
  public final <E extends D, F extends J, L extends K> Aggregate<E, F, Double, L> dividedBy(Aggregate<E, F, ? extends Number, ? super L> other) { return ofNumbers(other.summary, Arithmetic::ratio); }
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> dividedBy(Number value) { return ofNumbers(constant(value, ColumnType.DOUBLE), Arithmetic::ratio); }
  // spotless:on

  // The same number in another type. A loss stops the run.
  // spotless:off
  public final <E extends D, F extends J> Aggregate<E, F, Integer, K> toInt() { return ofNumber(x -> Casts.exact(x, ColumnType.INT)); }
  public final <E extends D, F extends J> Aggregate<E, F, Long, K> toLong() { return ofNumber(x -> Casts.exact(x, ColumnType.LONG)); }
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> toDouble() { return ofNumber(x -> Casts.exact(x, ColumnType.DOUBLE)); }
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> toDecimal(int precision, int scale) { return ofNumber(x -> Casts.exact(x, ColumnType.decimal(precision, scale))); }
  // spotless:on

  // Comparisons with a value, a number of any type, or another aggregate.
  // spotless:off
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(T value) { return compared(Operator.EQUALS, like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(T value) { return compared(Operator.LESS, like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(T value) { return compared(Operator.AT_MOST, like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(T value) { return compared(Operator.GREATER, like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(T value) { return compared(Operator.AT_LEAST, like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Number value) { return compared(Operator.EQUALS, beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Number value) { return compared(Operator.LESS, beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Number value) { return compared(Operator.AT_MOST, beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Number value) { return compared(Operator.GREATER, beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Number value) { return compared(Operator.AT_LEAST, beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Aggregate<E, F, ?, ?> other) { return compared(Operator.EQUALS, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Aggregate<E, F, ?, ?> other) { return compared(Operator.LESS, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Aggregate<E, F, ?, ?> other) { return compared(Operator.AT_MOST, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Aggregate<E, F, ?, ?> other) { return compared(Operator.GREATER, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Aggregate<E, F, ?, ?> other) { return compared(Operator.AT_LEAST, other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(T value) { return differs(like(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Number value) { return differs(beside(value)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Aggregate<E, F, ?, ?> other) { return differs(other.summary); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isPresent() { return new Aggregate<>(Summary.of(Vector.of(summary), x -> Logic.isPresent(x.head()))); }
  // spotless:on

  // For conditions.
  // spotless:off
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> and(Aggregate<E, F, Boolean, ?> other) { return new Aggregate<>(Summary.of(Vector.of(holds(summary), holds(other.summary)), x -> Logic.and(x.head(), x.last()))); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> or(Aggregate<E, F, Boolean, ?> other) { return new Aggregate<>(Summary.of(Vector.of(holds(summary), holds(other.summary)), x -> Logic.or(x.head(), x.last()))); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> not() { return new Aggregate<>(Summary.of(Vector.of(holds(summary)), x -> Logic.not(x.head()))); }
  // spotless:on

  // With a frame's scalar.
  // spotless:off
  public final <E extends D, F extends J> Aggregate<E, F, T, K> plus(Expr<E, F, ? extends Number> scalar) { return computed(Arithmetic::plus, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> minus(Expr<E, F, ? extends Number> scalar) { return computed(Arithmetic::minus, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, T, K> times(Expr<E, F, ? extends Number> scalar) { return computed(Arithmetic::times, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, BigDecimal, K> dividedBy(Expr<E, F, ? extends Number> scalar, int scale) { return ofNumbers(same(scalar), (a, b) -> Mixing.quotient(a, b, scale)); }
  public final <E extends D, F extends J> Aggregate<E, F, Double, K> dividedBy(Expr<E, F, ? extends Number> scalar) { return ofNumbers(same(scalar), Arithmetic::ratio); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> is(Expr<E, F, ?> scalar) { return compared(Operator.EQUALS, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> lessThan(Expr<E, F, ?> scalar) { return compared(Operator.LESS, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atMost(Expr<E, F, ?> scalar) { return compared(Operator.AT_MOST, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> greaterThan(Expr<E, F, ?> scalar) { return compared(Operator.GREATER, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> atLeast(Expr<E, F, ?> scalar) { return compared(Operator.AT_LEAST, same(scalar)); }
  public final <E extends D, F extends J> Aggregate<E, F, Boolean, Total> isNot(Expr<E, F, ?> scalar) { return differs(same(scalar)); }
  // spotless:on

  /** The condition, false where it is absent. */
  static Summary holds(Summary condition) {
    if (!condition.value().type().equals(ColumnType.BOOLEAN)) {
      throw new PipelineException(
          "%s is %s, and no condition.".formatted(condition.value(), condition.value().type()));
    }
    return Summary.of(
        Vector.of(condition),
        x -> Logic.coalesce(x.head(), new Literal(false, ColumnType.BOOLEAN)));
  }

  final Summary like(T value) {
    return Summary.plain(Literal.like(value, summary.value().type()));
  }

  final Summary fitted(Number value) {
    return constant(value, summary.value().type());
  }

  /** A value that is the same in all rows. */
  private Summary same(Expr<?, ?, ?> scalar) {
    return Summary.of(Vector.of(summary), unused -> scalar.term());
  }

  private Summary beside(Number value) {
    return Summary.plain(Mixing.beside(value, summary.value().type()));
  }

  private static Summary constant(Number value, ColumnType<?> type) {
    return Summary.plain(Mixing.constant(value, type));
  }

  private <E, F extends Lineage> Aggregate<E, F, Boolean, Total> compared(
      Operator operator, Summary other) {
    return new Aggregate<>(
        holds(
            Summary.strict(
                Vector.of(summary, other), x -> Mixing.compare(operator, x.head(), x.last()))));
  }

  private <E, F extends Lineage> Aggregate<E, F, Boolean, Total> differs(Summary other) {
    return new Aggregate<>(
        holds(
            Summary.strict(
                Vector.of(summary, other),
                x -> Logic.not(Mixing.compare(Operator.EQUALS, x.head(), x.last())))));
  }

  private <E, F extends Lineage, L> Aggregate<E, F, T, L> computed(
      BinaryOperator<Term> operation, Summary other) {
    return ofNumbers(other, (a, b) -> operation.apply(a, Mixing.widened(b, a.type())));
  }

  private <E, F extends Lineage, U, L> Aggregate<E, F, U, L> ofNumbers(
      Summary other, BinaryOperator<Term> operation) {
    return new Aggregate<>(
        Summary.strict(Vector.of(number(), other), x -> operation.apply(x.head(), x.last())));
  }

  private <E, F extends Lineage, U> Aggregate<E, F, U, K> ofNumber(UnaryOperator<Term> function) {
    return new Aggregate<>(Summary.strict(Vector.of(number()), x -> function.apply(x.head())));
  }

  private Summary number() {
    if (!Mixing.isNumber(summary.value().type())) {
      throw new PipelineException(
          "%s is %s, and no number. Use map(...) for its functions."
              .formatted(summary.value(), summary.value().type()));
    }
    return summary;
  }
}
