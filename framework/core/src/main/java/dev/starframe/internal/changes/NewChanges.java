package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * The changes that a write applies, computed once for all its attempts.
 *
 * @param rows has the layout of {@link ChangeRows}
 * @param keyRange a condition that the keys of their members meet, by which a storage skips files
 */
record NewChanges(
    ChangeModel model, ChangeInput input, Dataset<Row> rows, long count, Column keyRange) {
  static NewChanges compute(
      PreparedWrite write, WriteRequest request, ChangeModel model, ChangeInput input) {
    ColumnRef first = model.memberKey().head();
    boolean hasRange =
        first.type().kind() == ColumnType.Kind.INT || first.type().kind() == ColumnType.Kind.LONG;
    Column key = hasRange ? ChangeRows.column(first) : lit(null).cast(DataTypes.LongType);
    SparkRuntime.Observed changes =
        SparkRuntime.of(request.spark())
            .observed(
                input.rows(write.action(), write.action().versioned(request.plan()), model),
                Vector.of(
                    functions.count(lit(1)),
                    functions.count(key),
                    functions.min(key),
                    functions.max(key)));
    Dataset<Row> rows = write.materialize(changes.rows()).rows();
    Seq<Object> summary = changes.totals().get().map(total -> total.getOrElse(0L));
    long count = (Long) summary.head();
    return new NewChanges(
        model,
        input,
        rows,
        count,
        count > 0 && summary.get(1).equals(count)
            ? key.between(summary.get(2), summary.get(3))
            : lit(count > 0));
  }

  /** Adds the stored rows and the hidden changes that the model needs. */
  ChangeInputs with(Dataset<Row> stored, HiddenChanges hidden) {
    boolean isComplete = input.type() == ChangeInput.Type.SNAPSHOT;
    if (isComplete && count == 0 && !input.allowsEmpty() && !stored.isEmpty()) {
      throw input.emptySnapshotError(model);
    }
    Dataset<Row> members =
        SparkUtil.broadcastIfSmall(rows.select(ChangeRows.columns(model.memberKey())), count);
    UnaryOperator<Dataset<Row>> needed =
        all ->
            isComplete
                ? all
                : new ChangeRows(model).join(all.where(keyRange), members, "left_semi");
    return new ChangeInputs(
        input,
        rows,
        needed.apply(stored),
        hidden.ofMembers().map(needed).getOrElse(() -> rows.limit(0)),
        hidden.snapshotTimes(),
        false);
  }
}
