package dev.starframe.internal.lookup;

import java.io.Serializable;

/** What the executors get. It is no record, since Spark 3's Kryo cannot send one. */
final class Table implements Serializable {
  final Index index;
  final Tuples values;

  /** What a missing key gets: the code of a row of nulls, or {@link Index#MISSING}. */
  final int unmatched;

  Table(Index index, Tuples values, int unmatched) {
    this.index = index;
    this.values = values;
    this.unmatched = unmatched;
  }

  long bytes() {
    return index.bytes() + values.bytes();
  }
}
