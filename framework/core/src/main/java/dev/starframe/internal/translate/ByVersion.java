package dev.starframe.internal.translate;

import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;

/**
 * The referred side of a join, built and ready to be matched.
 *
 * @param end for versions, the column at which each ends
 */
record ByVersion(Translation build, BoundRelation relation, Dataset<Row> rows, Option<Column> end) {
  /** Drops the versions that never hold, and ends open-ended ones where the next starts. */
  static ByVersion of(Translation build, BoundRelation relation, Dataset<Row> rows) {
    if (relation.validity().isEmpty()) {
      return new ByVersion(build, relation, rows, Option.none());
    }
    BoundRelation.Validity validity = relation.validity().get();
    Column start = build.column(validity.start(), rows);
    if (validity.end().isDefined()) {
      Column end = build.column(validity.end().get(), rows);
      return new ByVersion(
          build, relation, rows.filter(end.isNull().or(start.lt(end))), Option.of(end));
    }
    String end = build.freshName("until");
    Column next =
        functions
            .lead(start, 1)
            .over(
                Window.partitionBy(Spark.array(build.columns(relation.toKeys(), rows)))
                    .orderBy(start));
    return new ByVersion(
        build, relation, rows.withColumn(end, next), Option.of(functions.col(end)));
  }

  ByVersion with(Dataset<Row> other) {
    return new ByVersion(build, relation, other, end);
  }

  /** The join's condition. Its equalities keep Spark from a nested loop. */
  Column matches(Dataset<Row> referring) {
    BinaryOperator<Column> equal = nullsMatch() ? Column::eqNullSafe : Column::equalTo;
    Seq<Column> parts = build.columns(relation.fromKeys(), referring).zipWith(keys(), equal);
    for (BoundRelation.Validity validity : relation.validity()) {
      Column time = build.column(validity.time(), referring);
      parts =
          parts
              .append(build.column(validity.start(), rows).leq(time))
              .append(end.get().isNull().or(time.lt(end.get())));
    }
    return Spark.all(
        parts.appendAll(
            relation
                .condition()
                .map(condition -> build.column(condition, referring.crossJoin(rows)))));
  }

  /** A window expression: whether some referring row could match both this row and another. */
  Column isDuplicate() {
    Column duplicate =
        hasIntervals() && relation.condition().isEmpty()
            ? Uniqueness.overlaps(
                keys(), build.column(relation.validity().get().start(), rows), end.get())
            : Uniqueness.rowsWith(build.columns(relation.identity(), rows)).gt(1);
    return duplicate.and(Uniqueness.matchable(keys(), nullsMatch()));
  }

  /** Stops the run at a duplicate key, or at versions that hold at the same time. */
  ByVersion checked() {
    if (relation.isByKeys()) {
      return with(
          Uniqueness.checked(
              build,
              rows,
              relation.toKeys(),
              nullsMatch(),
              relation.isSensitive(),
              Uniqueness.DECLARED_KEY));
    }
    Seq<Term> identity = relation.identity();
    Column stop =
        Fault.in(Fault.Kind.DUPLICATE_KEY, identity)
            .raise(
                functions.lit(relation.to().label() + " has a version with "),
                identity,
                build.columns(identity, rows),
                relation.isSensitive(),
                hasIntervals()
                    ? " that overlaps another. End one where the next starts."
                    : " twice. Remove one.");
    String flag = build.freshName("duplicate");
    return with(
        Uniqueness.stopWhere(rows.withColumn(flag, isDuplicate()), functions.col(flag), stop));
  }

  Seq<Column> keys() {
    return build.columns(relation.toKeys(), rows);
  }

  private boolean hasIntervals() {
    return relation.validity().exists(validity -> validity.end().isDefined());
  }

  private boolean nullsMatch() {
    return relation.is(BoundRelation.Trait.NULLS_MATCH);
  }
}
