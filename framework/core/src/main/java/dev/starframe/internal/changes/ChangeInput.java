package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.SchemaException;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.translate.DuplicateKeyCheck;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * How a frame's rows are read as changes.
 *
 * @param source the frame's record
 * @param given the values of those columns of a change that are not matched by name
 * @param isDelete the condition under which a row deletes its member
 * @param ignored the frame's columns that the table need not have
 */
public record ChangeInput(
    Type type,
    Tag<?> source,
    Seq<Assignment> given,
    Option<Term> isDelete,
    Seq<ColumnRef> ignored,
    boolean allowsEmpty) {
  /** What the frame is. */
  public enum Type {
    FEED,
    /** All members at one time, so that the others are deleted. */
    SNAPSHOT,
    /** Some members at one time. */
    PARTIAL_SNAPSHOT,
    /** Rows that refer to members, of which the unknown ones get a placeholder. */
    REFERENCES;

    /** Whether a change replaces another with the same order. Otherwise the two must be equal. */
    boolean corrects() {
      return this == SNAPSHOT || this == PARTIAL_SNAPSHOT;
    }
  }

  public static ChangeInput of(Type type, Tag<?> source, Seq<Assignment> given) {
    return new ChangeInput(type, source, given, Option.none(), Vector.empty(), false);
  }

  public ChangeInput with(Type other) {
    return new ChangeInput(other, source, given, isDelete, ignored, allowsEmpty);
  }

  public ChangeInput deletingWhere(Term condition) {
    return new ChangeInput(
        type,
        source,
        given,
        Option.of(isDelete.map(earlier -> Predicates.or(earlier, condition)).getOrElse(condition)),
        ignored,
        allowsEmpty);
  }

  public ChangeInput ignoring(Seq<ColumnRef> more) {
    return new ChangeInput(type, source, given, isDelete, ignored.appendAll(more), allowsEmpty);
  }

  public ChangeInput allowingEmpty() {
    return new ChangeInput(type, source, given, isDelete, ignored, true);
  }

  /** Returns the terms that are evaluated on the frame. */
  public Seq<Term> terms() {
    return given.map(Assignment::value).appendAll(isDelete);
  }

  /**
   * Returns the frame's value for each column of a change.
   *
   * @throws SchemaException if the frame lacks a column, or has one that would be lost
   */
  public Seq<Assignment> assignments(ChangeModel model) {
    Seq<Field<?, ?>> byName = matchedByName(model);
    var unused = valuesByName(model);
    Seq<String> absent =
        byName
            .filter(field -> SchemaMapping.field(source, field.name()).isEmpty())
            .map(field -> field.name() + " is missing, so its stored values would be lost");
    if (!absent.isEmpty()) {
      throw new SchemaException(model.tag().name(), location(), absent.toJavaList());
    }
    Seq<ColumnRef> used = ignored.appendAll(Term.refs(terms()));
    Seq<String> lost =
        type == Type.REFERENCES
            ? Vector.empty()
            : SchemaMapping.undeclared(
                byName.asJava(),
                SchemaMapping.schema(
                    source.fields().stream()
                        .filter(field -> !used.contains(ColumnRef.of(source, field)))
                        .toList()));
    if (!lost.isEmpty()) {
      throw new SchemaException(
          model.tag().name(),
          location(),
          lost.map(
                  name ->
                      "%s would not be kept. Add it to %s, or say ignoring(...)"
                          .formatted(name, model.tag()))
              .toJavaList());
    }
    return given.appendAll(
        byName.map(
            field ->
                new Assignment(
                    ColumnRef.of(model.tag(), field),
                    ColumnRef.of(source, SchemaMapping.field(source, field.name()).get()))));
  }

  private Seq<Field<?, ?>> matchedByName(ChangeModel model) {
    return model
        .changeColumns()
        .removeAll(given.map(Assignment::column))
        .map(column -> fieldOf(model, column));
  }

  private static Field<?, ?> fieldOf(ChangeModel model, ColumnRef column) {
    return SchemaMapping.field(model.tag(), column.name()).get();
  }

  /**
   * Returns the expressions that read the columns which are matched by name, from rows with the
   * frame's columns.
   */
  Seq<Column> valuesByName(ChangeModel model) {
    return SchemaMapping.columns(
        model.tag().name(),
        matchedByName(model),
        SchemaMapping.schema(source.fields()),
        location());
  }

  private String location() {
    return (type.corrects() ? "the snapshot of " : "the feed of ") + source;
  }

  /** Translates the frame to {@link ChangeRows}. */
  Dataset<Row> rows(ActionContext action, Plan plan, ChangeModel model) {
    Seq<ColumnRef> own = type == Type.REFERENCES ? Vector.empty() : ColumnRef.allOf(source);
    Seq<String> computed = terms().zipWithIndex((term, i) -> "starframe term " + i);
    Dataset<Row> rows =
        action.named(
            plan,
            Seq.<Term>narrow(own).appendAll(terms()),
            own.map(ColumnRef::name).appendAll(computed));
    Seq<ColumnRef> filled =
        given
            .map(Assignment::column)
            .appendAll(matchedByName(model).map(field -> ColumnRef.of(model.tag(), field)));
    Seq<Column> values =
        computed.take(given.size()).map(SparkUtil::column).appendAll(valuesByName(model));
    Function<ColumnRef, Column> value = column -> values.get(filled.indexOf(column));
    var layout = new ChangeRows(model);
    if (type == Type.REFERENCES) {
      // A null refers to no member.
      Dataset<Row> referring =
          rows.where(SparkUtil.all(model.memberKey().map(value).map(Column::isNotNull)))
              .select(
                  SparkUtil.array(model.memberKey().map(part -> value.apply(part).as(part.name()))))
              .distinct();
      return layout.select(
          referring,
          column ->
              model.memberKey().contains(column)
                  ? ChangeRows.column(column)
                  : ((Literal) Assignment.valueOf(given, column).get()).toColumn(),
          ChangeRows.Kind.PLACEHOLDER.literal(),
          lit(ChangeRows.NEW));
    }
    Column kind =
        when(
                isDelete.isDefined() ? SparkUtil.column(computed.last()) : lit(false),
                ChangeRows.Kind.DELETE.literal())
            .otherwise(ChangeRows.Kind.UPSERT.literal());
    Dataset<Row> changes =
        layout.select(
            rows,
            column ->
                fieldOf(model, column).isOptional()
                    ? value.apply(column)
                    : SchemaMapping.required(
                        value.apply(column),
                        model.tag().name(),
                        column.name(),
                        " in " + location()),
            kind,
            lit(ChangeRows.NEW));
    return type.corrects() ? withUniqueMembers(changes, model) : changes;
  }

  /** Makes a job fail if the snapshot has a member twice. */
  Dataset<Row> withUniqueMembers(Dataset<Row> snapshot, ChangeModel model) {
    return DuplicateKeyCheck.checkedByName(
        snapshot,
        model.memberKey().map(part -> part.withOrigin(ColumnOrigin.of(source))),
        ", but a snapshot has each member once. Remove one.");
  }

  BadValueException emptySnapshotError(ChangeModel model) {
    return new BadValueException(
        "The snapshot of %s has no rows, so every member of %s would be %s. If that is meant, say allowingEmptySnapshot()."
            .formatted(source, model.tag(), model instanceof HistoryModel ? "closed" : "deleted"),
        source.name(),
        List.of(),
        List.of());
  }

  /** Returns the column that a user has asked to ignore. */
  public static ColumnRef ignorable(Term term) {
    if (term instanceof ColumnRef column) {
      return column;
    }
    throw new PipelineException("Only a column can be ignored, and " + term + " is none.");
  }

  /** Returns the time of a snapshot. */
  Column snapshotTime(ChangeModel model) {
    return ((Literal) Assignment.valueOf(given, model.time()).get())
        .toColumn()
        .cast(model.time().type().sparkType());
  }
}
