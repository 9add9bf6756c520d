package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The rows of two plans, with the columns that both have. */
public record Union(Plan first, Plan second) implements Plan {
  @Override
  public Seq<Ref> columns() {
    return first.columns().retainAll(second.columns());
  }

  @Override
  public Seq<Plan> inputs() {
    return Vector.of(first, second);
  }

  @Override
  public Plan withInputs(Seq<Plan> inputs) {
    return new Union(inputs.get(0), inputs.get(1));
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted;
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Column[] shared = Spark.array(columns().filter(wanted::contains).map(build::column));
    return build.of(first, wanted).select(shared).union(build.of(second, wanted).select(shared));
  }

  @Override
  public Option<Size> size() {
    return first
        .size()
        .flatMap(
            a ->
                second
                    .size()
                    .map(
                        b ->
                            new Size(
                                a.rows() + b.rows(), Math.max(a.bytesPerRow(), b.bytesPerRow()))));
  }

  @Override
  public boolean isNarrowed() {
    return first.isNarrowed() || second.isNarrowed();
  }

  @Override
  public boolean isUniqueOn(Set<Ref> key) {
    return false;
  }

  @Override
  public Option<Repetition> repetition(Ref column) {
    return first.repetition(column).orElse(() -> second.repetition(column));
  }
}
