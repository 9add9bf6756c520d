package dev.starframe.internal.write;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.version.WriteResult;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * One write of a frame to a built-in sink. It runs the checks that are the same for every kind of
 * storage, and leaves writing and committing to the {@link WriteProtocol}.
 */
public final class WriteAction {
  /**
   * How often an append to a dimension is tried, if concurrent writers keep changing the target
   * after its keys were checked.
   */
  private static final int MAX_ATTEMPTS = 10;

  private final PreparedWrite prepared;
  private final WriteProtocol protocol;
  private final ActionContext action;
  private final Plan plan;
  private final boolean exists;
  private final SelfReadCheck selfRead;
  private final Option<MicroBatchTarget> batchTarget;
  private WriteRequest request;
  private Option<MaterializedRows> materialized = Option.none();

  private WriteAction(PreparedWrite prepared, WriteRequest request, boolean exists)
      throws IOException, SQLException {
    this.prepared = prepared;
    this.protocol = prepared.protocol();
    this.action = prepared.action();
    this.request = request;
    this.exists = exists;
    this.plan = action.versioned(request.plan());
    this.batchTarget =
        action.batch().map(batch -> MicroBatchTarget.of(batch, action, request, exists));
    this.selfRead =
        SelfReadCheck.of(action, request, plan, exists && request.mode() != Mode.IGNORE);
  }

  public static PreparedWrite prepare(WriteRequest request) {
    return prepare(
        request,
        write ->
            write
                .batchTarget
                .map(write::writeInBatchWithDeferred)
                .getOrElse(() -> write.writeNew(Option.none())));
  }

  private static PreparedWrite prepare(
      WriteRequest request, Function<WriteAction, Supplier<WriteResult>> work) {
    return PreparedWrite.of(
        request,
        prepared -> {
          boolean exists = prepared.protocol().recoverAndCheckExists();
          return work.apply(
              prepared.protocol().beforeCommit(() -> new WriteAction(prepared, request, exists)));
        });
  }

  /** Like the methods below, it stages the write and returns the step that commits it. */
  private Supplier<WriteResult> writeInBatchWithDeferred(MicroBatchTarget target) {
    Supplier<WriteResult> commit = writeInBatch(target);
    return () -> {
      WriteResult result = commit.get();
      target.runDeferredWrites();
      return result;
    };
  }

  private Supplier<WriteResult> writeInBatch(MicroBatchTarget target) {
    BatchWriteId id =
        protocol.beforeCommit(
            () -> BatchWriteId.of(request, exists, selfRead.isRead(), this::materializedRows));
    Option<BatchMarker> marker = Option.of(protocol.beforeCommit(() -> target.newMarker(id)));
    WriteRequest original = request;
    Runnable deferred = () -> prepare(original, write -> write.writeNew(marker)).complete();
    return switch (protocol.beforeCommit(
        () -> target.decide(request, id, selfRead.isRead(), deferred))) {
      case WRITE -> writeNew(marker);
      case REWRITE -> writeAgain(marker);
      case SKIP -> () -> WriteResult.skipped(WriteResult.Status.REPEATED);
    };
  }

  private Supplier<WriteResult> writeNew(Option<BatchMarker> marker) {
    if (exists && request.mode() == Mode.IGNORE) {
      protocol.check(() -> batchTarget.forEach(it -> it.requireNothingSkipped(action, request)));
      return () -> WriteResult.skipped(WriteResult.Status.IGNORED);
    }
    protocol.check(this::requireNoTarget);
    return attempt(exists, marker, exists && !selfRead.isRewritten(), 1);
  }

  private void requireNoTarget() {
    if (exists && request.mode() == Mode.ERROR) {
      throw new StorageException(
          "%s already exists. Say overwrite(), append(), replaceWhere(...), replacePartitions()%s or ignoreIfExists()."
              .formatted(request.target(), request.target().canUpsert() ? ", upsert()" : ""));
    }
  }

  /**
   * Repeats a write of an earlier attempt. A batch whose input was repaired may overwrite the
   * target that it created itself.
   */
  private Supplier<WriteResult> writeAgain(Option<BatchMarker> marker) {
    if (request.mode() == Mode.IGNORE
        && !MicroBatchChecks.mayRead(request.plan(), action.batch().get())) {
      return writeNew(marker);
    }
    if (exists && (request.mode() == Mode.ERROR || request.mode() == Mode.IGNORE)) {
      request = request.withMode(Mode.OVERWRITE);
    }
    return attempt(exists, marker, false, 1);
  }

  /**
   * Checks and runs the write, and retries an append whose key check was outdated by another
   * writer.
   *
   * @param mayErase whether the target may hold rows of other batches that the new rows are not
   *     derived from
   */
  private Supplier<WriteResult> attempt(
      boolean targetExists, Option<BatchMarker> marker, boolean mayErase, int attemptNumber) {
    Option<StoredKeyCheck> keyCheck =
        protocol.beforeCommit(() -> StoredKeyCheck.of(action, request, targetExists));
    WriteJob write = protocol.beforeCommit(() -> prepareJob(keyCheck, marker));
    protocol.check(() -> selfRead.requireRewritable(write));
    if (targetExists && protocol.beforeCommit(() -> isEmptyBatch(write))) {
      return () -> WriteResult.written(() -> OptionalLong.of(0), Optional::empty);
    }
    protocol.check(
        () -> {
          keyCheck.forEach(stored -> stored.requireNoStoredKey(write));
          batchTarget
              .filter(unused -> mayErase)
              .forEach(it -> it.requireNothingErased(action, request, write));
          action
              .batch()
              .forEach(batch -> RepeatableBatchSplit.recordAll(batch, action, request.plan()));
        });
    Supplier<WriteResult> commit = prepared.stage(write, targetExists);
    return () -> {
      try {
        WriteResult result = commit.get();
        batchTarget.forEach(target -> marker.forEach(target::logCommitted));
        return result;
      } catch (StorageException failure) {
        boolean isOnlyCheckOutdated =
            failure.isConflict()
                && request.mode() == Mode.APPEND
                && keyCheck.isDefined()
                && !selfRead.isRead();
        if (!isOnlyCheckOutdated || attemptNumber == MAX_ATTEMPTS) {
          throw failure;
        }
        return attempt(protocol.recoverAndCheckExists(), marker, mayErase, attemptNumber + 1).get();
      }
    };
  }

  /**
   * Whether this is a {@code replacePartitions()} of a micro-batch without rows, which has no
   * partition to replace.
   */
  private boolean isEmptyBatch(WriteJob write) {
    return batchTarget.isDefined()
        && write.mode() == Mode.REPLACE_PARTITIONS
        && write.materialized().exists(rows -> rows.count() == 0);
  }

  /** Prepares the write. If a check also reads the rows, they are computed now and materialized. */
  private WriteJob prepareJob(Option<StoredKeyCheck> keyCheck, Option<BatchMarker> marker) {
    boolean isReadTwice =
        materialized.isDefined()
            || keyCheck.exists(StoredKeyCheck::hasStoredKeys)
            || (request.mode() == Mode.REPLACE_PARTITIONS
                && (selfRead.isRewritten() || batchTarget.isDefined()));
    Dataset<Row> rows = isReadTwice ? materializedRows() : CheckedNewRows.of(action, request, plan);
    return new WriteJob(
        request.tag(),
        rows,
        request.options(),
        materialized,
        selfRead.changes().appendAll(keyCheck.map(StoredKeyCheck::hasChanged)),
        marker,
        Option.none());
  }

  private Dataset<Row> materializedRows() {
    materialized =
        materialized.orElse(
            () -> Option.of(prepared.materialize(CheckedNewRows.of(action, request, plan))));
    return materialized.get().rows();
  }
}
