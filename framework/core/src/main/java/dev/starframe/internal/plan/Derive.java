package dev.starframe.internal.plan;

import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;

/**
 * Adds columns, each of which may read the earlier ones. The functions of one window have a step to
 * themselves.
 */
public record Derive(Plan input, Seq<Assignment> added) implements Unary {
  /** Columns in a row become one step, so that a loop makes no deep plan. */
  public static Derive of(Plan input, Ref column, Term value) {
    var assignment = new Assignment(column, value);
    return input instanceof Derive earlier && !earlier.isWindow() && !value.has(Call.Nature.WINDOW)
        ? new Derive(earlier.input, earlier.added.append(assignment))
        : new Derive(input, Vector.of(assignment));
  }

  public boolean isWindow() {
    return added.head().value().has(Call.Nature.WINDOW);
  }

  @Override
  public Plan withInput(Plan other) {
    return new Derive(other, added);
  }

  @Override
  public Seq<Ref> columns() {
    return input.columns().appendAll(added.map(Assignment::column));
  }

  /** The wanted columns, and all that is read to compute them. */
  public Set<Ref> involved(Set<Ref> wanted) {
    return added.foldRight(
        wanted, (it, read) -> read.contains(it.column()) ? read.addAll(it.value().refs()) : read);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return involved(wanted).removeAll(added.map(Assignment::column));
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return input.columns().filter(needs(HashSet.of(column))::contains);
  }
}
