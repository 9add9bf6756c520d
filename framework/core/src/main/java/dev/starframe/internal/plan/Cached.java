package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A plan that is built once and kept by Spark.
 *
 * @param rows has the input's columns, in order
 * @param verifiedKey columns that were found unique; empty if none were looked at
 */
public record Cached(Plan input, Dataset<Row> rows, Set<Ref> verifiedKey) implements Unary {

  @Override
  public Seq<Plan> inputs() {
    return Vector.empty();
  }

  @Override
  public Plan withInputs(Seq<Plan> inputs) {
    return this;
  }

  @Override
  public Plan withInput(Plan other) {
    return this;
  }

  @Override
  public Seq<Plan> history() {
    return Vector.of(input);
  }
}
