package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.ReportingSink;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import dev.starframe.version.WriteResult;
import java.util.function.Function;

/**
 * A sink that applies a frame to a {@link ChangeTarget}. It creates the table if that is missing.
 * The result's {@code rows()} is the number of the table's rows that were inserted, updated or
 * deleted.
 *
 * <pre>{@code
 * WriteResult result = orders.writeTo(customers.placeholders(UNKNOWN, Order_.columns().customerId));
 * }</pre>
 *
 * @param <C> the record of the frame
 */
public sealed class ChangeSink<C> implements ReportingSink<C> permits FeedSink, SnapshotSink {
  final ChangeTarget<?, ?> target;

  /** Takes the tag of the frame. */
  final Function<Tag<?>, ChangeInput> input;

  ChangeSink(ChangeTarget<?, ?> target, Function<Tag<?>, ChangeInput> input) {
    this.target = target;
    this.input = input;
  }

  @Override
  public final void write(AnnotatedDataFrame<C, Nil> frame) {
    var unused = store(frame);
  }

  @Override
  public final WriteResult store(AnnotatedDataFrame<C, Nil> frame) {
    return output(frame).write();
  }

  final PendingOutput output(AnnotatedDataFrame<C, ?> frame) {
    return target.output(frame, input.apply(frame.tag()));
  }

  @Override
  public final String toString() {
    return target.toString();
  }
}
