package dev.starframe;

import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.Joins;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Origin;
import dev.starframe.join.Join;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;

/** The two frames of a join that waits for its relation. */
record Sides<D, R>(Frame<D> left, Frame<R> right, Verb verb, Seq<Assignment> fallback) {
  Sides(Frame<D> left, Frame<R> right, Verb verb) {
    this(left, right, verb, Vector.empty());
  }

  Sides<D, R> with(Verb other) {
    return new Sides<>(left, right, other);
  }

  /** Joins on a reference from a dataset of the left side to the right side's root. */
  <X, K extends Lineage> AnnotatedDataFrame<D, K> forward(Join<X, R> relation, Tag<X> from) {
    return linked(Join.where(relation).bound(from, right.tag()), false);
  }

  /** Joins on a reference from the right side's root to a dataset of the left side. */
  <X, K extends Lineage> AnnotatedDataFrame<D, K> backward(Join<R, X> relation, Tag<X> to) {
    return linked(Join.where(relation).bound(right.tag(), to), true);
  }

  private <K extends Lineage> AnnotatedDataFrame<D, K> linked(
      BoundRelation bound, boolean reversed) {
    return new AnnotatedDataFrame<>(
        left.with(
                Joins.of(
                    left.plan(),
                    Origin.of(left.tag()),
                    right.plan(),
                    verb,
                    bound,
                    reversed,
                    fallback))
            .after(right.steps()));
  }
}
