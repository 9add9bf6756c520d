package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FrameInternals;
import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.changes.ChangeAction;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.internal.changes.ChangeModel;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.storage.WriteOptions;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.ExactCasts;
import dev.starframe.internal.term.JavaValues;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A table that is kept current by change feeds and snapshots. {@link StorageSink#currentRowsBy} and
 * {@link StorageSink#history} return it, and each of its methods returns a sink for one kind of
 * input.
 *
 * <pre>{@code
 * var change = CustomerChange_.columns();
 * var customers = Sinks.iceberg(Customer_.tag(), "lake.crm.customers")
 *     .currentRowsBy(Customer_.columns().changedAt);
 * feed.writeTo(customers.changes(change.changedAt).deletingWhere(change.op.is("D")));
 * }</pre>
 *
 * <p>The table ends up the same in whatever order, and however often, the changes arrive. To that
 * end, changes that it does not show, such as deletes, are kept in a second table, whose name ends
 * in {@code _starframe_changes}.
 *
 * @param <D> the record of the table
 * @param <T> the type by which changes are ordered, such as {@code Instant}
 */
public final class ChangeTarget<D, T> {
  private final Tag<D> tag;
  private final WriteTarget target;
  private final WriteOptions options;
  private final ChangeModel model;
  private final UnaryOperator<ChangeInput> defaults;

  ChangeTarget(
      Tag<D> tag,
      WriteTarget target,
      WriteOptions options,
      ChangeModel model,
      UnaryOperator<ChangeInput> defaults) {
    this.tag = tag;
    this.target = target;
    this.options = options;
    this.model = model;
    this.defaults = defaults;
  }

  /**
   * Returns a sink for a change feed. Each row inserts or updates the member with its key, unless
   * {@link FeedSink#deletingWhere} says that it deletes it. The other columns are matched to the
   * table's by name.
   *
   * @param time the place of a row in the order of changes. Two different changes of one member at
   *     the same time fail the write
   */
  public <C> FeedSink<C> changes(Expr<C, Nil, T> time) {
    return new FeedSink<>(
        this,
        source ->
            defaults.apply(
                ChangeInput.of(
                    ChangeInput.Type.FEED,
                    source,
                    Vector.of(assigned(model.time(), ExprInternals.term(time))))));
  }

  /**
   * Returns a sink for a snapshot, which has all members as they were at one time. A member that it
   * lacks is deleted. A second snapshot for the same time corrects the first. The columns are
   * matched to the table's by name.
   */
  public <C> SnapshotSink<C> snapshot(Tag<C> record, T time) {
    return new SnapshotSink<>(
        this,
        defaults.apply(
            ChangeInput.of(
                ChangeInput.Type.SNAPSHOT,
                record,
                Vector.of(new Assignment(model.time(), new Literal(time, model.time().type()))))));
  }

  /**
   * Returns a sink for facts, which adds a placeholder for each member that they refer to and that
   * the table has never had. The member's first change completes it. In a history, that keeps the
   * placeholder's start and surrogate key.
   *
   * @param placeholder the values of a placeholder. Its key, end and surrogate key are not used.
   *     Its time should be before that of any change or fact
   * @param references the fact's value for each part of the member's key. A fact with a null there
   *     is skipped
   * @throws PipelineException unless the references match the member's key in number and types
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final <F> ChangeSink<F> placeholders(D placeholder, Operand<F, Nil, ?>... references) {
    Seq<Term> key = Vector.of(references).map(ExprInternals::term);
    if (key.size() != model.memberKey().size()) {
      throw new PipelineException(
          "A placeholder of %s needs one reference for each of %s."
              .formatted(tag, model.memberKey().map(ColumnRef::name).mkString(", ")));
    }
    List<?> components = JavaValues.components(placeholder);
    Seq<Assignment> given =
        model
            .memberKey()
            .zipWith(key, ChangeTarget::assigned)
            .appendAll(
                model
                    .order()
                    .appendAll(model.values())
                    .map(
                        column ->
                            new Assignment(
                                column,
                                new Literal(
                                    components.get(ColumnRef.allOf(tag).indexOf(column)),
                                    column.type()))));
    return new ChangeSink<>(
        this, source -> ChangeInput.of(ChangeInput.Type.REFERENCES, source, given));
  }

  private static Assignment assigned(ColumnRef column, Term value) {
    if (value.type().kind() != column.type().kind()) {
      throw new PipelineException(
          "%s is %s, but it is given %s, which is %s."
              .formatted(column, column.type(), value, value.type()));
    }
    return new Assignment(column, ExactCasts.into(column, value));
  }

  PendingOutput output(AnnotatedDataFrame<?, ?> frame, ChangeInput input) {
    Plan plan = FrameInternals.planFor(frame.root(), input.terms());
    if (input.type() == ChangeInput.Type.SNAPSHOT && MicroBatchChecks.dependsOnBatch(plan)) {
      throw new PipelineException(
          "The snapshot of %s depends on one micro-batch, and each member that it lacks would be deleted. If it has all members, say perBatch(), and otherwise keepingMissing()."
              .formatted(frame.tag()));
    }
    Seq<Assignment> filled = input.assignments(model);
    Plan lineage =
        new Select(
            plan,
            ColumnRef.allOf(tag)
                .map(
                    column ->
                        new Assignment(
                            column,
                            Assignment.valueOf(filled, column)
                                .getOrElse(() -> new Literal(null, column.type())))));
    SensitiveColumns.requireDeclared(lineage, tag);
    return new PendingOutput(
        new WriteRequest(frame.spark(), tag, plan, target, options),
        lineage,
        request -> ChangeAction.prepare(request, model, input));
  }

  @Override
  public String toString() {
    return "changes of " + tag + " to " + target;
  }
}
