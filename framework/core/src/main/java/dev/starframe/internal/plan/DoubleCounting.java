package dev.starframe.internal.plan;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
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
    requireNoneInAnAddend(reduction);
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

  private void requireNoneInAnAddend(Reduction reduction) {
    for (Repetition repeated :
        reduction
            .operands()
            .flatMap(it -> grain.repetitionOfAddends(it, group))
            .filter(it -> reduction.isSum() || it.needsChoice())) {
      throw new DoubleCountingException(
          "A part of %s reads only %s. Aggregate that part by itself, with its condition in .where(...), or say .perRow() to count each row."
              .formatted(reduction, repeated));
    }
  }

  private static DoubleCountingException withoutKey(Reduction reduction, Repetition repeated) {
    return new DoubleCountingException(
        (repeated.isSpread()
                ? "%s.perKey() needs the key of %s. Declare it with @Key, and if the rows were"
                    + " cached since, call cacheChecked() before they are repeated."
                : "%s.perKey() needs the key of %s, which an earlier step dropped. Keep the key, or"
                    + " aggregate before that step.")
            .formatted(reduction, repeated.dataset()));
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
