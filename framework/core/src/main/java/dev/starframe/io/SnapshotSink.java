package dev.starframe.io;

import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.lineage.Nil;
import io.vavr.collection.Vector;

/**
 * A sink for a snapshot, from {@link ChangeTarget#snapshot}. It is immutable, so each option
 * returns a new sink.
 *
 * <pre>{@code
 * listed.writeTo(products.snapshot(Listing_.tag(), LocalDate.of(2026, 3, 4)));
 * }</pre>
 *
 * @param <C> the record of the snapshot
 */
public final class SnapshotSink<C> extends ChangeSink<C> {
  private final ChangeInput snapshot;

  SnapshotSink(ChangeTarget<?, ?> target, ChangeInput snapshot) {
    super(target, unused -> snapshot);
    this.snapshot = snapshot;
  }

  /** Returns a sink that leaves the members which the snapshot lacks as they are. */
  public SnapshotSink<C> keepingMissing() {
    return new SnapshotSink<>(target, snapshot.with(ChangeInput.Type.PARTIAL_SNAPSHOT));
  }

  /**
   * Returns a sink for which a snapshot without rows deletes every member. By default it fails the
   * write.
   */
  public SnapshotSink<C> allowingEmptySnapshot() {
    return new SnapshotSink<>(target, snapshot.allowingEmpty());
  }

  /**
   * Returns a sink that accepts a column which the table lacks. By default such a snapshot is
   * refused, since the column would be lost.
   *
   * @throws PipelineException if the argument is computed
   */
  public SnapshotSink<C> ignoring(Operand<C, Nil, ?> column) {
    return new SnapshotSink<>(
        target, snapshot.ignoring(Vector.of(ChangeInput.ignorable(ExprInternals.term(column)))));
  }
}
