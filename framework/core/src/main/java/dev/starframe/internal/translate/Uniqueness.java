package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.count;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Finds the rows that break a key.
 *
 * <p>Every row that takes part in a fault is flagged, by a window over its key. Spark moves no
 * filter below that window, except one on the key, so any such row that could reach the result
 * meets the check first.
 */
public final class Uniqueness {
  static final String DECLARED_KEY =
      ", but it is declared the key. Remove one, or choose one with latestBy(...).";

  private Uniqueness() {}

  /** The number of rows with the row's key. */
  static Column rowsWith(Seq<Column> key) {
    return count(lit(1)).over(Window.partitionBy(Spark.array(key)));
  }

  /**
   * Whether the row's interval meets another of its key. Intervals are not empty, and a null end is
   * open.
   */
  static Column overlaps(Seq<Column> key, Column start, Column end) {
    WindowSpec byStart = Window.partitionBy(Spark.array(key)).orderBy(start);
    WindowSpec earlier = byStart.rowsBetween(Window.unboundedPreceding(), -1);
    Column next = functions.lead(start, 1).over(byStart);
    Column meetsNext = next.isNotNull().and(end.isNull().or(next.lt(end)));
    Column meetsEarlier =
        functions.max(end.isNull()).over(earlier).or(functions.max(end).over(earlier).gt(start));
    return functions.coalesce(meetsNext.or(meetsEarlier), lit(false));
  }

  /** Stops the run at a key that occurs twice. Keys with a null are exempt unless nulls match. */
  public static Dataset<Row> checked(
      Translation build,
      Dataset<Row> rows,
      Seq<? extends Term> key,
      boolean nullsMatch,
      boolean sensitive,
      String complaint) {
    Seq<Column> values = build.columns(key, rows);
    Fault fault = Fault.in(Fault.Kind.DUPLICATE_KEY, key);
    String name = build.freshName("copies");
    Column copies = functions.col(name);
    Column stop =
        fault.raise(
            functions.concat(
                lit(fault.dataset() + " has "),
                copies.cast(DataTypes.StringType),
                lit(" rows with ")),
            key,
            values,
            sensitive,
            complaint);
    return stopWhere(
        rows.withColumn(name, rowsWith(values)),
        copies.gt(1).and(matchable(values, nullsMatch)),
        stop);
  }

  /** Checks the key of all rows now. */
  public static void verify(SparkSession spark, Plan plan, Seq<Ref> key) {
    var build = new Translation(spark);
    checked(
            build,
            build.of(plan, key.toSet()),
            key,
            false,
            key.exists(Term::isSensitive),
            DECLARED_KEY)
        .count();
  }

  static Column matchable(Seq<Column> key, boolean nullsMatch) {
    return nullsMatch ? lit(true) : Spark.all(key.map(Column::isNotNull));
  }

  static Dataset<Row> stopWhere(Dataset<Row> rows, Column faulty, Column stop) {
    return rows.filter(functions.when(faulty, stop).otherwise(true));
  }
}
