package dev.starframe.internal.write;

import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.schema.Field;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A write in two steps: {@link #of} runs its job and its checks, and {@link #publish} changes the
 * target. Closing it frees what the job kept, and discards rows that were not published.
 */
public final class PreparedWrite implements AutoCloseable {
  private final WriteRequest request;
  private final LookupManager lookups;
  private final WriteProtocol protocol;
  private final ActionContext action;
  private final List<Runnable> cleanUps = new ArrayList<>();
  private Option<Supplier<WriteResult>> publication = Option.none();

  private PreparedWrite(WriteRequest request) {
    this.request = request;
    this.lookups = LookupManager.forAction(request.spark());
    this.action = ActionContext.on(request.plan(), lookups);
    this.protocol = WriteProtocol.begin(request.spark(), request.target());
  }

  /**
   * Prepares a write.
   *
   * @param preparation runs the job and the checks, and returns the step that changes the target
   */
  public static PreparedWrite of(
      WriteRequest request, Function<PreparedWrite, Supplier<WriteResult>> preparation) {
    var write = new PreparedWrite(request);
    try {
      write.publication = Option.of(preparation.apply(write));
      return write;
    } finally {
      if (write.publication.isEmpty()) {
        write.close();
      }
    }
  }

  public WriteResult publish() {
    return publication.get().get();
  }

  /** Publishes the write at once, and closes it. */
  public WriteResult complete() {
    try (this) {
      return publish();
    }
  }

  public WriteProtocol protocol() {
    return protocol;
  }

  public ActionContext action() {
    return action;
  }

  /** Computes the rows, and keeps them until this write is closed. */
  public MaterializedRows materialize(Dataset<Row> rows) {
    MaterializedRows result = MaterializedRows.of(rows);
    cleanUps.add(result::close);
    return result;
  }

  /** Makes another write a part of this one, so that both are closed together. */
  public void closeWith(PreparedWrite other) {
    cleanUps.add(other::close);
  }

  /**
   * Stages the rows, and returns the step that commits them. If the target lacks {@code @Added}
   * columns, the rows are only computed and tried without those, so that a failed job or a refusal
   * leaves the target's schema as it is.
   */
  public Supplier<WriteResult> stage(WriteJob write, boolean exists) {
    Seq<Field<?, ?>> absent =
        exists && write.fields().exists(Field::isAdded)
            ? protocol.beforeCommit(
                () -> request.target().absentColumns(request.spark(), write.tag()))
            : Vector.empty();
    if (absent.isEmpty()) {
      return protocol.stage(write, exists);
    }
    WriteJob computed =
        write.materialized().isDefined()
            ? write
            : write.withMaterialized(protocol.beforeCommit(() -> materialize(write.rows())));
    protocol.rehearse(computed.without(absent));
    return () ->
        protocol.stage(protocol.beforeCommit(() -> withColumnsAdded(computed, absent)), true).get();
  }

  /**
   * Adding a column counts as a change of the target. A write that has read its target therefore
   * looks for changes from then on, and compares the rows to rule out a commit in between.
   */
  private WriteJob withColumnsAdded(WriteJob write, Seq<Field<?, ?>> absent)
      throws IOException, SQLException {
    WriteTarget target = request.target();
    if (write.conflictChecks().isEmpty()) {
      target.addColumns(request.spark(), write.tag(), absent);
      return write;
    }
    Supplier<TargetRows> stored =
        () -> TargetRows.of(action, request, ColumnRef.allOf(write.tag())).get();
    String before = SparkUtil.fingerprint(stored.get().rows());
    write.requireUnchanged(target);
    target.addColumns(request.spark(), write.tag(), absent);
    TargetRows after = stored.get();
    Seq<TargetRead> reads = target.readsOfTarget(request.spark(), Vector.of(after.read()));
    if (!SparkUtil.fingerprint(after.rows()).equals(before)) {
      throw StorageErrors.changedSinceRead(target);
    }
    return write.withConflictChecks(reads.map(TargetRead::hasChanged));
  }

  @Override
  public void close() {
    protocol.close();
    cleanUps.forEach(Runnable::run);
    lookups.close();
  }
}
