package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Set;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Carries the user's word on the number of rows. */
public record Estimated(Plan input, long rows) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Estimated(other, rows);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted;
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    return input.build(build, wanted);
  }

  @Override
  public Option<Size> size() {
    return Option.of(new Size(rows, input.size().map(Size::bytesPerRow).getOrElse(64L)));
  }
}
