package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.col;

import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * Finds the rows that a custom condition matches more than once. That shows only in the pairs it
 * makes.
 */
final class ByCondition {
  private final Translation build;
  private final BoundRelation relation;
  private final String twin;

  ByCondition(Translation build, BoundRelation relation) {
    this.build = build;
    this.relation = relation;
    this.twin = build.freshName("twin");
  }

  /** Before the join, flags the referred rows that the condition cannot tell apart. */
  ByVersion prepare(ByVersion to) {
    return to.with(to.rows().withColumn(twin, to.isDuplicate()));
  }

  /**
   * A window expression. Rows that agree in all that the condition reads have the same matches, so
   * they must all have met one and the same row.
   */
  Column isAmbiguous(Dataset<Row> pairs, Column matched) {
    WindowSpec alike = Window.partitionBy(Spark.array(build.columns(relation.fromTerms(), pairs)));
    Column partner =
        functions.when(
            matched, functions.struct(Spark.array(build.columns(relation.identity(), pairs))));
    return matched.and(
        functions
            .min(partner)
            .over(alike)
            .notEqual(functions.max(partner).over(alike))
            .or(col(twin)));
  }

  Dataset<Row> checked(Dataset<Row> pairs, Column matched) {
    build.note(
        "Checked that each "
            + relation.from().label()
            + " meets the condition with at most one "
            + relation.to().label()
            + ".");
    Seq<Term> read = relation.fromTerms();
    Column stop =
        new Fault(
                Fault.Kind.DUPLICATE_KEY,
                relation.to().label(),
                Term.refs(relation.identity()).map(Ref::name))
            .raise(
                functions.lit(
                    "Several rows of %s match the %s with "
                        .formatted(relation.to().label(), relation.from().label())),
                read,
                build.columns(read, pairs),
                relation.isSensitive(),
                ", but the relation allows one. Narrow the condition, or remove the overlap.");
    String flag = build.freshName("ambiguous");
    return Uniqueness.stopWhere(
        pairs.withColumn(flag, isAmbiguous(pairs, matched)), col(flag), stop);
  }
}
