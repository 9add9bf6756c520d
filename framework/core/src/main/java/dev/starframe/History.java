package dev.starframe;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.expr.Maybe;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Batches;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.term.Conform;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.translate.Uniqueness;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The versions {@code V} of a slowly changing dimension, with times {@code T}. Their key is the
 * member's and the start, and the current version has no end.
 */
public final class History<V, T> {
  private final Tag<V> tag;
  private final Ref start;
  private final Ref end;

  private History(Tag<V> tag, Ref start, Ref end) {
    this.tag = tag;
    this.start = start;
    this.end = end;
  }

  /** The history whose versions hold from one column up to the other, as for {@code during}. */
  public static <V, T> History<V, T> of(
      Tag<V> tag, OrderedExpr<V, Nil, T> start, Maybe<V, Nil, T> end) {
    Seq<Ref> key = Ref.keyOf(tag);
    if (start.term() instanceof Ref from
        && key.contains(from)
        && key.size() > 1
        && end.term() instanceof Ref to
        && Ref.allOf(tag).contains(to)
        && !key.contains(to)) {
      return new History<>(tag, from, to);
    }
    throw new PipelineException(
        "A history needs two columns of %s, and a @Key that is the member's key and the start %s."
            .formatted(tag, start));
  }

  /**
   * The versions to close and to open, so that the history shows the snapshot from a time on. They
   * are ready to upsert. A member that the snapshot lacks is closed. A time before the history's
   * latest stops the run, and that time itself corrects it.
   *
   * @param snapshot all members, with each column of a version but the start and the end. They are
   *     matched by name
   */
  public AnnotatedDataFrame<V, Nil> changes(
      AnnotatedDataFrame<V, ?> stored, AnnotatedDataFrame<?, ?> snapshot, T at) {
    if (Batches.isPart(snapshot.frame.plan())) {
      throw new PipelineException(
          "The snapshot of %s is one micro-batch, and each member that it lacks would be closed. If it has them all, say perBatch()."
              .formatted(snapshot.tag()));
    }
    Literal time = Literal.like(at, start.type());
    Dataset<Row> pairs =
        current(stored.root().toDF(), time)
            .join(
                members(snapshot),
                Spark.all(member().map(part -> old(part).eqNullSafe(fresh(part)))),
                "full");
    Column now = time.toColumn().cast(start.type().sparkType());
    Column hadOne = functions.col("old").isNotNull();
    Column hasOne = functions.col("fresh").isNotNull();
    Column differs =
        functions.not(
            hadOne
                .and(hasOne)
                .and(
                    Spark.all(
                        tracked()
                            .map(
                                it ->
                                    canonical(old(it), it.type())
                                        .eqNullSafe(canonical(fresh(it), it.type()))))));
    // A version that starts now has the key of its correction, which replaces it.
    Column closes = differs.and(hadOne).and(functions.not(hasOne).or(old(start).notEqual(now)));
    Column closed = version(column -> column.equals(end) ? now : old(column));
    Column opened =
        version(
            column ->
                column.equals(start)
                    ? now
                    : column.equals(end) ? lit(null).cast(end.type().sparkType()) : fresh(column));
    Dataset<Row> versions =
        pairs.select(
            functions.inline(
                functions.filter(
                    functions.array(when(closes, closed), when(differs.and(hasOne), opened)),
                    (Column it) -> it.isNotNull())));
    return AnnotatedDataFrame.of(tag, Stored.conforming(tag, "the changes to " + tag, versions));
  }

  /**
   * One condition both checks each version and picks the open ones, so that Spark cannot skip the
   * others.
   */
  private Dataset<Row> current(Dataset<Row> versions, Literal time) {
    Column last = functions.greatest(Spark.column(start.name()), Spark.column(end.name()));
    Column stop =
        Fault.in(Fault.Kind.BAD_VALUE, Vector.of(start, end))
            .raise(
                tag + " has a version that starts or ends at ",
                last,
                start.isSensitive(),
                ", so it cannot take the older snapshot of "
                    + time
                    + ". A current version has no end.");
    Dataset<Row> open =
        versions.filter(
            when(last.gt(time.toColumn()), stop).otherwise(Spark.column(end.name()).isNull()));
    return Uniqueness.checkedByName(
            open, member(), " and no end, but a member has one current version. Close the others.")
        .select(functions.struct(functions.col("*")).as("old"));
  }

  private Dataset<Row> members(AnnotatedDataFrame<?, ?> snapshot) {
    Seq<Field<?, ?>> fields =
        Vector.<Field<?, ?>>ofAll(tag.fields())
            .filter(field -> tracked().contains(Ref.of(tag, field)));
    Dataset<Row> given = snapshot.root().toDF();
    Seq<Column> values =
        Conform.columns(tag.name(), fields, given.schema(), "the snapshot of " + snapshot.tag());
    Dataset<Row> rows =
        given.select(Spark.array(values.zipWith(fields, (value, field) -> value.as(field.name()))));
    return Uniqueness.checkedByName(
            rows,
            member().map(part -> part.from(Origin.of(snapshot.tag()))),
            ", but a snapshot has each member once. Remove one.")
        .select(functions.struct(functions.col("*")).as("fresh"));
  }

  private Seq<Ref> member() {
    return Ref.keyOf(tag).remove(start);
  }

  private Seq<Ref> tracked() {
    return Ref.allOf(tag).remove(start).remove(end);
  }

  private Column version(Function<Ref, Column> value) {
    return functions.struct(
        Spark.array(Ref.allOf(tag).map(column -> value.apply(column).as(column.name()))));
  }

  private static Column old(Ref column) {
    return functions.col("old").getField(column.name());
  }

  private static Column fresh(Ref column) {
    return functions.col("fresh").getField(column.name());
  }

  /**
   * A value in a form that has an equality, in which the order of a map's entries does not count.
   */
  private static Column canonical(Column value, ColumnType<?> type) {
    if (!Logic.holdsMap(type)) {
      return value;
    }
    Seq<Field<?, ?>> parts = Vector.ofAll(type.parts());
    UnaryOperator<Column> eachPart =
        struct ->
            functions.struct(
                Spark.array(
                    parts.map(
                        part ->
                            canonical(struct.getField(part.name()), part.type()).as(part.name()))));
    return switch (type.kind()) {
      case LIST ->
          functions.transform(value, (Column element) -> canonical(element, parts.head().type()));
      case MAP ->
          functions.sort_array(
              functions.transform(
                  functions.map_entries(value), (Column entry) -> eachPart.apply(entry)));
      default -> when(value.isNotNull(), eachPart.apply(value));
    };
  }
}
