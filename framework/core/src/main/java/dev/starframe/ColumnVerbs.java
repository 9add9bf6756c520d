package dev.starframe;

import dev.starframe.expr.AnyAggregate;
import dev.starframe.expr.BoolExpr;
import dev.starframe.expr.DateExpr;
import dev.starframe.expr.DateTimeExpr;
import dev.starframe.expr.DecimalExpr;
import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.InstantExpr;
import dev.starframe.expr.ListExpr;
import dev.starframe.expr.MapExpr;
import dev.starframe.expr.MaybeNumber;
import dev.starframe.expr.MaybeOf;
import dev.starframe.expr.MaybeWhole;
import dev.starframe.expr.Operand;
import dev.starframe.expr.QuantityExpr;
import dev.starframe.expr.RealExpr;
import dev.starframe.expr.Slot;
import dev.starframe.expr.TextExpr;
import dev.starframe.expr.ValueExpr;
import dev.starframe.expr.WholeExpr;
import dev.starframe.expr.Yields;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.plan.Explode;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.NotAFrame;
import dev.starframe.lineage.Unfinished;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.Period;

/**
 * The methods of an {@link AnnotatedDataFrame} for scalar subqueries, derived columns and {@code
 * explode}. Call them on a frame; there is no need to name this class.
 *
 * <pre>{@code
 * var reading = DeviceMeasurement_.in(facts);
 * var mean = facts.scalar(facts, average(reading.value).orElse(0));
 * var high = facts.filter(reading.value.greaterThan(mean));
 * }</pre>
 *
 * <p>{@code scalar} and {@code column} have an overload for each class of expression, so that the
 * result has the methods of its type. A last parameter {@code at} only tells the overloads apart.
 * Pass nothing for it.
 *
 * @param <D> the record of the root dataset
 * @param <J> the datasets that are joined to the root
 */
public abstract sealed class ColumnVerbs<D, J extends Lineage> extends ExprInternals.FrameScope
    permits JoinVerbs {
  final FrameState<D> frame;

  ColumnVerbs(FrameState<D> frame) {
    super(frame.plan());
    this.frame = frame;
  }

  /**
   * Returns a scalar subquery: one aggregate over all of {@code rows}, as a value for the
   * expressions of this frame. It is computed in the action that needs it, and adds no column. If
   * the aggregate would be null for no rows, another overload returns a {@link MaybeOf}.
   *
   * @param at only selects the overload. Pass nothing
   * @throws DoubleCountingException if the aggregate would add up values that a join has repeated
   * @throws PipelineException if {@code rows} is a micro-batch without {@code perBatch()}
   */
  public final <E, K extends Lineage, T> Expr<D, J, T> scalar(
      AnnotatedDataFrame<E, K> rows,
      AnyAggregate<E, K, T, ? super Slot.Total> aggregate,
      Yields.Value... at) {
    return ExprInternals.exprOf(column(rows, aggregate));
  }

  // spotless:off
  /** Returns a scalar subquery: one decimal aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> DecimalExpr<D, J> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, BigDecimal, ? super Slot.Total> aggregate, Yields.Decimal... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one long aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> WholeExpr<D, J, Long> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Long, ? super Slot.Total> aggregate, Yields.Whole... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one double aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> RealExpr<D, J, Double> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Double, ? super Slot.Total> aggregate, Yields.Real... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one int aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> WholeExpr<D, J, Integer> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Integer, ? super Slot.Total> aggregate, Yields.Int... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one text aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> TextExpr<D, J> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, String, ? super Slot.Total> aggregate, Yields.Text... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one date aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> DateExpr<D, J> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, LocalDate, ? super Slot.Total> aggregate, Yields.Day... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one instant aggregate over all of {@code rows}, as a value for the expressions of this frame. */
  public final <E, K extends Lineage> InstantExpr<D, J> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Instant, ? super Slot.Total> aggregate, Yields.Time... at) { return ExprInternals.exprOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one decimal aggregate over all of {@code rows}, as an optional value for the expressions of this frame. It is null if there is nothing to aggregate. */
  public final <E, K extends Lineage> MaybeNumber<D, J, BigDecimal, DecimalExpr<D, J>, DecimalExpr<D, J>> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, BigDecimal, ?> aggregate, Yields.MaybeDecimal... at) { return ExprInternals.maybeOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one long aggregate over all of {@code rows}, as an optional value for the expressions of this frame. It is null if there is nothing to aggregate. */
  public final <E, K extends Lineage> MaybeWhole<D, J, Long, WholeExpr<D, J, Long>> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Long, ?> aggregate, Yields.MaybeWhole... at) { return ExprInternals.maybeOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one double aggregate over all of {@code rows}, as an optional value for the expressions of this frame. It is null if there is nothing to aggregate. */
  public final <E, K extends Lineage> MaybeNumber<D, J, Double, RealExpr<D, J, Double>, RealExpr<D, J, Double>> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, Double, ?> aggregate, Yields.MaybeReal... at) { return ExprInternals.maybeOf(column(rows, aggregate)); }
  /** Returns a scalar subquery: one aggregate over all of {@code rows}, as an optional value for the expressions of this frame. It is null if there is nothing to aggregate. */
  public final <E, K extends Lineage, T> MaybeOf<D, J, T, Expr<D, J, T>> scalar(AnnotatedDataFrame<E, K> rows, AnyAggregate<E, K, T, ?> aggregate, Yields... at) { return ExprInternals.maybeOf(column(rows, aggregate)); }
  /** Turns a mistake into a readable compile error: {@code rows} is not a frame yet. The result type names the missing call, such as {@code on} or {@code read}. */
  public final <S> NotAFrame<S> scalar(Unfinished<S> rows, AnyAggregate<?, ?, ?, ?> aggregate, Object... at) { return NotAFrame.of(rows); }
  // spotless:on

  /**
   * Returns a derived column of an earlier frame as an expression of this frame, which has more
   * joins.
   *
   * @throws PipelineException if it is not a derived column of this frame, or if a join may have
   *     made it null. In that case use {@link Derived#in}
   */
  public final <T> Expr<D, J, T> column(Expr<?, ?, T> derived) {
    return carryOver(derived);
  }

  // spotless:off
  /**
   * Returns a derived boolean column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final BoolExpr<D, J> column(BoolExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived text column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final TextExpr<D, J> column(TextExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived decimal column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final DecimalExpr<D, J> column(DecimalExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived date column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final DateExpr<D, J> column(DateExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived local date-time column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final DateTimeExpr<D, J> column(DateTimeExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived instant column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final InstantExpr<D, J> column(InstantExpr<?, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived whole-number column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final <T> WholeExpr<D, J, T> column(WholeExpr<?, ?, T> derived) { return carryOver(derived); }
  /**
   * Returns a derived floating-point column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final <T> RealExpr<D, J, T> column(RealExpr<?, ?, T> derived) { return carryOver(derived); }
  /**
   * Returns a derived numeric value-type column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final <V> QuantityExpr<D, J, V, Expr<D, J, ? extends Number>> column(QuantityExpr<?, ?, V, ?> derived) { return carryOver(derived); }
  /**
   * Returns a derived value-type column of an earlier frame as an expression of this one.
   *
   * @throws PipelineException if this frame lacks it, or a join may have made it null
   */
  public final <V> ValueExpr<D, J, V, ?> column(ValueExpr<?, ?, V, ?> derived) { return this.<ValueExpr<D, J, V, ?>>carryOver(derived); }
  // spotless:on

  /**
   * Repeats each row once for each element of its list, and adds the element as a column. A row
   * whose list is empty is dropped. A null element fails a later action.
   *
   * @throws PipelineException if the frame already has a column of that name
   */
  public final <T, E extends Expr<D, J, T>> Derived<D, J, T, E> explode(
      String name, ListExpr<D, J, T, E> list) {
    ColumnRef element = frame.newElementColumn(name, ExprInternals.term(list), 0);
    return derived(
        element,
        frame.exploded(Explode.Kind.INNER, ExprInternals.term(list), Vector.of(element)),
        ExprInternals.<E>exprOf(element));
  }

  /**
   * Repeats each row once for each element of its list, and adds the element as an optional column.
   * A row whose list is empty is kept once, with null in that column.
   *
   * @throws PipelineException if the frame already has a column of that name
   */
  public final <T, E extends Expr<D, J, T>> Derived<D, J, T, MaybeOf<D, J, T, E>> explodeOuter(
      String name, ListExpr<D, J, T, E> list) {
    ColumnRef element = frame.newElementColumn(name, ExprInternals.term(list), 0);
    return derived(
        element,
        frame.exploded(Explode.Kind.OUTER, ExprInternals.term(list), Vector.of(element)),
        ExprInternals.<MaybeOf<D, J, T, E>>maybeOf(element));
  }

  /**
   * Repeats each row once for each entry of its map, and adds the key and the value as columns. A
   * row whose map is empty is dropped. A null value fails a later action.
   *
   * @throws PipelineException if the two names are alike, or the frame already has a column of
   *     either name
   */
  public final <K, V, E extends Expr<D, J, V>> Entries<D, J, K, V, E> explode(
      String keyName, String valueName, MapExpr<D, J, K, V, E> map) {
    ColumnRef key = frame.newElementColumn(keyName, ExprInternals.term(map), 0);
    ColumnRef value = frame.newElementColumn(valueName, ExprInternals.term(map), 1);
    Seq<ColumnRef> both = Vector.of(key, value);
    return new Entries<>(
        new AnnotatedDataFrame<>(
            frame.adding(both, frame.exploded(Explode.Kind.INNER, ExprInternals.term(map), both))),
        ExprInternals.exprOf(key),
        ExprInternals.exprOf(value));
  }

  /**
   * Adds a column with the value of the row whose date lies one period earlier, or null if there is
   * no such row. Unlike {@code lag}, it is right if periods are missing. A later action throws a
   * {@link DuplicateKeyException} if two rows have the same date and groups.
   *
   * <pre>{@code
   * var lastYear = totals.withEarlier("last_year", total.revenue, total.month, Period.ofYears(1), total.segment);
   * }</pre>
   *
   * @param groups the values in which the earlier row must be equal
   * @throws PipelineException if the period is not positive, or the frame already has a column of
   *     that name
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final <T, E extends Expr<D, J, T>> Derived<D, J, T, MaybeOf<D, J, T, E>> withEarlier(
      String name, E value, Expr<D, J, LocalDate> date, Period period, Operand<D, J, ?>... groups) {
    return earlier(name, ExprInternals.term(value), date, period, Vector.of(groups));
  }

  /**
   * Adds a column with the nullable value of the row whose date lies one period earlier. It is
   * otherwise like the form for a value that is never null.
   *
   * @throws PipelineException if the period is not positive, or the frame already has a column of
   *     that name
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final <T, E extends Expr<D, J, T>> Derived<D, J, T, MaybeOf<D, J, T, E>> withEarlier(
      String name,
      MaybeOf<D, J, T, E> value,
      Expr<D, J, LocalDate> date,
      Period period,
      Operand<D, J, ?>... groups) {
    return earlier(name, ExprInternals.term(value), date, period, Vector.of(groups));
  }

  private <T, E extends Expr<D, J, T>> Derived<D, J, T, MaybeOf<D, J, T, E>> earlier(
      String name,
      Term value,
      Expr<D, J, LocalDate> date,
      Period period,
      Seq<Operand<D, J, ?>> groups) {
    ColumnRef column = frame.column(name, value.type(), value);
    return new Derived<>(
        new AnnotatedDataFrame<>(
            new EarlierPeriod(ExprInternals.term(date), period, groups.map(ExprInternals::term))
                .addTo(frame, column, value)),
        ExprInternals.<MaybeOf<D, J, T, E>>maybeOf(column));
  }

  final <T, O extends Operand<D, J, T>> Derived<D, J, T, O> derived(
      ColumnRef column, Plan next, O operand) {
    return new Derived<>(new AnnotatedDataFrame<>(frame.adding(Vector.of(column), next)), operand);
  }

  @SuppressWarnings("TypeParameterUnusedInFormals") // Each caller states the class of its argument.
  private <E extends Expr<D, J, ?>> E carryOver(Expr<?, ?, ?> derived) {
    if (!(ExprInternals.term(derived) instanceof ColumnRef column
        && column.origin().label().isEmpty())) {
      throw new PipelineException(
          derived + " is no derived column. Look its datasets up again in this frame.");
    }
    if (JoinPlans.mayBeNullPadded(frame.plan(), column)) {
      throw new PipelineException(
          "A join may have left %s absent. Take it as a Maybe, with in(...) of the result of withColumn(...)."
              .formatted(column));
    }
    return ExprInternals.exprOf(frame.validate(column));
  }

  private static ColumnRef column(
      AnnotatedDataFrame<?, ?> rows, AnyAggregate<?, ?, ?, ?> aggregate) {
    return rows.frame.scalar(ExprInternals.summary(aggregate));
  }
}
