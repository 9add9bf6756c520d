package dev.starframe.internal.plan;

import dev.starframe.internal.plan.Dependencies.Node;

/** The row of a joined dataset that a value comes from. A frame may hold that row many times. */
record Member(String dataset, Node row, Repeats repeats) {
  /** What is known where the dependencies do not rule a repetition out, the gravest first. */
  enum Repeats {
    /** A join repeats the row. */
    SURELY,
    /** A later step may have added or removed copies. */
    PERHAPS,
    /**
     * Only a union or a lambda of the user's could. A plain sum passes, but perKey() takes care.
     */
    UNLIKELY
  }

  /** The same, with no graver a verdict. */
  Member atMost(Repeats verdict) {
    return repeats.compareTo(verdict) < 0 ? new Member(dataset, row, verdict) : this;
  }
}
