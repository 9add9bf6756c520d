package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;

/** Puts the rows in an order, which later steps keep. */
public record Sort(Plan input, Seq<Ordering> order) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Sort(other, order);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.addAll(Term.refs(order.map(Ordering::term)));
  }
}
