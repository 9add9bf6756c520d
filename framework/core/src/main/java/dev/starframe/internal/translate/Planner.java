package dev.starframe.internal.translate;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.rewrite.Rewrites;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Turns a plan into a Spark dataset, through the rewrites that the session allows. */
public final class Planner {
  private Planner() {}

  /** A dataset with one column for each output, and the sentences that explain it. */
  public record Planned(Dataset<Row> rows, Seq<String> notes) {}

  /** The finish makes the dataset's columns of the terms' values. */
  public static Planned plan(
      SparkSession spark, Plan plan, Seq<? extends Term> terms, UnaryOperator<Seq<Column>> finish) {
    var translation = new Translation(spark);
    Set<Ref> wanted = Term.refs(terms).toSet();
    Plan rewritten = Rewrites.apply(spark, plan, wanted, translation::note);
    var result = new Evaluation(translation, translation.rows(Orders.settled(rewritten), wanted));
    Seq<Column> columns = finish.apply(terms.map(result::value));
    return new Planned(result.rows().select(Spark.array(columns)), translation.notes());
  }

  public static Planned named(
      SparkSession spark, Plan plan, Seq<? extends Term> terms, Seq<String> names) {
    return plan(
        spark, plan, terms, columns -> columns.zipWith(names, (column, name) -> column.as(name)));
  }

  /** The terms in {@link Wire} form. */
  public static Dataset<Row> wire(SparkSession spark, Plan plan, Seq<? extends Term> terms) {
    return plan(
            spark,
            plan,
            terms,
            columns ->
                columns.zipWithIndex(
                    (column, i) -> Wire.of(column, terms.get(i).type()).as(Wire.name(i))))
        .rows();
  }
}
