package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A Spark operation that keeps the columns, such as a sort or a limit. No rewrite moves across it.
 *
 * @param operation gets the rows, and a column for each of the terms
 */
public record Step(
    Plan input,
    Seq<Term> terms,
    boolean dropsRows,
    BiFunction<Dataset<Row>, Seq<Column>, Dataset<Row>> operation)
    implements Unary {
  public static Step broadcast(Plan input) {
    return new Step(input, Vector.empty(), false, (rows, unused) -> rows.hint("broadcast"));
  }

  @Override
  public Plan withInput(Plan other) {
    return new Step(other, terms, dropsRows, operation);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.addAll(Term.refs(terms));
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    return operation.apply(rows, build.columns(terms, rows));
  }

  @Override
  public boolean isNarrowed() {
    return dropsRows || input.isNarrowed();
  }
}
