package dev.starframe.internal.plan;

import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Adds a column. */
public record Derive(Plan input, Ref column, Term value) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Derive(other, column, value);
  }

  @Override
  public Seq<Ref> columns() {
    return input.columns().append(column);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.contains(column) ? wanted.remove(column).addAll(value.refs()) : wanted;
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    return wanted.contains(column)
        ? rows.withColumn(build.name(column), build.column(value, rows))
        : rows;
  }

  @Override
  public Option<Repetition> repetition(Ref ref) {
    if (!ref.equals(column)) {
      return input.repetition(ref);
    }
    return value.has(Call.Nature.WINDOW) ? Option.none() : Repetition.of(input, Vector.of(value));
  }

  @Override
  public Seq<Ref> definition(Ref ref) {
    return ref.equals(column) ? value.refs() : Vector.of(ref);
  }
}
