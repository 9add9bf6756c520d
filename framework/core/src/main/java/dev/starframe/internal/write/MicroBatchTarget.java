package dev.starframe.internal.write;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.MicroBatch;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.table.TableTarget;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.spark.sql.SparkSession;

/**
 * A write target as one micro-batch sees it. It keeps a retried batch from storing its rows twice,
 * and keeps a batch from erasing the rows of earlier batches by accident.
 */
public final class MicroBatchTarget {
  private final MicroBatch batch;
  private final WriteTarget target;
  private final String targetDigest;
  private final BatchCommitLog log;
  private final boolean storesMarkers;
  private final BatchWriteMatcher matcher;

  /**
   * The suffix of each write's id. It changes when the target is found to have lost the rows of an
   * earlier attempt.
   */
  private final String generation;

  private final AtomicBoolean isEmptied;

  /** Whether all rows of the target were written by this batch. */
  private volatile boolean isWrittenOnlyByBatch;

  /** Whether the last write stored rows of the batch without reading the target's existing rows. */
  private volatile boolean hasRowsOfBatch;

  private MicroBatchTarget(
      MicroBatch batch, ActionContext action, WriteRequest request, boolean exists) {
    this.batch = batch;
    this.target = request.target();
    this.targetDigest = Names.longDigest(target.toString());
    this.log = BatchCommitLog.of(request.spark(), batch);
    // Both sets of markers are needed. Those in the checkpoint outlive a table's history. Those in
    // the target exist even if the JVM died right after the commit, which can only have happened
    // before this run first wrote to the target.
    boolean isSeen = batch.run().seenTargets().contains(targetDigest);
    if (!isSeen) {
      requireUnwatched(request.spark(), exists);
    }
    Option<Seq<BatchMarker>> stored =
        exists && !isSeen
            ? StorageErrors.attempt(
                "read the batches of " + target,
                () -> target.batchMarkers(request.spark(), streamId()))
            : Option.of(Vector.empty());
    this.storesMarkers = stored.isDefined();
    int timesEmptied = log.earlierWithPrefix(entryPrefix("emptied")).size();
    Seq<BatchMarker> markers =
        ofThisBatch(
                log.earlierWithPrefix(entryPrefix("written"))
                    .flatMap(BatchMarker::parse)
                    .appendAll(stored.getOrElse(Vector.empty())))
            .filter(marker -> marker.writeId().endsWith("g" + timesEmptied));
    boolean isGone = !markers.isEmpty() && (!exists || isEmpty(action, request));
    if (isGone) {
      log.add(entryPrefix("emptied") + timesEmptied);
    }
    this.generation = "g" + (isGone ? timesEmptied + 1 : timesEmptied);
    this.isEmptied = new AtomicBoolean(isGone);
    this.isWrittenOnlyByBatch = isGone || !exists;
    this.matcher =
        new BatchWriteMatcher(
            isGone ? Vector.empty() : markers, batch.input(), answer(), this::unclearWrite);
    if (storesMarkers) {
      batch.run().seenTargets().add(targetDigest);
    }
  }

  /**
   * Makes the checks of a micro-batch for a write that needs no marker, because repeating it
   * changes nothing.
   */
  public static void beforeIdempotentWrite(
      ActionContext action, WriteRequest request, boolean exists) {
    action
        .batch()
        .forEach(
            batch -> {
              var unused = of(batch, action, request, exists);
              RepeatableBatchSplit.recordAll(batch, action, request.plan());
            });
  }

  /** Returns the instance that all writes of the batch to this target share. */
  static MicroBatchTarget of(
      MicroBatch batch, ActionContext action, WriteRequest request, boolean exists) {
    return batch
        .shared()
        .computeIfAbsent(
            List.of(MicroBatchTarget.class, request.target().toString()),
            () -> {
              var target = new MicroBatchTarget(batch, action, request, exists);
              targetsOf(batch).add(target);
              return target;
            });
  }

  private static List<MicroBatchTarget> targetsOf(MicroBatch batch) {
    return batch.shared().computeIfAbsent(MicroBatchTarget.class, CopyOnWriteArrayList::new);
  }

  /** Is called when the batch ends, and fails if it is unclear which of its writes are stored. */
  public static void finishAll(MicroBatch batch) {
    targetsOf(batch).forEach(target -> target.matcher.finish());
    RepeatableBatchSplit.rememberSingleParts(batch);
  }

  private void requireUnwatched(SparkSession spark, boolean exists) {
    if (batch.run().watched().isDefined() && (exists || !(target instanceof TableTarget))) {
      String watched = batch.run().watched().get();
      if (StorageErrors.attempt("find " + target, () -> target.folder(spark))
          .exists(
              path ->
                  CanonicalPath.of(spark, watched)
                      .listingIncludes(CanonicalPath.of(spark, path)))) {
        throw new PipelineException(
            "%s is inside the watched folder %s, so the stream would read its own output. Write to another place."
                .formatted(target, Passwords.redacted(watched)));
      }
    }
  }

  private Seq<BatchMarker> ofThisBatch(Seq<BatchMarker> markers) {
    Seq<BatchMarker> own = markers.filter(marker -> marker.stream().equals(streamId()));
    Option<BatchMarker> later = own.find(marker -> marker.batch() > batch.number());
    if (later.isDefined()) {
      throw new StorageException(
          "%s holds batch %s of this stream, whose checkpoint is only at batch %s. Use the latest checkpoint, or a new one with an empty target."
              .formatted(target, later.get().batch(), batch.number()));
    }
    return own.filter(marker -> marker.batch() == batch.number());
  }

  /** Returns false if the target cannot be read, as for a user who may only append. */
  private static boolean isEmpty(ActionContext action, WriteRequest request) {
    return Try.of(
            () -> TargetRows.of(action, request, Vector.empty()).forAll(it -> it.rows().isEmpty()))
        .getOrElse(false);
  }

  private BatchWriteMatcher.Answer answer() {
    return log.hasEarlier(answerEntry("stored"))
        ? BatchWriteMatcher.Answer.STORED
        : log.hasEarlier(answerEntry("new"))
            ? BatchWriteMatcher.Answer.NEW
            : BatchWriteMatcher.Answer.NONE;
  }

  private StorageException unclearWrite(String reason) {
    return new StorageException(
        "Batch %s has stored rows in %s already, and %s. Undo that change, or check the rows there and create the empty file %s to go on. If they are those of another write, create %s instead."
            .formatted(
                batch.number(),
                target,
                reason,
                Passwords.redacted(log.path(answerEntry("stored")).toString()),
                Passwords.redacted(log.path(answerEntry("new")).toString())));
  }

  private String answerEntry(String word) {
    return entryPrefix(word) + batch.input();
  }

  private String entryPrefix(String kind) {
    return kind + "-" + targetDigest + "-";
  }

  private String streamId() {
    return batch.queryId().replace("-", "");
  }

  /** Creates the marker that a write of this attempt commits together with its rows. */
  BatchMarker newMarker(BatchWriteId id) {
    if (!storesMarkers && id.scope().equals(BatchWriteId.APPENDS)) {
      throw new StorageException(
          target
              + " cannot store a batch's number with its rows, so a repeated batch would store them"
              + " twice. Use Iceberg, Delta, Hive, a folder or Sinks.jdbc.");
    }
    return new BatchMarker(
        streamId(),
        batch.number(),
        log.withCounter(targetDigest + id).substring(targetDigest.length()) + generation,
        batch.input());
  }

  /**
   * Decides whether the write runs.
   *
   * @param write runs it, if it is deferred and later turns out to be new
   */
  BatchWriteMatcher.Decision decide(
      WriteRequest request, BatchWriteId id, boolean readsTarget, Runnable write) {
    boolean readsBatch = MicroBatchChecks.mayRead(request.plan(), batch);
    boolean isRefreshed = request.mode().replaces() && !readsBatch;
    hasRowsOfBatch = readsBatch && !readsTarget && !request.options().replacesEarlierBatches();
    BatchWriteMatcher.Decision decision = matcher.decide(id, isRefreshed, write);
    if (decision != BatchWriteMatcher.Decision.WRITE) {
      isWrittenOnlyByBatch = isWrittenOnlyByBatch || id.replacesAll();
      return decision;
    }
    return isEmptied.getAndSet(false) || log.isUnrecorded()
        ? BatchWriteMatcher.Decision.REWRITE
        : decision;
  }

  /** Runs the deferred writes that have turned out to be new. */
  void runDeferredWrites() {
    for (var write = matcher.pollDeferred(); write.isDefined(); write = matcher.pollDeferred()) {
      write.get().run();
    }
  }

  /**
   * Logs a committed write. A failure to do so is ignored, because the rows are stored and the
   * target has the marker too.
   */
  void logCommitted(BatchMarker marker) {
    isWrittenOnlyByBatch = isWrittenOnlyByBatch || BatchWriteId.of(marker).replacesAll();
    var unused = Try.run(() -> log.add(entryPrefix("written") + marker));
  }

  /** Fails if {@code ignoreIfExists()} would discard rows of the batch. */
  void requireNothingSkipped(ActionContext action, WriteRequest request) {
    if (MicroBatchChecks.mayRead(request.plan(), batch)
        && !action.named(action.versioned(request.plan()), Vector.empty()).isEmpty()) {
      throw new PipelineException(
          "%s exists, so ignoreIfExists() would leave out the rows of batch %s. Say append() or upsert()."
              .formatted(target, batch.number()));
    }
  }

  /**
   * Fails if the write would replace rows that this batch did not write with rows of this batch.
   */
  void requireNothingErased(ActionContext action, WriteRequest request, WriteJob write) {
    if (isWrittenOnlyByBatch
        || !request.mode().replaces()
        || request.options().replacesEarlierBatches()
        || !holdsOnlyBatch(request)) {
      return;
    }
    ReplacedRows scope = ReplacedRows.of(request);
    if (TargetRows.of(action, request, scope.columns())
        .exists(stored -> !scope.replaced(stored.rows(), write.rows()).isEmpty())) {
      throw new PipelineException(
          "Batch %s would erase rows of %s that it did not write, such as those of an earlier batch. Say append() or upsert(), or give each batch a target of its own. If it is meant, say replacingEarlierBatches() on the sink."
              .formatted(batch.number(), target));
    }
  }

  /**
   * Whether the rows come from the batch, directly or through another target that holds nothing
   * else. The latter does not count in the first batch, where that target holds the whole stream so
   * far.
   */
  private boolean holdsOnlyBatch(WriteRequest request) {
    Seq<SourceRead> reads =
        PlanInputs.rowSources(request.plan())
            .flatMap(SourceRelation::read)
            .flatMap(SourceRead::underlying);
    return MicroBatchChecks.mayRead(request.plan(), batch)
        || (batch.number() > 0
            && Vector.ofAll(targetsOf(batch))
                .filter(other -> other.isWrittenOnlyByBatch && other.hasRowsOfBatch)
                .exists(
                    other ->
                        !StorageErrors.attempt(
                                "look at " + other.target,
                                () -> other.target.readsOfTarget(request.spark(), reads))
                            .isEmpty()));
  }
}
