package dev.starframe.internal.storage;

import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.fault.WriteOutcome;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.ExceptionCopies;
import dev.starframe.version.WriteResult;
import io.vavr.CheckedRunnable;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs every write in the same steps: inspect the target, stage the rows, take the lock, commit,
 * and only then discard the staged rows. A write returns normally if and only if everything is
 * written.
 */
public final class WriteProtocol implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WriteProtocol.class);
  private static final int MAX_RESOLVE_ATTEMPTS = 2;
  private static final Duration MAX_LOCK_AGE = Duration.ofDays(7);

  private final SparkSession spark;
  private final WriteTarget target;
  private final WriterId writer = new WriterId();
  private final Predicate<String> isDead;
  private final List<PendingWrite> uncommitted = new ArrayList<>();

  private WriteProtocol(SparkSession spark, WriteTarget target, Predicate<String> isDead) {
    this.spark = spark;
    this.target = target;
    this.isDead = isDead;
  }

  public static WriteProtocol begin(SparkSession spark, WriteTarget target) {
    return new WriteProtocol(spark, target, id -> WriterId.isPresumedDead(id, MAX_LOCK_AGE));
  }

  /**
   * Completes an interrupted write. By calling this, the user guarantees that no writer is running
   * on another machine.
   */
  public static void recover(SparkSession spark, WriteTarget target) {
    try (var protocol =
        new WriteProtocol(spark, target, id -> WriterId.stateOf(id) != WriterId.State.RUNNING)) {
      StorageErrors.attempt(
          "recover " + target, () -> protocol.completeEarlierWrites(target.journal(spark)));
    }
  }

  /** Completes any half-published earlier write, and returns whether the target then exists. */
  public boolean recoverAndCheckExists() {
    return beforeCommit(
        () -> {
          Option<WriteJournal> journal = target.journal(spark);
          if (journal.isDefined() && journal.get().hasUnfinishedWrite()) {
            completeEarlierWrites(journal);
          }
          return target.exists(spark);
        });
  }

  /**
   * Stages the rows, and returns the step that commits them. If that step is never run, {@link
   * #close} discards them.
   */
  public Supplier<WriteResult> stage(WriteJob write, boolean exists) {
    PendingWrite pending =
        beforeCommit(
            () ->
                exists ? target.prepareChange(write, writer) : target.prepareCreate(write, writer));
    discardOnFailure(pending, pending::stage);
    uncommitted.add(pending);
    return () -> {
      uncommitted.remove(pending);
      lockAndCommit(pending);
      return pending.result();
    };
  }

  /**
   * Stages the rows for an existing target and discards them, to find out whether it would take
   * them.
   */
  public void rehearse(WriteJob write) {
    PendingWrite pending = beforeCommit(() -> target.prepareChange(write, writer));
    discardOnFailure(pending, pending::stage);
    cleanUp(pending::discard);
  }

  @Override
  public void close() {
    uncommitted.forEach(pending -> cleanUp(pending::discard));
    writer.close();
  }

  private void lockAndCommit(PendingWrite pending) {
    Option<CommitLock> lock = pending.journal().map(journal -> new CommitLock(journal, writer));
    try {
      discardOnFailure(pending, () -> lockAndRecover(lock));
      commit(pending);
    } finally {
      release(lock);
    }
  }

  private void discardOnFailure(PendingWrite pending, CheckedRunnable step) {
    try {
      step.unchecked().run();
    } catch (Exception failure) { // Spark throws checked exceptions without declaring them.
      cleanUp(pending::discard);
      throw nothingWritten(failure);
    }
  }

  private void commit(PendingWrite pending) {
    try {
      pending.commit();
    } catch (Exception failure) {
      if (!resolveFailedCommit(pending, failure)) {
        cleanUp(pending::discard);
        throw nothingWritten(
            pending.isConflict(failure)
                ? StorageException.conflict(
                    StorageErrors.concurrentWrite(target).getMessage()
                        + " "
                        + DataFault.reason(failure),
                    failure)
                : failure);
      }
      LOG.warn("Writing {} failed at first, but everything is written.", target, failure);
    }
    cleanUp(pending::discard);
  }

  private boolean resolveFailedCommit(PendingWrite pending, Exception failure) {
    var laterFailures = new ArrayList<Exception>();
    while (laterFailures.size() < MAX_RESOLVE_ATTEMPTS) {
      try {
        return pending.resolveFailure(failure);
      } catch (Exception next) {
        laterFailures.add(next);
      }
    }
    var unresolved =
        new StorageException(
            "Cannot finish writing %s: %s %s"
                .formatted(target, sentence(DataFault.reason(failure)), pending.recoveryAdvice()),
            failure);
    laterFailures.forEach(unresolved::addSuppressed);
    unresolved.initWriteOutcome(pending.unresolvedOutcome());
    throw unresolved;
  }

  private WriteTarget completeEarlierWrites(Option<WriteJournal> journal)
      throws IOException, InterruptedException {
    Option<CommitLock> lock = journal.map(it -> new CommitLock(it, writer));
    try {
      lockAndRecover(lock);
      return target;
    } finally {
      release(lock);
    }
  }

  private void lockAndRecover(Option<CommitLock> lock) throws IOException, InterruptedException {
    if (lock.isDefined()) {
      lock.get().acquire(isDead);
      lock.get().journal().recover();
    }
  }

  private void release(Option<CommitLock> lock) {
    lock.forEach(own -> cleanUp(own::release));
  }

  /**
   * Tries a cleanup step twice, and then only logs its failure. Leftovers change no row, so they
   * must not make the write look failed.
   */
  private void cleanUp(CheckedRunnable step) {
    Try.run(step)
        .orElse(() -> Try.run(step))
        .onFailure(failure -> LOG.warn("Cannot clean up after a write to {}.", target, failure));
  }

  /** Like {@link #beforeCommit}, for a check that returns nothing. */
  public void check(Runnable step) {
    var unused = beforeCommit(Executors.callable(step, true));
  }

  /**
   * Runs a step that does not change the target. If it fails, the error says that nothing was
   * written.
   */
  public <T> T beforeCommit(Callable<T> step) {
    try {
      return step.call();
    } catch (Exception failure) {
      throw nothingWritten(failure);
    }
  }

  private StarframeException nothingWritten(Exception failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    StarframeException own = reworded(failure);
    own.initWriteOutcome(WriteOutcome.NOTHING_WRITTEN);
    return own;
  }

  /**
   * Adds "Nothing was written" to the message. The exception keeps its class, because callers may
   * catch it.
   */
  private StarframeException reworded(Exception failure) {
    StarframeException own = StorageErrors.failure("write " + target, failure);
    if (own instanceof SchemaException schema) {
      return new SchemaException(
          schema.dataset(), "Nothing was written, since " + schema.location(), schema.problems());
    }
    return ExceptionCopies.of(
        own,
        message -> sentence(message) + " Nothing was written.",
        own instanceof StorageException
            ? Option.of(failure)
            : Vector.of(own.getSuppressed()).headOption());
  }

  private static String sentence(String text) {
    return text.endsWith(".") ? text : text + ".";
  }
}
