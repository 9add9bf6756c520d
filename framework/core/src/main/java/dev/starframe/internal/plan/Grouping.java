package dev.starframe.internal.plan;

import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** One row for each value of the keys; without keys, exactly one row. */
public record Grouping(Plan input, Seq<Assignment> keys, Seq<Measure> measures) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Grouping(other, keys, measures);
  }

  @Override
  public Seq<Ref> columns() {
    return keyColumns().appendAll(measures.map(Measure::column));
  }

  private Seq<Ref> keyColumns() {
    return keys.map(Assignment::column);
  }

  /** The same, without the measures that nobody reads. */
  public Grouping reducedTo(Set<Ref> wanted) {
    Seq<Measure> used = measures.filter(measure -> wanted.contains(measure.column()));
    boolean nothingLeft = used.isEmpty() && keys.isEmpty();
    return new Grouping(
        input, keys, nothingLeft ? Vector.of(Measure.count(new Literal(1, ColumnType.INT))) : used);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return Term.refs(
            keys.map(Assignment::value)
                .appendAll(reducedTo(wanted).measures.flatMap(Measure::operands)))
        .toSet();
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    Seq<Column> values =
        reducedTo(wanted)
            .measures
            .map(
                measure ->
                    measure
                        .function()
                        .apply(build.columns(measure.operands(), rows))
                        .as(build.name(measure.column())));
    return Spark.aggregate(rows, build.assigned(keys, rows), values);
  }

  @Override
  public boolean isUniqueOn(Set<Ref> key) {
    return key.containsAll(keyColumns());
  }

  /** Only what is kept as it is can still be repeated, and only beside columns that are not. */
  @Override
  public Option<Repetition> repetition(Ref column) {
    boolean kept = keys.contains(Assignment.keeping(column));
    boolean joined =
        keyColumns()
            .exists(
                key -> !key.origin().equals(column.origin()) && !key.origin().label().isEmpty());
    return kept && joined
        ? input.repetition(column).map(repetition -> repetition.through(keys))
        : Option.none();
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return Term.refs(
        Assignment.valueOf(keys, column)
            .toVector()
            .appendAll(
                measures
                    .filter(measure -> measure.column().equals(column))
                    .flatMap(Measure::operands)));
  }
}
