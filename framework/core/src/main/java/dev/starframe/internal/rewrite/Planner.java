package dev.starframe.internal.rewrite;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import dev.starframe.tuning.Rewrite;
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
    var build = new Translation(spark);
    Set<Ref> wanted = Term.refs(terms).toSet();
    Plan current = plan;
    if (Rewrite.DROP_UNUSED_JOINS.isOn(spark)) {
      current = UnusedJoins.drop(current, wanted, build::note);
    }
    if (Rewrite.PUSH_FILTERS.isOn(spark)) {
      current =
          new FilterPushdown(build::note, Rewrite.PRUNE_THROUGH_DIMENSIONS.isOn(spark))
              .apply(current);
    }
    if (Rewrite.SUM_DECIMALS_AS_LONGS.isOn(spark)) {
      current = DecimalSums.apply(current, build::note);
    }
    if (Rewrite.AGGREGATE_BEFORE_JOIN.isOn(spark)) {
      current = EarlyAggregation.apply(current, build);
    }
    Dataset<Row> rows = build.of(current, wanted);
    return new Planned(
        rows.select(Spark.array(finish.apply(build.columns(terms, rows)))), build.notes());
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
