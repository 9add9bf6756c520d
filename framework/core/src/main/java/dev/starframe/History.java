package dev.starframe;

import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Maybe;
import dev.starframe.expr.Operand;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.SchemaException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.analysis.RepeatableReads;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.internal.changes.HistoryModel;
import dev.starframe.internal.changes.SnapshotComparison;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Term;
import dev.starframe.join.JoinInternals;
import dev.starframe.join.Relation;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.Objects;

/**
 * Declares a type 2 slowly changing dimension. Each row of the dimension is one version of a
 * member, such as a country. Its {@code @Key} is the member's business key and the start time. A
 * history is immutable, and holds no rows itself.
 *
 * <pre>{@code
 * // CountryVersion has Country's columns, with validFrom and validTo.
 * var version = CountryVersion_.columns();
 * var history = History.of(CountryVersion_.tag(), version.validFrom, version.validTo);
 * var table = Sinks.delta(CountryVersion_.tag(), "geo.country_history").history(history);
 * countries.writeTo(table.snapshot(Country_.tag(), LocalDate.of(2026, 3, 4)));
 * }</pre>
 *
 * @param <V> the record of a version
 * @param <T> the type of the start and the end, such as {@code LocalDate}
 */
public final class History<V, T> {
  private final Tag<V> tag;
  final HistoryModel model;
  private final boolean allowsEmptySnapshot;
  private final Seq<ColumnRef> ignored;

  private History(
      Tag<V> tag, HistoryModel model, boolean allowsEmptySnapshot, Seq<ColumnRef> ignored) {
    this.tag = tag;
    this.model = model;
    this.allowsEmptySnapshot = allowsEmptySnapshot;
    this.ignored = ignored;
  }

  /**
   * Returns the history whose versions are valid from {@code start}, inclusive, until {@code end},
   * exclusive. A current version has a null end.
   *
   * @throws PipelineException unless both are plain columns, and the {@code @Key} has the start and
   *     at least one other column, but not the end
   */
  public static <V, T> History<V, T> of(
      Tag<V> tag, OrderedExpr<V, Nil, T> start, Maybe<V, Nil, T> end) {
    return create(tag, start, end, Option.none());
  }

  /**
   * Returns the history whose current versions end at a far date, such as 9999-12-31. Its end
   * column need not be nullable.
   *
   * @throws PipelineException unless both are plain columns, and the {@code @Key} has the start and
   *     at least one other column, but not the end
   */
  public static <V, T> History<V, T> of(
      Tag<V> tag, OrderedExpr<V, Nil, T> start, Operand<V, Nil, T> end, T farEnd) {
    return create(tag, start, end, Option.of(Objects.requireNonNull(farEnd)));
  }

  private static <V, T> History<V, T> create(
      Tag<V> tag, OrderedExpr<V, Nil, T> start, Operand<V, Nil, T> end, Option<T> farEnd) {
    Seq<ColumnRef> key = ColumnRef.keyOf(tag);
    if (ExprInternals.term(start) instanceof ColumnRef from
        && key.contains(from)
        && key.size() > 1
        && ExprInternals.term(end) instanceof ColumnRef to
        && ColumnRef.allOf(tag).contains(to)
        && !key.contains(to)) {
      return new History<>(
          tag,
          new HistoryModel(
              tag,
              from,
              to,
              new Literal(farEnd.getOrNull(), to.type()),
              Vector.empty(),
              Option.none()),
          false,
          Vector.empty());
    }
    throw new PipelineException(
        "A history needs two columns of %s, and a @Key that is the member's key and the start %s."
            .formatted(tag, start));
  }

  /**
   * Returns a history in which only a change of these columns opens a version. In the other
   * columns, a version has the values of its latest change.
   *
   * @throws PipelineException if an argument is computed, a part of the key, the end or the
   *     surrogate key
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final History<V, T> tracking(Operand<V, Nil, ?> column, Operand<V, Nil, ?>... more) {
    return with(
        model.tracked().appendAll(Vector.of(more).prepend(column).map(this::valueColumn)),
        model.surrogateKey());
  }

  /**
   * Returns a history that gives each new version a surrogate key in this column. The key is a hash
   * of the member's key and the start, so every rerun gives the same one. A write fails if two
   * versions would share it.
   *
   * @throws PipelineException if the argument is computed, is no {@code long}, is tracked or a part
   *     of the key, or is not sensitive although the key is
   */
  public History<V, T> withSurrogateKey(Expr<V, Nil, ?> column) {
    ColumnRef key = valueColumn(column);
    if (key.type().kind() != ColumnType.Kind.LONG || model.tracked().contains(key)) {
      throw new PipelineException(
          "A surrogate key is a long that is not tracked, and %s is none.".formatted(key));
    }
    if (!key.isSensitive() && ColumnRef.keyOf(tag).exists(ColumnRef::isSensitive)) {
      throw new PipelineException(
          "%s would be a hash of a sensitive key, by which a guess of that key can be checked. Mark it @Sensitive."
              .formatted(key));
    }
    return with(model.tracked(), Option.of(key));
  }

  private ColumnRef valueColumn(Operand<V, Nil, ?> column) {
    return model
        .values()
        .find(ExprInternals.term(column)::equals)
        .getOrElseThrow(
            () ->
                new PipelineException(
                    "%s is none of the columns of %s that hold a member's values: %s."
                        .formatted(
                            column, tag, model.values().map(ColumnRef::name).mkString(", "))));
  }

  private History<V, T> with(Seq<ColumnRef> tracked, Option<ColumnRef> surrogateKey) {
    return new History<>(
        tag,
        new HistoryModel(tag, model.start(), model.end(), model.openEnd(), tracked, surrogateKey),
        allowsEmptySnapshot,
        ignored);
  }

  /**
   * Returns a history in which an empty snapshot closes every current version. By default such a
   * snapshot fails the action.
   */
  public History<V, T> allowingEmptySnapshot() {
    return new History<>(tag, model, true, ignored);
  }

  /**
   * Returns a history that does not store this column of the snapshot or feed.
   *
   * @throws PipelineException if the argument is a computed expression and not a column
   */
  public History<V, T> ignoring(Operand<?, Nil, ?> column) {
    return new History<>(
        tag,
        model,
        allowsEmptySnapshot,
        ignored.append(ChangeInput.ignorable(ExprInternals.term(column))));
  }

  /**
   * Returns the relation from a fact to the version of its member that was valid at its time. A
   * join on it gives the fact that version's surrogate key and values.
   *
   * <pre>{@code
   * orders.join(versions).on(HISTORY.validAt(order.orderedAt, order.customerId))
   * }</pre>
   *
   * @param references the fact's value for each part of the member's key
   * @throws PipelineException unless there is one reference for each part. The join checks their
   *     types
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final <F> Relation<F, V> validAt(
      OrderedExpr<F, Nil, T> time, Operand<F, Nil, ?>... references) {
    Seq<Term> key = Vector.of(references).map(ExprInternals::term);
    if (key.size() != model.memberKey().size()) {
      throw new PipelineException(
          "A relation to %s needs one reference for each of %s."
              .formatted(tag, model.memberKey().map(ColumnRef::name).mkString(", ")));
    }
    return JoinInternals.temporal(
        key,
        Seq.narrow(model.memberKey()),
        new BoundRelation.Validity(
            ExprInternals.term(time), model.start(), Option.of(model.end())));
  }

  /**
   * Compares the stored versions with a snapshot, and returns the versions to close and to open,
   * ready to upsert. A new member gets a version, a changed one gets its version closed and another
   * opened, and one that the snapshot lacks is closed. A second snapshot at the history's latest
   * time corrects the first, and an earlier one that agrees with the history gives no rows.
   *
   * <p>A later action throws a {@link BadValueException} if an earlier snapshot disagrees with the
   * history, or if an empty snapshot would close versions without {@link #allowingEmptySnapshot}.
   * It throws a {@link DuplicateKeyException} if a member is in the snapshot twice, or has two
   * current versions.
   *
   * @param stored all versions so far
   * @param snapshot all members, with each column of a version except the start and the end.
   *     Columns are matched by name
   * @param at the time from which the snapshot is valid
   * @throws SchemaException if the snapshot lacks such a column, or has another that is not {@link
   *     #ignoring ignored}
   * @throws PipelineException if either frame depends on a micro-batch without {@code perBatch()},
   *     or if the history has tracked columns or a surrogate key, which only a sink's {@code
   *     history} maintains
   */
  public AnnotatedDataFrame<V, Nil> changes(
      AnnotatedDataFrame<V, ?> stored, AnnotatedDataFrame<?, ?> snapshot, T at) {
    if (!model.tracked().isEmpty() || model.surrogateKey().isDefined()) {
      throw new PipelineException(
          "The history of %s has tracked columns or a surrogate key. Write the snapshot to sink.history(...).snapshot(...), which maintains those."
              .formatted(tag));
    }
    if (MicroBatchChecks.dependsOnBatch(snapshot.frame.plan())) {
      throw new PipelineException(
          "The snapshot of %s depends on one micro-batch, and each member that it lacks would be closed. If it has all members of the stored versions, say perBatch()."
              .formatted(snapshot.tag()));
    }
    if (MicroBatchChecks.dependsOnBatch(stored.frame.plan())
        && !MicroBatchChecks.reads(snapshot.frame.plan())) {
      throw new PipelineException(
          "The stored versions of %s depend on one micro-batch, and each member that they lack would be opened again. Pass the whole table, or say perBatch()."
              .formatted(tag));
    }
    var comparison =
        SnapshotComparison.of(
            model,
            withOptions(
                ChangeInput.of(
                    ChangeInput.Type.SNAPSHOT,
                    snapshot.tag(),
                    Vector.of(
                        new Assignment(model.start(), Literal.like(at, model.start().type()))))));
    Plan given = snapshot.frame.root();
    return new AnnotatedDataFrame<>(
        stored.frame.computedBy(
            tag,
            "the changes to " + tag,
            new RowProvenance.Computed(
                Vector.of(
                    stored.frame.root(), allowsEmptySnapshot ? given : RepeatableReads.of(given)),
                false,
                (translator, inputs) ->
                    WireFormat.toWire(
                        comparison.changes(translator, inputs.head(), inputs.last()),
                        tag.fields()))));
  }

  ChangeInput withOptions(ChangeInput input) {
    return (allowsEmptySnapshot ? input.allowingEmpty() : input).ignoring(ignored);
  }
}
