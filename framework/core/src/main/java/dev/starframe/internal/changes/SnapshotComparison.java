package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanTranslator;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.translate.DuplicateKeyCheck;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Computes the versions that a snapshot closes and opens, for a user who writes them. Unlike a
 * {@link ChangeAction}, it can neither delete a version nor keep a hidden change, so it refuses a
 * late snapshot that would change the history.
 */
public record SnapshotComparison(HistoryModel model, ChangeInput input) {
  private static final String STORED = "starframe_stored";
  private static final String INCOMING = "starframe_incoming";
  private static final String LATEST = "starframe_latest";

  /** Throws a {@link SchemaException} unless the snapshot's columns fit the history. */
  public static SnapshotComparison of(HistoryModel model, ChangeInput input) {
    var unused = input.assignments(model);
    return new SnapshotComparison(model, input);
  }

  public Dataset<Row> changes(PlanTranslator translator, Plan stored, Plan snapshot) {
    Dataset<Row> versions = translator.named(stored, ColumnRef.allOf(model.tag()));
    Dataset<Row> members =
        translator
            .named(snapshot, ColumnRef.allOf(input.source()))
            .select(
                SparkUtil.array(
                    input
                        .valuesByName(model)
                        .zipWith(
                            model.memberKey().appendAll(model.values()),
                            (value, column) -> value.as(column.name()))));
    Column now = input.snapshotTime(model);
    Column start = ChangeRows.column(model.start());
    Dataset<Row> valid =
        versions.where(
            start.leq(now).and(model.actualEnd().isNull().or(model.actualEnd().gt(now))));
    if (!input.allowsEmpty() && translator.mayRunJobs() && members.isEmpty() && !valid.isEmpty()) {
      throw input.emptySnapshotError(model);
    }
    Dataset<Row> pairs =
        asStruct(
                DuplicateKeyCheck.checkedByName(
                    valid,
                    model.memberKey(),
                    " and no end, but a member has one current version. Close the others."),
                STORED)
            .join(
                asStruct(input.withUniqueMembers(members, model), INCOMING),
                SparkUtil.all(
                    model.memberKey().map(part -> existing(part).eqNullSafe(incoming(part)))),
                "full")
            .crossJoin(
                versions
                    .agg(functions.max(functions.greatest(start, model.actualEnd())).as(LATEST))
                    .hint("broadcast"));
    Column error =
        DataFault.in(DataFault.Kind.BAD_VALUE, Vector.of(model.start(), model.end()))
            .raise(
                model.tag() + " has a version that starts or ends at ",
                col(LATEST),
                model.start().isSensitive(),
                ", so it cannot take the older snapshot of "
                    + input.given().head().value()
                    + ", which differs from it. Write a late snapshot to"
                    + " sink.history(...).snapshot(...). If that time is the end of current"
                    + " versions, give it to History.of.");
    return changes(pairs, when(col(LATEST).gt(now), error).otherwise(model.beforeOpenEnd(now)));
  }

  /** The time is evaluated only for a member that differs. */
  private Dataset<Row> changes(Dataset<Row> pairs, Column now) {
    Column hasVersion = col(STORED).isNotNull();
    Column isInSnapshot = col(INCOMING).isNotNull();
    Column differs =
        not(
            hasVersion
                .and(isInSnapshot)
                .and(
                    ChangeRows.comparable(model.values(), SnapshotComparison::existing)
                        .equalTo(
                            ChangeRows.comparable(model.values(), SnapshotComparison::incoming))));
    // A version that starts now is not closed: its correction has the same key and replaces it.
    Column closes = hasVersion.and(not(isInSnapshot).or(existing(model.start()).notEqual(now)));
    Column closed =
        Effects.tableRow(
            model.tag(), column -> column.equals(model.end()) ? now : existing(column));
    Column opened =
        Effects.tableRow(
            model.tag(),
            column ->
                column.equals(model.start())
                    ? now
                    : column.equals(model.end()) ? model.storedOpenEnd() : incoming(column));
    return pairs
        .where(differs)
        .select(
            functions.inline(
                functions.filter(
                    functions.array(when(closes, closed), when(isInSnapshot, opened)),
                    (Column it) -> it.isNotNull())));
  }

  private static Dataset<Row> asStruct(Dataset<Row> rows, String name) {
    return rows.select(functions.struct(col("*")).as(name));
  }

  private static Column existing(ColumnRef column) {
    return col(STORED).getField(column.name());
  }

  private static Column incoming(ColumnRef column) {
    return col(INCOMING).getField(column.name());
  }
}
