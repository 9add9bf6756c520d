package dev.starframe.internal.plan;

import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/** Keeps the row with the greatest value for each key, and stops on a tie. */
public record Latest(Plan input, Seq<Ref> key, Term order) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Latest(other, key, order);
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.addAll(key).addAll(order.refs());
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    Dataset<Row> rows = build.of(input, needs(wanted));
    Seq<Column> keys = build.columns(key, rows);
    WindowSpec latestFirst =
        Window.partitionBy(Spark.array(keys)).orderBy(build.column(order, rows).desc());
    Fault fault = Fault.in(Fault.Kind.DUPLICATE_KEY, key);
    Column tie =
        fault.raise(
            functions.lit(fault.dataset() + " has several rows with "),
            key,
            keys,
            key.exists(Term::isSensitive),
            " and the same latest "
                + order
                + ", so latestBy(...) cannot choose. Remove one, or order by something that tells"
                + " them apart.");
    // In an ordered window, a count includes the row's peers.
    Column keep =
        functions
            .when(functions.rank().over(latestFirst).gt(1), false)
            .when(functions.count(functions.lit(1)).over(latestFirst).gt(1), tie)
            .otherwise(true);
    build.note("Checked that each " + fault.dataset() + " key has one latest row.");
    String name = build.freshName("latest");
    return rows.withColumn(name, keep).filter(functions.col(name));
  }

  @Override
  public boolean isUniqueOn(Set<Ref> columns) {
    return columns.containsAll(key);
  }
}
