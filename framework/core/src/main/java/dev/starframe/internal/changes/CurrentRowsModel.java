package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.changes.ChangeRows.Kind;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * A table with one row for each member: that of its latest change, unless that is a delete. A
 * delete is kept as a hidden change, so that an older change which arrives later does not bring the
 * row back.
 */
public record CurrentRowsModel(Tag<?> tag, Seq<ColumnRef> order) implements ChangeModel {
  /** A stored row was written after any hidden delete with the same order. */
  private static final int STORED = ChangeRows.NEW - 1;

  public static CurrentRowsModel of(Tag<?> tag, Seq<Term> order) {
    Seq<ColumnRef> candidates = ColumnRef.allOf(tag).removeAll(ColumnRef.keyOf(tag));
    return new CurrentRowsModel(
        tag,
        order
            .distinct()
            .map(
                term ->
                    candidates
                        .find(term::equals)
                        .getOrElseThrow(
                            () ->
                                new PipelineException(
                                    "The order of changes must be stored in a column of %s that is no part of its key, and %s is none."
                                        .formatted(tag, term)))));
  }

  @Override
  public Seq<ColumnRef> memberKey() {
    return ColumnRef.keyOf(tag);
  }

  @Override
  public Seq<ColumnRef> values() {
    return ColumnRef.allOf(tag).removeAll(memberKey()).removeAll(order);
  }

  @Override
  public Seq<ColumnRef> hiddenValues() {
    return Vector.empty();
  }

  /**
   * The stored values matter only if a change has the order of the stored row, so they are not read
   * at first.
   */
  @Override
  public Dataset<Row> effects(ChangeInputs inputs) {
    var layout = new ChangeRows(this);
    Dataset<Row> storedRows =
        layout.select(
            inputs.stored(),
            column ->
                inputs.needsValues() || !values().contains(column)
                    ? ChangeRows.column(column)
                    : ChangeRows.nullOf(column),
            Kind.UPSERT.literal(),
            lit(STORED));
    Dataset<Row> all =
        inputs.is(ChangeInput.Type.REFERENCES)
            ? layout.join(inputs.changes(), storedRows.union(inputs.hidden()), "left_anti")
            : storedRows
                .union(afterLatestSnapshot(inputs, inputs.hidden(), false))
                .union(
                    afterLatestSnapshot(
                        inputs, inputs.changes(), inputs.input().type().corrects()));

    Column isStored = col(ChangeRows.REVISION).equalTo(STORED);
    // A complete snapshot outranks every change of its time, whatever the rest of their order is.
    Seq<Column> latestFirst =
        order
            .map(ChangeRows::column)
            .insertAll(1, Option.when(inputs.is(ChangeInput.Type.SNAPSHOT), ChangeRows.IS_NEW))
            .map(Column::desc);
    WindowSpec sorted =
        layout
            .byMember()
            .orderBy(SparkUtil.array(latestFirst.append(col(ChangeRows.REVISION).desc())));
    WindowSpec whole = sorted.rowsBetween(Window.unboundedPreceding(), Window.unboundedFollowing());
    Column rival =
        functions.struct(
            layout.content().as("content"),
            functions.struct(ChangeRows.columns(order)).as("order"));
    Dataset<Row> latest =
        SparkUtil.appendColumns(
            all,
            Vector.of(
                functions.row_number().over(sorted).as("starframe_position"),
                functions
                    .first(when(isStored, Effects.tableRow(tag, ChangeRows::column)), true)
                    .over(whole)
                    .as("starframe_stored"),
                functions
                    .first(when(not(ChangeRows.IS_NEW), rival), true)
                    .over(whole)
                    .as("starframe_known"),
                functions
                    .lag(when(ChangeRows.IS_NEW, rival), 1)
                    .over(sorted)
                    .as("starframe_previous"),
                functions.max(ChangeRows.IS_NEW).over(whole).as("starframe_mentioned")));

    Column latestKnown = col("starframe_known");
    Column isTie =
        ChangeRows.IS_NEW.and(
            inputs.input().type().corrects()
                ? lit(false)
                : clash(rival, latestKnown)
                    .and(lit(inputs.needsValues()))
                    .or(clash(rival, col("starframe_previous"))));
    Dataset<Row> winners =
        latest.where(
            when(isTie, layout.tieError()).otherwise(col("starframe_position").equalTo(1)));

    Column stored = col("starframe_stored");
    Column isDelete = Kind.DELETE.matches().or(isMissing(inputs));
    return Effects.of(
        winners,
        when(
            not(isDelete)
                .and(ChangeRows.IS_NEW)
                .and(Effects.differs(tag, stored, ChangeRows::column)),
            Effects.tableRow(tag, ChangeRows::column)),
        when(isDelete, stored),
        when(
            Kind.DELETE.matches().and(ChangeRows.IS_NEW).and(not(latestKnown.eqNullSafe(rival))),
            HiddenChanges.struct(this, lit(1))),
        stored,
        ChangeRows.IS_NEW
            .and(rival.getField("order").eqNullSafe(latestKnown.getField("order")))
            .and(lit(!inputs.needsValues())));
  }

  /** Whether two changes have the same order, but differ. */
  private static Column clash(Column change, Column other) {
    return change
        .getField("order")
        .equalTo(other.getField("order"))
        .and(change.getField("content").notEqual(other.getField("content")));
  }

  /**
   * Whether the row is that of a member which a complete snapshot lacks, and which has not changed
   * since.
   */
  private Column isMissing(ChangeInputs inputs) {
    return inputs.is(ChangeInput.Type.SNAPSHOT)
        ? not(col("starframe_mentioned"))
            .and(ChangeRows.column(time()).leq(inputs.input().snapshotTime(this)))
        : lit(false);
  }

  /**
   * Drops the changes that a complete snapshot has outdated. It has told the state of every member,
   * also of those that it lacked.
   */
  private Dataset<Row> afterLatestSnapshot(
      ChangeInputs inputs, Dataset<Row> changes, boolean correctsIt) {
    Column time = ChangeRows.column(time());
    Column snapshot = col(ChangeInputs.SNAPSHOT_TIME);
    return inputs
        .snapshots()
        .map(
            times ->
                changes.join(
                    times.agg(functions.max(snapshot).as(ChangeInputs.SNAPSHOT_TIME)),
                    correctsIt ? time.geq(snapshot) : time.gt(snapshot),
                    "left_semi"))
        .getOrElse(changes);
  }
}
