package dev.starframe.internal.plan;

import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.control.Option;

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

  /**
   * The terms as they would read the input, so that they can share this step's projection. None if
   * a computed column would then be computed twice, or as a part of another term.
   */
  public Option<Seq<Term>> inlined(Seq<? extends Term> terms) {
    Map<Term, Term> values = outputs.toMap(Assignment::column, Assignment::value);
    Seq<Term> computed =
        Seq.<Term>narrow(terms).filter(term -> values.get(term).exists(Call.class::isInstance));
    return Option.when(
        computed.distinct().size() == computed.size()
            && Term.refs(terms.reject(Ref.class::isInstance))
                .forAll(ref -> values.get(ref).contains(ref)),
        () -> terms.map(term -> values.getOrElse(term, term)));
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return Assignment.valueOf(outputs, column).toVector().flatMap(Term::refs);
  }
}
