package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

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

  private Seq<Assignment> chosen(Set<Ref> wanted) {
    return outputs.filter(output -> wanted.contains(output.column()));
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    return rows.select(Spark.array(build.assigned(chosen(wanted), rows)));
  }

  /** The value of one of the columns. */
  public Term valueOf(Ref column) {
    return Assignment.valueOf(outputs, column).get();
  }

  @Override
  public boolean isUniqueOn(Set<Ref> key) {
    Seq<Term> values = chosen(key).map(Assignment::value);
    return input.isUniqueOn(values.filter(Ref.class::isInstance).map(Ref.class::cast).toSet());
  }

  @Override
  public Option<Repetition> repetition(Ref column) {
    return Repetition.of(input, Vector.of(valueOf(column)))
        .map(repetition -> repetition.through(outputs));
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return valueOf(column).refs();
  }
}
