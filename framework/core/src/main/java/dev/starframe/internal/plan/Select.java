package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;

/** Replaces all columns by computed ones. */
public record Select(Plan input, Seq<Assignment> outputs) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Select(other, outputs);
  }

  @Override
  public Seq<Ref> columns() {
    return outputs.map(Assignment::column);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return Term.refs(chosen(wanted).map(Assignment::value)).toSet();
  }

  public Seq<Assignment> chosen(Set<Ref> wanted) {
    return outputs.filter(output -> wanted.contains(output.column()));
  }

  /** The value of one of the columns. */
  public Term valueOf(Ref column) {
    return Assignment.valueOf(outputs, column).get();
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return Assignment.valueOf(outputs, column).toVector().flatMap(Term::refs);
  }
}
