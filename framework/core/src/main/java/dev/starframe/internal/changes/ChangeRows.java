package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * The layout of a dataset of changes: the model's {@link ChangeModel#changeColumns}, the kind of
 * change, and a revision. Of two changes of one member at one time, that with the higher revision
 * counts.
 */
record ChangeRows(ChangeModel model) {
  static final String KIND = "starframe_kind";
  static final String REVISION = "starframe_revision";

  /** The revision of a change that is being applied. Hidden changes have revisions from 1 on. */
  static final int NEW = Integer.MAX_VALUE;

  static final Column IS_NEW = col(REVISION).equalTo(NEW);

  /** The names are stored in the table of hidden changes. */
  enum Kind {
    UPSERT,
    DELETE,
    /** A row that stands in for a member until its first change arrives. */
    PLACEHOLDER,
    /** The time of a complete snapshot. It belongs to no member. */
    SNAPSHOT,
    /** A mark that the target has got rows. Of this and the next, the higher revision counts. */
    FILLED,
    /** A mark that changes delete the target's last row. */
    EMPTIED;

    Column literal() {
      return lit(name());
    }

    Column matches() {
      return col(KIND).equalTo(name());
    }
  }

  static Column column(ColumnRef column) {
    return SparkUtil.column(column.name());
  }

  static Column[] columns(Seq<ColumnRef> columns) {
    return SparkUtil.array(columns.map(ChangeRows::column));
  }

  static Column nullOf(ColumnRef column) {
    return lit(null).cast(column.type().sparkType());
  }

  /** Returns the columns of changes, in which a delete has no values. */
  Seq<Column> of(Function<ColumnRef, Column> value, Column kind, Column revision) {
    return model
        .changeColumns()
        .map(
            it ->
                (model.values().contains(it)
                        ? when(kind.notEqual(Kind.DELETE.name()), value.apply(it))
                        : value.apply(it))
                    .cast(it.type().sparkType())
                    .as(it.name()))
        .append(kind.as(KIND))
        .append(revision.as(REVISION));
  }

  Dataset<Row> select(
      Dataset<Row> rows, Function<ColumnRef, Column> value, Column kind, Column revision) {
    return rows.select(SparkUtil.array(of(value, kind, revision)));
  }

  /** Returns a value that is equal for two changes of the same kind with the same values. */
  Column content() {
    return functions.struct(
        col(KIND).as("kind"), comparable(model.values(), ChangeRows::column).as("values"));
  }

  WindowSpec byMember(Column... more) {
    return Window.partitionBy(
        SparkUtil.array(model.memberKey().map(ChangeRows::column).appendAll(Vector.of(more))));
  }

  /** Returns the rows whose member is among the others, or for {@code left_anti} is not. */
  Dataset<Row> join(Dataset<Row> rows, Dataset<Row> others, String type) {
    Seq<ColumnRef> key = model.memberKey();
    Seq<String> names = key.zipWithIndex((part, i) -> "starframe key " + i);
    return rows.join(
        others.select(SparkUtil.array(key.zipWith(names, (part, name) -> column(part).as(name)))),
        SparkUtil.all(
            key.zipWith(names, (part, name) -> column(part).eqNullSafe(SparkUtil.column(name)))),
        type);
  }

  /**
   * Returns an expression that fails the job, because the row's member has different changes with
   * the same order.
   */
  Column tieError() {
    Seq<ColumnRef> shown = model.memberKey().appendAll(model.order());
    return DataFault.in(DataFault.Kind.DUPLICATE_KEY, shown)
        .raise(
            lit(model.tag() + " has two different changes with "),
            shown,
            shown.map(ChangeRows::column),
            shown.exists(Term::isSensitive),
            ", so it is not known which counts. Remove one, or order them by something that tells"
                + " them apart.");
  }

  /** Returns the values as one struct that Spark can compare. */
  static Column comparable(Seq<ColumnRef> columns, Function<ColumnRef, Column> value) {
    return functions.struct(
        SparkUtil.array(
            columns
                .map(it -> withSortedMaps(value.apply(it), it.type()))
                .prepend(lit(1))
                .zipWithIndex((part, i) -> part.as(WireFormat.name(i)))));
  }

  private static Column withSortedMaps(Column value, ColumnType<?> type) {
    if (!Predicates.containsMap(type)) {
      return value;
    }
    Seq<Field<?, ?>> parts = Vector.ofAll(type.parts());
    UnaryOperator<Column> eachPart =
        struct ->
            functions.struct(
                SparkUtil.array(
                    parts.map(
                        part ->
                            withSortedMaps(struct.getField(part.name()), part.type())
                                .as(part.name()))));
    return switch (type.kind()) {
      case LIST ->
          functions.transform(
              value, (Column element) -> withSortedMaps(element, parts.head().type()));
      case MAP ->
          functions.sort_array(
              functions.transform(
                  functions.map_entries(value), (Column entry) -> eachPart.apply(entry)));
      default -> when(value.isNotNull(), eachPart.apply(value));
    };
  }
}
