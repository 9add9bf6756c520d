package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import io.vavr.collection.Seq;

/** Keeps the first rows. */
public record Limit(Plan input, int count) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Limit(other, count);
  }

  @Override
  public boolean isNarrowed(Seq<Ref> columns) {
    return true;
  }
}
