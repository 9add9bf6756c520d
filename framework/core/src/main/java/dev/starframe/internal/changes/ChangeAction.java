package dev.starframe.internal.changes;

import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.term.ExceptionCopies;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.write.MicroBatchTarget;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.version.WriteResult;
import io.vavr.control.Option;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * One application of changes to a table. It compares them with the stored rows of their members,
 * appends the {@link HiddenChanges}, and then upserts and deletes rows in one transaction.
 *
 * <p>Applying the same changes again does no harm, so it starts over if another writer came
 * between. The two tables share no transaction. A writer therefore looks at each table again after
 * it has written the other, by which at least one of two writers notices the other.
 */
public final class ChangeAction {
  private static final int MAX_ATTEMPTS = 10;

  private final WriteRequest request;
  private final NewChanges changes;
  private final int attempt;

  private ChangeAction(WriteRequest request, NewChanges changes, int attempt) {
    this.request = request;
    this.changes = changes;
    this.attempt = attempt;
  }

  /** Prepares the write. The request has the table's tag, and the plan of the input's frame. */
  public static PreparedWrite prepare(WriteRequest request, ChangeModel model, ChangeInput input) {
    return PreparedWrite.of(
        request,
        write -> {
          NewChanges changes =
              write.protocol().beforeCommit(() -> NewChanges.compute(write, request, model, input));
          return new ChangeAction(request, changes, 1).stage(write);
        });
  }

  /** Computes and stages the effects, and returns the step that publishes them. */
  private Supplier<WriteResult> stage(PreparedWrite write) {
    WriteProtocol protocol = write.protocol();
    boolean exists = protocol.recoverAndCheckExists();
    protocol.check(() -> MicroBatchTarget.beforeIdempotentWrite(write.action(), request, exists));
    ChangeComparison found =
        protocol.beforeCommit(() -> ChangeComparison.of(write, request, changes, exists));
    WriteJob job = found.job();
    if (!exists && found.expectedHidden() > 0) {
      // Hidden changes without a target are those of a dropped table, so the target comes first.
      Supplier<WriteResult> creation = write.stage(job.withRows(job.rows().limit(0)), false);
      return () -> {
        var unused = unlessConflict(creation);
        return again();
      };
    }
    Option<Supplier<WriteResult>> commit =
        Option.when(found.effects().changedRows() > 0 || !exists, () -> write.stage(job, exists));
    Option<PreparedWrite> hiding = protocol.beforeCommit(found::prepareHidden);
    hiding.forEach(write::closeWith);
    return () ->
        unlessConflict(() -> publish(hiding, commit, found.hidden()))
            .map(result -> finish(found, result, write.action()))
            .getOrElse(this::again);
  }

  /** Returns the result of the target's commit, if there is one. */
  private static Option<WriteResult> publish(
      Option<PreparedWrite> hiding, Option<Supplier<WriteResult>> commit, HiddenChanges hidden) {
    hiding.forEach(PreparedWrite::publish);
    try {
      return commit.map(Supplier::get);
    } catch (StarframeException failure) {
      throw hiding.isEmpty()
          ? failure
          : ExceptionCopies.of(
              failure,
              message ->
                  "%s But %s has taken some of the changes, so repeat the write. To correct one of them instead, first delete it there."
                      .formatted(message, hidden.request().target()),
              Option.of(failure.getCause()));
    }
  }

  /** Starts over if another writer has changed the table that this one did not write last. */
  private WriteResult finish(
      ChangeComparison found, Option<WriteResult> committed, ActionContext action) {
    boolean isOutdated =
        StorageErrors.attempt(
            "look at " + request.target() + " after writing it",
            () ->
                committed.isDefined()
                    ? HiddenChanges.read(action, request, changes.model(), true).count()
                        != found.expectedHidden()
                    : found.conflictChecks().exists(BooleanSupplier::getAsBoolean));
    if (isOutdated && attempt == MAX_ATTEMPTS) {
      throw StorageErrors.concurrentWrite(request.target());
    }
    if (!isOutdated) {
      found.recordFilledTarget();
    }
    Optional<WriteResult> later = isOutdated ? Optional.of(again()) : Optional.empty();
    long rows = found.effects().changedRows() + later.map(it -> it.rows().orElse(0)).orElse(0L);
    return WriteResult.written(
        () -> OptionalLong.of(rows),
        () ->
            later
                .flatMap(WriteResult::version)
                .or(() -> committed.toJavaOptional().flatMap(WriteResult::version)));
  }

  /** Runs the step. The result is empty if another writer came between, and attempts are left. */
  private <T> Option<T> unlessConflict(Supplier<T> step) {
    try {
      return Option.of(step.get());
    } catch (StorageException failure) {
      if (!failure.isConflict() || attempt == MAX_ATTEMPTS) {
        throw failure;
      }
      return Option.none();
    }
  }

  private WriteResult again() {
    return PreparedWrite.of(request, new ChangeAction(request, changes, attempt + 1)::stage)
        .complete();
  }
}
