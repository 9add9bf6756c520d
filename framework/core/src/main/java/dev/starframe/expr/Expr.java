package dev.starframe.expr;

import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Mixing;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.At;
import dev.starframe.lineage.Lineage;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.Collection;

/** An expression that has a value in every row. Its subclasses offer what each type can do. */
public sealed class Expr<D, J extends Lineage, T> extends Operand<D, J, T>
    implements Output<D, J, T, Slot.Value>, SortKey<D, J>
    permits BoolExpr, OrderedExpr, ListExpr, MapExpr {
  Expr(Term term) {
    super(term);
  }

  /** Whether this equals the value. */
  public final BoolExpr<D, J> is(T value) {
    return compare(Operator.EQUALS, constant(value));
  }

  /** Whether this equals the other. */
  public final BoolExpr<D, J> is(Expr<D, J, T> other) {
    return compare(Operator.EQUALS, other.term());
  }

  /** Whether this differs from the value. */
  public final BoolExpr<D, J> isNot(T value) {
    return is(value).not();
  }

  /** Whether this differs from the other. */
  public final BoolExpr<D, J> isNot(Expr<D, J, T> other) {
    return is(other).not();
  }

  /** Whether this equals one of the values. */
  public final BoolExpr<D, J> in(Collection<? extends T> values) {
    return new BoolExpr<>(Logic.in(term(), Vector.<T>ofAll(values).map(this::constant)));
  }

  /** Whether this equals one of the values. */
  @SafeVarargs
  public final BoolExpr<D, J> in(T first, T... more) {
    Seq<T> values = Vector.of(first);
    for (T value : more) {
      values = values.append(value);
    }
    return in(values.asJava());
  }

  // The same, with a constant on the left.
  // spotless:off
  public final <F extends D, K extends J> BoolExpr<F, K> is(Expr<F, K, T> other, At.Constant... at) { return compare(Operator.EQUALS, other.term()); }
  public final <F extends D, K extends J> BoolExpr<F, K> isNot(Expr<F, K, T> other, At.Constant... at) { return this.<F, K>compare(Operator.EQUALS, other.term()).not(); }
  // spotless:on

  /** Sorts by this, the greatest first. */
  public final SortKey<D, J> descending() {
    return new Sorted<>(ordering().reversed());
  }

  /**
   * Internal.
   *
   * @hidden
   */
  @Override
  public final Ordering ordering() {
    return Ordering.by(term());
  }

  final <F, K extends Lineage> BoolExpr<F, K> compare(Operator operator, Term other) {
    return new BoolExpr<>(Mixing.compare(operator, term(), other));
  }
}
