package dev.starframe.expr;

import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;

/**
 * An expression that may be absent: an optional or left-joined column, or what is computed from
 * one.
 */
public abstract sealed class Maybe<D, J extends Lineage, T> extends Operand<D, J, T>
    implements Output<D, J, T, Slot.MaybeValue> permits MaybeOf {
  Maybe(Term term) {
    super(term);
  }

  /** This, or the value where this is absent. */
  public abstract Expr<D, J, T> orElse(T value);

  /** The same, with a number of another type, which must fit this one's. */
  public abstract Expr<D, J, T> orElse(Number value);

  /** This, or the other where this is absent: SQL's {@code coalesce}. */
  public abstract Expr<D, J, T> orElse(Expr<D, J, T> other);

  /** This, or else the other, which may be absent too. */
  public abstract Maybe<D, J, T> or(Maybe<D, J, T> other);

  /** This, with the promise that it is present. A row that breaks the promise stops the run. */
  public abstract Expr<D, J, T> required();

  /** Whether there is a value. */
  public final BoolExpr<D, J> isPresent() {
    return new BoolExpr<>(Logic.isPresent(term()));
  }

  /** Whether there is no value. */
  public final BoolExpr<D, J> isAbsent() {
    return new BoolExpr<>(Logic.isAbsent(term()));
  }

  /** Sorts by this, with the absent values first. */
  public final Sorted<D, J> absentFirst() {
    return new Sorted<>(new Ordering(Ordering.by(term()).term(), false, true));
  }

  /** Sorts by this, with the absent values last. */
  public final Sorted<D, J> absentLast() {
    return new Sorted<>(Ordering.by(term()));
  }
}
