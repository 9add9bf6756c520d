package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.changes.ChangeRows.Kind;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The table beside a target that holds the changes which the target does not show, such as a
 * delete. Without them, the result would depend on the order in which changes arrive. Rows are only
 * appended. The table is created with the first, and after its target.
 *
 * @param request a write to that table
 * @param rows its rows as {@link ChangeRows}; empty if there is no such table
 */
record HiddenChanges(
    ChangeModel model,
    WriteRequest request,
    Option<Dataset<Row>> rows,
    long count,
    long snapshotCount) {
  private static final String SUFFIX = "_starframe_changes";

  static HiddenChanges read(
      ActionContext action, WriteRequest main, ChangeModel model, boolean hasTarget)
      throws IOException, SQLException {
    Seq<Field<Row, ?>> fields =
        model
            .memberKey()
            .appendAll(model.order())
            .<Field<Row, ?>>map(HiddenChanges::field)
            .appendAll(model.hiddenValues().map(column -> field(column).added()))
            .append(Field.of(ChangeRows.KIND, ColumnType.TEXT))
            .append(Field.of(ChangeRows.REVISION, ColumnType.INT));
    var request =
        new WriteRequest(
            main.spark(),
            SchemaInternals.tagOfRows(fields),
            main.plan(),
            main.target().sibling(SUFFIX),
            main.options().unpartitioned().with(WriteJob.Mode.APPEND));
    if (!request.target().exists(main.spark())) {
      return new HiddenChanges(model, request, Option.none(), 0, 0);
    }
    // The target is looked for again, since another writer may just have created both tables.
    if (!hasTarget && !main.target().exists(main.spark())) {
      throw new StorageException(
          "%s is gone, but %s still has its deletes and snapshots, which would outrank older changes. Drop that table too."
              .formatted(main.target(), request.target()));
    }
    Dataset<Row> stored =
        action.named(
            Scan.of(request.target().read(main.spark(), request.tag()).get()).trusted(),
            ColumnRef.allOf(request.tag()));
    Row counts =
        stored.agg(functions.count(lit(1)), functions.count_if(Kind.SNAPSHOT.matches())).head();
    Dataset<Row> rows =
        new ChangeRows(model)
            .select(
                stored,
                column ->
                    model.values().contains(column) && !model.hiddenValues().contains(column)
                        ? ChangeRows.nullOf(column)
                        : ChangeRows.column(column),
                col(ChangeRows.KIND),
                col(ChangeRows.REVISION));
    return new HiddenChanges(model, request, Option.of(rows), counts.getLong(0), counts.getLong(1));
  }

  private static Field<Row, ?> field(ColumnRef column) {
    Field<Row, ?> field = Field.of(column.name(), column.type());
    return column.isSensitive() ? field.optional().sensitive() : field.optional();
  }

  /** Returns a row of {@link ChangeRows} as a struct with this table's columns. */
  static Column struct(ChangeModel model, Column revision) {
    return struct(model, ChangeRows::column, col(ChangeRows.KIND), revision);
  }

  private static Column struct(
      ChangeModel model, Function<ColumnRef, Column> value, Column kind, Column revision) {
    return functions.struct(
        SparkUtil.array(
            model
                .memberKey()
                .appendAll(model.order())
                .appendAll(model.hiddenValues())
                .map(column -> value.apply(column).as(column.name()))
                .append(kind.as(ChangeRows.KIND))
                .append(revision.as(ChangeRows.REVISION))));
  }

  Option<Dataset<Row>> ofMembers() {
    return rows.map(all -> all.where(not(Kind.SNAPSHOT.matches())));
  }

  Option<Dataset<Row>> snapshotTimes() {
    return rows.filter(unused -> snapshotCount > 0)
        .map(
            all ->
                all.where(Kind.SNAPSHOT.matches())
                    .select(ChangeRows.column(model.time()).as(ChangeInputs.SNAPSHOT_TIME)));
  }

  /** Returns the row that records a complete snapshot, unless the table has it. */
  Option<Dataset<Row>> rowOfSnapshot(Column time) {
    boolean isNew =
        snapshotTimes()
            .forAll(times -> times.where(col(ChangeInputs.SNAPSHOT_TIME).equalTo(time)).isEmpty());
    return Option.when(
        isNew,
        () ->
            request
                .spark()
                .range(0, 1, 1, 1)
                .select(
                    functions.inline(
                        functions.array(
                            struct(
                                model,
                                column ->
                                    column.equals(model.time()) ? time : ChangeRows.nullOf(column),
                                Kind.SNAPSHOT.literal(),
                                lit(1))))));
  }

  /** Stages new rows, if there are any. */
  Option<PreparedWrite> prepare(Dataset<Row> added, long number, MaterializedRows source) {
    var write =
        new WriteJob(
            request.tag(),
            added,
            request.options(),
            Option.of(source),
            Vector.empty(),
            Option.none(),
            Option.none());
    return Option.when(
        number > 0,
        () -> PreparedWrite.of(request, prepared -> prepared.stage(write, rows.isDefined())));
  }
}
