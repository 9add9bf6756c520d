package dev.starframe.internal.plan;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/** Decides whether an aggregate may take each row of its group. */
record DoubleCounting(Grain grain, Seq<Term> group) {
  /**
   * The columns for whose values the reduction takes one row each, if it does not take all rows.
   */
  Option<Seq<Ref>> identity(Reduction reduction) {
    Option<Repetition> repetition = grain.repetition(reduction.operands(), group);
    if (reduction.counting() == Reduction.Counting.PER_ROW) {
      return Option.none();
    }
    if (repetition.isEmpty()) {
      requireNoneInABranch(reduction);
    }
    if (reduction.counting() == Reduction.Counting.PER_KEY) {
      return repetition.map(it -> it.identity().getOrElseThrow(() -> withoutKey(reduction, it)));
    }
    for (Repetition repeated :
        repetition.filter(it -> reduction.isSum() ? it.needsChoiceToAdd() : it.needsChoice())) {
      if (!reduction.operands().forAll(grain::isChosenConstant)) {
        throw unsaid(reduction, repeated);
      }
    }
    return Option.none();
  }

  /** A condition on the element or the partner does not make the chosen value theirs. */
  private void requireNoneInABranch(Reduction reduction) {
    for (Term branch : reduction.operands().flatMap(Logic::branches)) {
      for (Repetition repeated :
          grain.repetition(Vector.of(branch), group).filter(Repetition::isSpread)) {
        throw new DoubleCountingException(
            "%s takes %s of %s. Move the condition to .where(...) and say .perKey(), or say .perRow() to count each row."
                .formatted(reduction, branch, repeated));
      }
    }
  }

  private static DoubleCountingException withoutKey(Reduction reduction, Repetition repeated) {
    return new DoubleCountingException(
        "%s.perKey() needs the key of %s, which %s. Keep the key, or aggregate before that step."
            .formatted(
                reduction,
                repeated.dataset(),
                repeated.isSpread()
                    ? "has no @Key here, though a step repeats its rows"
                    : "an earlier step dropped"));
  }

  private static DoubleCountingException unsaid(Reduction reduction, Repetition repeated) {
    return new DoubleCountingException(
        repeated.identity().isDefined()
            ? "%s reads only %s. Say what you mean: .perKey() counts each %s once in its group, and .perRow() counts it once for each joined row."
                .formatted(reduction, repeated, repeated.dataset())
            : "%s reads only %s. Say .perRow() to count each row here. To count each %s once with .perKey(), keep its key, or aggregate before it is dropped."
                .formatted(reduction, repeated, repeated.dataset()));
  }
}
