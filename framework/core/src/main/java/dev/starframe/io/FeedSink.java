package dev.starframe.io;

import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;

/**
 * A sink for a change feed, from {@link ChangeTarget#changes}. It is immutable, so each option
 * returns a new sink.
 *
 * <pre>{@code
 * feed.writeTo(customers.changes(change.changedAt).deletingWhere(change.op.is("D")));
 * }</pre>
 *
 * @param <C> the record of the feed
 */
public final class FeedSink<C> extends ChangeSink<C> {
  FeedSink(ChangeTarget<?, ?> target, Function<Tag<?>, ChangeInput> input) {
    super(target, input);
  }

  /**
   * Returns a sink for which a row that meets the condition deletes its member. Such a row needs
   * only the key and the order.
   */
  public FeedSink<C> deletingWhere(Expr<C, Nil, Boolean> condition) {
    return new FeedSink<>(
        target, input.andThen(it -> it.deletingWhere(ExprInternals.term(condition))));
  }

  /**
   * Returns a sink that accepts a column which the table lacks. By default such a feed is refused,
   * since the column would be lost.
   *
   * @throws PipelineException if the argument is computed
   */
  public FeedSink<C> ignoring(Operand<C, Nil, ?> column) {
    Seq<ColumnRef> ignored = Vector.of(ChangeInput.ignorable(ExprInternals.term(column)));
    return new FeedSink<>(target, input.andThen(it -> it.ignoring(ignored)));
  }
}
