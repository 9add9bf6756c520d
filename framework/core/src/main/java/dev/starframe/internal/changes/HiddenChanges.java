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
 * @param count how many changes and snapshots it has
 * @param filled the highest revision of a {@link Kind#FILLED} mark, or zero
 * @param emptied that of an {@link Kind#EMPTIED} mark
 */
record HiddenChanges(
    ChangeModel model,
    WriteRequest request,
    Option<Dataset<Row>> rows,
    long count,
    long snapshotCount,
    int filled,
    int emptied) {
  private static final String SUFFIX = "_starframe_changes";
  private static final Column IS_MARK = Kind.FILLED.matches().or(Kind.EMPTIED.matches());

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
    var none = new HiddenChanges(model, request, Option.none(), 0, 0, 0, 0);
    if (!request.target().exists(main.spark())) {
      return none;
    }
    // The target is looked for again, since another writer may just have created both tables.
    if (!hasTarget && !main.target().exists(main.spark())) {
      throw none.outdatedError(main.target() + " is gone");
    }
    Dataset<Row> stored =
        action.named(
            Scan.of(request.target().read(main.spark(), request.tag()).get()).trusted(),
            ColumnRef.allOf(request.tag()));
    Row counts =
        stored
            .agg(
                functions.count_if(not(IS_MARK)),
                functions.count_if(Kind.SNAPSHOT.matches()),
                highestRevision(Kind.FILLED),
                highestRevision(Kind.EMPTIED))
            .head();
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
    return new HiddenChanges(
        model,
        request,
        Option.of(rows),
        counts.getLong(0),
        counts.getLong(1),
        counts.getInt(2),
        counts.getInt(3));
  }

  private static Column highestRevision(Kind kind) {
    return functions.coalesce(
        functions.max(functions.when(kind.matches(), col(ChangeRows.REVISION))), lit(0));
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
    return rows.map(all -> all.where(not(Kind.SNAPSHOT.matches().or(IS_MARK))));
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
    return Option.when(isNew, () -> row(Kind.SNAPSHOT, time, 1));
  }

  /**
   * Whether the target has had rows, and no change has deleted the last. If it is empty, something
   * else has emptied it.
   */
  boolean expectsRows() {
    return filled > emptied;
  }

  Dataset<Row> rowOfFilledTarget() {
    return row(Kind.FILLED, ChangeRows.nullOf(model.time()), emptied + 1);
  }

  /**
   * It also outranks the mark of a writer that has just filled the target, and is yet to say so.
   */
  Dataset<Row> rowOfEmptiedTarget() {
    return row(Kind.EMPTIED, ChangeRows.nullOf(model.time()), emptied + 1);
  }

  private Dataset<Row> row(Kind kind, Column time, int revision) {
    return request
        .spark()
        .range(0, 1, 1, 1)
        .select(
            functions.inline(
                functions.array(
                    struct(
                        model,
                        column -> column.equals(model.time()) ? time : ChangeRows.nullOf(column),
                        kind.literal(),
                        lit(revision)))));
  }

  /** Returns the error for a target that has lost its rows by other means. */
  StorageException outdatedError(String whatHappened) {
    return new StorageException(
        "%s, but %s still has its deletes and snapshots, which would outrank older changes. Drop that table too."
            .formatted(whatHappened, request.target()));
  }

  /**
   * Stages new rows.
   *
   * @param source is present if they are read from it
   */
  PreparedWrite prepare(Dataset<Row> added, Option<MaterializedRows> source, boolean exists) {
    var write =
        new WriteJob(
            request.tag(),
            added,
            request.options(),
            source,
            Vector.empty(),
            Option.none(),
            Option.none());
    return PreparedWrite.of(request, prepared -> prepared.stage(write, exists));
  }
}
