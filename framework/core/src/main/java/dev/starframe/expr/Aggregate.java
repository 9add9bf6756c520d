package dev.starframe.expr;

import dev.starframe.internal.plan.Reduction;
import dev.starframe.internal.plan.Summary;
import dev.starframe.internal.term.Logic;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import io.vavr.collection.Vector;
import java.util.function.Function;

/**
 * A value computed from the rows of a group: one of the {@link Aggregates}, or an expression over
 * several.
 *
 * @param <K> when it has a value: {@link Slot.Total}, {@link Slot.TotalOfRows} or {@link
 *     Slot.MaybeTotal}
 */
public final class Aggregate<D, J extends Lineage, T, K> extends AggregateOperators<D, J, T, K>
    implements Output<D, J, T, K> {
  Aggregate(Summary summary) {
    super(summary);
  }

  Aggregate(Reduction reduction) {
    this(Summary.of(reduction));
  }

  /**
   * Where a join repeats an operand's rows, counts each of them once in its group. It holds for all
   * aggregates in this.
   */
  public Aggregate<D, J, T, K> perKey() {
    return new Aggregate<>(summary.withEach(part -> part.counted(Reduction.Counting.PER_KEY)));
  }

  /**
   * Where a join repeats an operand's rows, counts them once for each joined row. It holds for all
   * aggregates in this.
   */
  public Aggregate<D, J, T, K> perRow() {
    return new Aggregate<>(summary.withEach(part -> part.counted(Reduction.Counting.PER_ROW)));
  }

  /**
   * Of only the rows that meet the condition: SQL's {@code FILTER}. This form is for an aggregate
   * that has a value even for no rows.
   */
  public <E extends D, F extends J> Aggregate<E, F, T, Slot.Total> where(
      Slot.Condition<E, F, ? extends K> condition) {
    return new Aggregate<>(restricted((Operand<?, ?, ?>) condition));
  }

  /** The same for any other aggregate, which may then be absent. */
  public <E extends D, F extends J> Aggregate<E, F, T, Slot.MaybeTotal> where(
      Expr<E, F, Boolean> condition, At.Mixed... at) {
    return new Aggregate<>(restricted(condition));
  }

  private Summary restricted(Operand<?, ?, ?> condition) {
    return summary.withEach(part -> part.where(condition.term()));
  }

  /** This, or the value where this is absent. */
  public Aggregate<D, J, T, Slot.Total> orElse(T value) {
    return or(like(value));
  }

  /** The same, with a number of another type, which must fit this one's. */
  public Aggregate<D, J, T, Slot.Total> orElse(Number value) {
    return or(fitted(value));
  }

  private Aggregate<D, J, T, Slot.Total> or(Summary constant) {
    return new Aggregate<>(
        Summary.of(Vector.of(summary, constant), x -> Logic.coalesce(x.head(), x.last())));
  }

  /** This as one that may be absent, for a window that may have no rows. */
  public Aggregate<D, J, T, Slot.MaybeTotal> orAbsent() {
    return new Aggregate<>(summary);
  }

  /**
   * Any expression of the result, where there is one: {@code max(day).map(it -> date(it).year())}.
   */
  public <U> Aggregate<D, J, U, K> map(Function<Expr<D, J, T>, Expr<D, J, U>> function) {
    return new Aggregate<>(
        Summary.strict(Vector.of(summary), x -> function.apply(Kinds.expr(x.head())).term()));
  }

  /**
   * Internal.
   *
   * @hidden
   */
  public Summary summary() {
    return summary;
  }

  @Override
  public String toString() {
    return summary.value().toString();
  }
}
