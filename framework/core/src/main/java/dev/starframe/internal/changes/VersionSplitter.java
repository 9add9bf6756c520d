package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.changes.ChangeRows.Kind;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * Computes the versions of members from all their changes, and compares them with the stored
 * versions.
 */
record VersionSplitter(HistoryModel model) {
  /** The values that hold from the change on, as a struct. It is null after a delete. */
  private static final String STATE = "starframe_state";

  /** Whether the change begins a version or a gap between versions. */
  private static final String BEGINS = "starframe_begins";

  private static final String PERIOD = "starframe_period";
  private static final String END = "starframe_end";

  /** The state after the last change of the version, which the version shows. */
  private static final String LATEST = "starframe_latest";

  /** Takes the result of {@link MemberTimelines#changes}. */
  Dataset<Row> effects(Dataset<Row> changes) {
    var layout = new ChangeRows(model);
    Column time = ChangeRows.column(model.start());
    WindowSpec inOrder = layout.byMember().orderBy(time);
    Column tracked =
        when(col(STATE).isNotNull(), ChangeRows.comparable(model.trackedValues(), in(STATE)));
    Dataset<Row> periods =
        changes
            .withColumn(STATE, state(inOrder))
            .withColumn(
                BEGINS,
                not(tracked.eqNullSafe(functions.lag(tracked, 1).over(inOrder)))
                    .or(col(STATE).isNotNull().and(isEarlierBoundary(inOrder))))
            .withColumn(
                PERIOD,
                functions
                    .count_if(col(BEGINS))
                    .over(inOrder.rowsBetween(Window.unboundedPreceding(), 0)))
            .withColumn(
                END,
                functions
                    .last(when(col(BEGINS), time), true)
                    .over(
                        layout
                            .byMember()
                            .orderBy(time.desc())
                            .rowsBetween(Window.unboundedPreceding(), -1)))
            .withColumn(
                LATEST,
                functions
                    .first(col(STATE))
                    .over(layout.byMember(col(PERIOD)).orderBy(time.desc())));

    Column stored = col(MemberTimelines.STORED);
    Column isVersion = col(BEGINS).and(col(STATE).isNotNull());
    Column isShown =
        col(BEGINS)
            .and(
                Kind.DELETE
                    .matches()
                    .or(
                        Kind.UPSERT
                            .matches()
                            .and(
                                ChangeRows.comparable(model.values(), ChangeRows::column)
                                    .equalTo(ChangeRows.comparable(model.values(), in(LATEST))))));
    Column hidden = col(MemberTimelines.HIDDEN_CONTENT);
    return Effects.of(
        periods,
        when(
            isVersion.and(Effects.differs(model.tag(), stored, this::inVersion)),
            Effects.tableRow(model.tag(), this::inVersion)),
        when(not(isVersion), stored),
        when(
            when(hidden.isNull(), not(isShown)).otherwise(hidden.notEqual(layout.content())),
            HiddenChanges.struct(model, col(MemberTimelines.HIDDEN_REVISION).plus(1))),
        stored,
        lit(false));
  }

  /**
   * Whether a stored version starts here although no tracked value changes. It was opened under
   * another rule, and facts may refer to it, so it stays.
   */
  private Column isEarlierBoundary(WindowSpec inOrder) {
    Column stored = col(MemberTimelines.STORED);
    Column before =
        functions.last(stored, true).over(inOrder.rowsBetween(Window.unboundedPreceding(), -1));
    Function<Column, Column> tracked =
        version ->
            ChangeRows.comparable(model.trackedValues(), column -> version.getField(column.name()));
    return before
        .getField(model.end().name())
        .equalTo(stored.getField(model.start().name()))
        .and(tracked.apply(before).equalTo(tracked.apply(stored)))
        .eqNullSafe(true);
  }

  /**
   * A placeholder takes the values of the member's first upsert. One that comes after a change
   * makes no difference.
   */
  private Column state(WindowSpec inOrder) {
    Column own =
        when(
            not(Kind.DELETE.matches()),
            functions.struct(
                SparkUtil.array(model.values().map(ChangeRows::column).append(lit(1).as("__")))));
    return when(not(Kind.PLACEHOLDER.matches()), own)
        .when(functions.row_number().over(inOrder).gt(1), functions.lag(own, 1).over(inOrder))
        .otherwise(functions.coalesce(functions.lead(own, 1).over(inOrder), own));
  }

  private static Function<ColumnRef, Column> in(String struct) {
    return column -> col(struct).getField(column.name());
  }

  /** A stored version keeps its surrogate key, however that was made. */
  private Column inVersion(ColumnRef column) {
    if (column.equals(model.end())) {
      return functions.coalesce(col(END), model.storedOpenEnd());
    }
    if (model.surrogateKey().contains(column)) {
      return functions.coalesce(in(MemberTimelines.STORED).apply(column), model.newSurrogateKey());
    }
    return model.values().contains(column) ? in(LATEST).apply(column) : ChangeRows.column(column);
  }
}
