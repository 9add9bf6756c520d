package dev.starframe.internal.plan;

import dev.starframe.internal.term.Conform;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Reads a source, and checks that required columns are not null. */
public record Scan(Stored stored, Seq<Ref> columns, Seq<Term> filters, boolean checked)
    implements Plan {
  public static Scan of(Stored stored) {
    return new Scan(stored, Ref.allOf(stored.tag()), Vector.empty(), true);
  }

  public Scan filtered(Term condition) {
    return new Scan(stored, columns, filters.append(condition), checked);
  }

  /**
   * A scan of one row for each partition, of which only the partition columns can be read. It opens
   * no file.
   */
  public Option<Scan> partitionValues() {
    return stored
        .parts()
        .filter(unused -> stored.partitionedBy().containsAll(Term.refs(filters).map(Ref::name)))
        .map(
            parts ->
                new Scan(
                    Stored.inWireForm(stored.tag(), stored.location(), parts.index().coalesce(1)),
                    columns,
                    filters,
                    checked));
  }

  public Scan trusted() {
    return new Scan(stored, columns, filters, false);
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows =
        stored.parts().flatMap(parts -> pruned(parts, build)).getOrElse(stored.rows());
    if (!filters.isEmpty()) {
      // The storage understands no check, so it gets the bare conditions, and delivers the nulls
      // too.
      Seq<Column> coarse = filters.map(filter -> coarse(filter, build));
      Seq<Column> exact =
          filters
              .filter(
                  filter -> stored.foreign().isDefined() || filter.refs().exists(this::isGuarded))
              .map(filter -> build.column(filter, stored.rows(), this::guarded));
      rows = rows.filter(Spark.all(coarse.appendAll(exact)));
    }
    Seq<Ref> read = columns.filter(wanted::contains);
    Seq<Ref> guarded = read.appendAll(Term.refs(filters)).distinct().filter(this::isGuarded);
    if (!guarded.isEmpty()) {
      build.note(
          "Checked that "
              + stored.tag()
              + " has no null in "
              + guarded.map(Ref::name).mkString(", ")
              + ".");
    }
    return rows.select(Spark.array(read.map(ref -> guarded(ref).as(build.name(ref)))));
  }

  private Column coarse(Term filter, Translation build) {
    Term sent = stored.foreign().map(foreign -> foreign.loosened().apply(filter)).getOrElse(filter);
    Function<Ref, Column> bare =
        ref ->
            stored
                .foreign()
                .map(Stored.Foreign::bare)
                .getOrElse(stored.values())
                .get(columns.indexOf(ref));
    return Spark.any(
        filter
            .refs()
            .filter(this::isGuarded)
            .map(ref -> bare.apply(ref).isNull())
            .prepend(build.column(sent, stored.rows(), bare)));
  }

  private Option<Dataset<Row>> pruned(Stored.Parts parts, Translation build) {
    Seq<Column> conditions =
        filters
            .filter(filter -> stored.partitionedBy().containsAll(filter.refs().map(Ref::name)))
            .map(filter -> coarse(filter, build));
    return parts
        .reader()
        .filter(unused -> !conditions.isEmpty())
        .map(
            reader -> {
              Seq<Integer> kept =
                  Vector.ofAll(
                          parts
                              .index()
                              .filter(Spark.all(conditions))
                              .select(Stored.Parts.NUMBER)
                              .collectAsList())
                      .map(row -> row.getInt(0));
              build.note(
                  "Dropped all but " + kept.size() + " of the partitions of " + stored.tag() + ".");
              return reader.apply(kept);
            });
  }

  private Column raw(Ref column) {
    return stored.values().get(columns.indexOf(column));
  }

  private boolean isGuarded(Ref column) {
    return checked && !stored.tag().fields().get(columns.indexOf(column)).isOptional();
  }

  private Column guarded(Ref column) {
    return isGuarded(column)
        ? Conform.required(
            raw(column), stored.tag().name(), column.name(), " in " + stored.location())
        : raw(column);
  }

  @Override
  public Seq<Plan> inputs() {
    return Vector.empty();
  }

  @Override
  public Plan withInputs(Seq<Plan> inputs) {
    return this;
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted;
  }

  @Override
  public Option<Size> size() {
    return stored.size().get();
  }

  @Override
  public boolean isNarrowed() {
    return !filters.isEmpty() || stored.upstream().exists(Plan::isNarrowed);
  }

  @Override
  public boolean isUniqueOn(Set<Ref> key) {
    return false;
  }

  @Override
  public Option<Repetition> repetition(Ref column) {
    return Option.none();
  }

  @Override
  public Seq<Ref> definition(Ref column) {
    return stored.upstream().map(upstream -> upstream.columns()).getOrElse(Vector.empty());
  }

  @Override
  public Seq<Plan> history() {
    return stored.upstream().toVector();
  }
}
