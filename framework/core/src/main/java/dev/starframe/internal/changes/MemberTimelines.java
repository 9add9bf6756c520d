package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.changes.ChangeRows.Kind;
import dev.starframe.internal.spark.SparkUtil;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * Gathers all changes of each member that has a new one. The earlier changes are those that the
 * stored versions show, and the hidden ones.
 */
record MemberTimelines(HistoryModel model, ChangeInputs inputs) {
  /** The column with the stored version that starts at the change's time, as a struct. */
  static final String STORED = "starframe_stored";

  /** The column with the content of the hidden change at that time. */
  static final String HIDDEN_CONTENT = "starframe_hidden";

  /** The column with the revision of that hidden change, or zero. */
  static final String HIDDEN_REVISION = "starframe_hidden_revision";

  /**
   * The start of a version outranks the end of the one before it, and a hidden change outranks
   * both.
   */
  private static final int OF_START = 0;

  private static final int OF_END = -1;
  private static final int OF_SNAPSHOT = -2;

  /** Returns one change for each member and time, with the three columns above. */
  Dataset<Row> changes() {
    ChangeRows layout = layout();
    Dataset<Row> known = shownByVersions().unionByName(inputs.hidden(), true);
    Dataset<Row> added =
        switch (inputs.input().type()) {
          case SNAPSHOT -> differences(known);
          case REFERENCES -> layout.join(inputs.changes(), inputs.stored(), "left_anti");
          case FEED -> betweenSnapshots(inputs.changes());
          case PARTIAL_SNAPSHOT -> inputs.changes();
        };
    Dataset<Row> fresh = added.withColumn(model.start().name(), model.beforeOpenEnd(time()));
    // A write that failed may have stored a hidden change, but not its effect on the versions.
    Dataset<Row> earlier =
        inputs.is(ChangeInput.Type.SNAPSHOT)
            ? layout.join(known, fresh.union(inputs.hidden()), "left_semi")
            : known;
    Dataset<Row> all = earlier.unionByName(fresh, true);
    return onePerTime(
        inputs
            .snapshots()
            .filter(unused -> !inputs.is(ChangeInput.Type.REFERENCES))
            .map(times -> all.unionByName(confirmedBySnapshots(earlier, fresh, times), true))
            .getOrElse(all));
  }

  /** A complete snapshot has told the state at its own time, so no change at that time counts. */
  private Dataset<Row> betweenSnapshots(Dataset<Row> changes) {
    return inputs
        .snapshots()
        .map(
            times ->
                changes.join(
                    times.hint("broadcast"),
                    col(ChangeInputs.SNAPSHOT_TIME).equalTo(time()),
                    "left_anti"))
        .getOrElse(changes);
  }

  private ChangeRows layout() {
    return new ChangeRows(model);
  }

  private Column time() {
    return ChangeRows.column(model.start());
  }

  /** A version shows an upsert at its start, and a delete at its end. */
  private Dataset<Row> shownByVersions() {
    Column end = model.actualEnd();
    Column stored = Effects.tableRow(model.tag(), ChangeRows::column);
    Column start =
        functions.struct(
            SparkUtil.array(
                layout()
                    .of(
                        ChangeRows::column,
                        when(end.leq(time()), Kind.DELETE.literal())
                            .otherwise(Kind.UPSERT.literal()),
                        lit(OF_START))
                    .append(stored.as(STORED))));
    Column finish =
        functions.struct(
            SparkUtil.array(
                layout()
                    .of(
                        column -> column.equals(model.start()) ? end : ChangeRows.column(column),
                        Kind.DELETE.literal(),
                        lit(OF_END))
                    .append(when(lit(false), stored).as(STORED))));
    return inputs
        .stored()
        .select(functions.inline(functions.array(start, finish)))
        .where(time().isNotNull());
  }

  /**
   * Returns the changes by which a complete snapshot differs from what is known of its time. It
   * does not delete a placeholder.
   */
  private Dataset<Row> differences(Dataset<Row> known) {
    ChangeRows layout = layout();
    Column snapshotTime = inputs.input().snapshotTime(model);
    WindowSpec latestFirst =
        layout
            .byMember()
            .orderBy(ChangeRows.IS_NEW.desc(), time().desc(), col(ChangeRows.REVISION).desc());
    Dataset<Row> compared =
        SparkUtil.appendColumns(
            known.drop(STORED).where(time().leq(snapshotTime)).union(inputs.changes()),
            Vector.of(
                functions.row_number().over(latestFirst).as("starframe_position"),
                functions.lead(layout.content(), 1).over(latestFirst).as("starframe_before")));
    Column isChanged =
        when(ChangeRows.IS_NEW, not(layout.content().eqNullSafe(col("starframe_before"))))
            .otherwise(Kind.UPSERT.matches());
    return layout.select(
        compared.where(col("starframe_position").equalTo(1).and(isChanged)),
        column -> column.equals(model.start()) ? snapshotTime : ChangeRows.column(column),
        when(ChangeRows.IS_NEW, Kind.UPSERT.literal()).otherwise(Kind.DELETE.literal()),
        lit(ChangeRows.NEW));
  }

  /**
   * A complete snapshot has confirmed the state of each member, so a late change holds only until
   * the next snapshot. Returns that state as a change at the snapshot's time.
   */
  private Dataset<Row> confirmedBySnapshots(
      Dataset<Row> earlier, Dataset<Row> fresh, Dataset<Row> times) {
    ChangeRows layout = layout();
    Column snapshot = col(ChangeInputs.SNAPSHOT_TIME);
    Dataset<Row> next =
        fresh
            .join(times.hint("broadcast"), snapshot.gt(time()))
            .groupBy(ChangeRows.columns(model.memberKey().append(model.start())))
            .agg(functions.min(snapshot).as(ChangeInputs.SNAPSHOT_TIME));
    Dataset<Row> unknown =
        layout.select(
            next,
            column ->
                column.equals(model.start())
                    ? snapshot
                    : model.values().contains(column)
                        ? ChangeRows.nullOf(column)
                        : ChangeRows.column(column),
            Kind.DELETE.literal(),
            lit(OF_SNAPSHOT));
    Column isAsked = col(ChangeRows.REVISION).equalTo(OF_SNAPSHOT);
    Column change =
        functions.struct(
            SparkUtil.array(model.values().map(ChangeRows::column).append(col(ChangeRows.KIND))));
    Column state = col("starframe_state");
    Dataset<Row> answered =
        earlier
            .drop(STORED)
            .union(unknown)
            .withColumn(
                "starframe_state",
                functions
                    .last(when(not(isAsked), change), true)
                    .over(layout.byMember().orderBy(time(), isAsked, col(ChangeRows.REVISION))))
            .where(isAsked);
    return layout.select(
        answered,
        column ->
            model.values().contains(column)
                ? state.getField(column.name())
                : ChangeRows.column(column),
        when(state.getField(ChangeRows.KIND).equalTo(Kind.UPSERT.name()), Kind.UPSERT.literal())
            .otherwise(Kind.DELETE.literal()),
        lit(OF_SNAPSHOT));
  }

  /**
   * Keeps the highest revision at each time. The job fails if a feed has a change that contradicts
   * another.
   */
  private Dataset<Row> onePerTime(Dataset<Row> all) {
    ChangeRows layout = layout();
    Column revision = col(ChangeRows.REVISION);
    Column isHidden = revision.gt(OF_START).and(not(ChangeRows.IS_NEW));
    WindowSpec sorted = layout.byMember(time()).orderBy(revision.desc());
    WindowSpec whole = sorted.rowsBetween(Window.unboundedPreceding(), Window.unboundedFollowing());
    Dataset<Row> ranked =
        all.repartition(ChangeRows.columns(model.memberKey()))
            .select(
                SparkUtil.array(
                    layout
                        .of(ChangeRows::column, col(ChangeRows.KIND), revision)
                        .appendAll(
                            Vector.of(
                                functions.first(col(STORED), true).over(whole).as(STORED),
                                functions
                                    .first(when(isHidden, layout.content()), true)
                                    .over(whole)
                                    .as(HIDDEN_CONTENT),
                                functions
                                    .max(when(isHidden, revision).otherwise(0))
                                    .over(whole)
                                    .as(HIDDEN_REVISION),
                                functions
                                    .lag(when(ChangeRows.IS_NEW, layout.content()), 1)
                                    .over(sorted)
                                    .as("starframe_previous"),
                                functions.row_number().over(sorted).as("starframe_position")))));
    Column isTie =
        col("starframe_previous")
            .notEqual(layout.content())
            .and(not(Kind.PLACEHOLDER.matches()))
            .and(revision.notEqual(OF_SNAPSHOT))
            .and(lit(inputs.is(ChangeInput.Type.FEED)));
    return ranked
        .where(when(isTie, layout.tieError()).otherwise(col("starframe_position").equalTo(1)))
        .drop("starframe_previous", "starframe_position");
  }
}
