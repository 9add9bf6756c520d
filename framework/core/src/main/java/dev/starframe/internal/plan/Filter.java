package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Set;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Keeps the rows for which a condition holds. */
public record Filter(Plan input, Term condition) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Filter(other, condition);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.addAll(condition.refs());
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    return rows.filter(build.column(condition, rows));
  }

  @Override
  public boolean isNarrowed() {
    return true;
  }
}
