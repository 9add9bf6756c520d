package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.ExceptionCopies;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.write.MicroBatchTarget;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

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

  /** The new changes, their number, and a condition that the keys of their members meet. */
  private record Changes(Dataset<Row> rows, long count, Column keyRange) {}

  /** The target's rows, and the tests of whether it has changed since they were read. */
  private record Stored(Dataset<Row> rows, Seq<BooleanSupplier> hasChanged) {}

  /** The {@link Effects}, what they do to the target, and how many changes they hide. */
  private record Computed(
      MaterializedRows effects, WriteJob.Difference difference, long hiddenCount) {}

  private final WriteRequest request;
  private final ChangeModel model;
  private final ChangeInput input;

  private ChangeAction(WriteRequest request, ChangeModel model, ChangeInput input) {
    this.request = request;
    this.model = model;
    this.input = input;
  }

  /** Prepares the write. The request has the table's tag, and the plan of the input's frame. */
  public static PreparedWrite prepare(WriteRequest request, ChangeModel model, ChangeInput input) {
    var action = new ChangeAction(request, model, input);
    return PreparedWrite.of(
        request,
        write ->
            action.attempt(write, write.protocol().beforeCommit(() -> action.compute(write)), 1));
  }

  private Changes compute(PreparedWrite write) {

    ColumnRef first = model.memberKey().head();
    boolean hasRange =
        first.type().kind() == ColumnType.Kind.INT || first.type().kind() == ColumnType.Kind.LONG;
    Column key = hasRange ? ChangeRows.column(first) : lit(null).cast(DataTypes.LongType);
    SparkRuntime.Observed changes =
        SparkRuntime.of(request.spark())
            .observed(
                input.rows(write.action(), write.action().versioned(request.plan()), model),
                Vector.of(
                    functions.count(lit(1)),
                    functions.count(key),
                    functions.min(key),
                    functions.max(key)));
    Dataset<Row> rows = write.materialize(changes.rows()).rows();
    Seq<Object> summary = changes.totals().get().map(total -> total.getOrElse(0L));
    long count = (Long) summary.head();
    return new Changes(
        rows,
        count,
        count > 0 && summary.get(1).equals(count)
            ? key.between(summary.get(2), summary.get(3))
            : lit(count > 0));
  }

  /** Computes and stages the effects, and returns the step that publishes them. */
  private Supplier<WriteResult> attempt(PreparedWrite write, Changes changes, int number) {
    WriteProtocol protocol = write.protocol();
    boolean exists = protocol.recoverAndCheckExists();
    protocol.check(() -> MicroBatchTarget.beforeIdempotentWrite(write.action(), request, exists));
    Stored stored = protocol.beforeCommit(() -> read(write.action(), exists));
    HiddenChanges hidden =
        protocol.beforeCommit(() -> HiddenChanges.read(write.action(), request, model, exists));
    Computed computed =
        protocol.beforeCommit(() -> effects(write, inputs(changes, stored.rows(), hidden)));
    MaterializedRows effects = computed.effects();
    WriteJob.Difference difference = computed.difference();
    Dataset<Row> upserted = Effects.rows(effects.rows(), Effects.UPSERTED);
    if (difference.upserts() > 0) {
      protocol.check(() -> model.validate(upserted, difference.upserts(), stored.rows()));
    }
    long changedRows = difference.upserts() + difference.deletes();
    Seq<Dataset<Row>> snapshot =
        input.type() == ChangeInput.Type.SNAPSHOT
            ? protocol
                .beforeCommit(() -> hidden.rowOfSnapshot(input.snapshotTime(model)))
                .toVector()
            : Vector.empty();
    long hiddenRows = computed.hiddenCount() + snapshot.size();
    var job =
        new WriteJob(
            request.tag(),
            upserted,
            request.options(),
            Option.of(effects),
            stored.hasChanged(),
            Option.none(),
            Option.of(difference));
    if (!exists && (hiddenRows > 0 || hidden.count() > 0)) {
      // Hidden changes without a target are those of a dropped table, so the target comes first.
      Supplier<WriteResult> creation = write.stage(job.withRows(upserted.limit(0)), false);
      return () -> {
        var unused = unlessConflict(creation, number);
        return again(changes, number);
      };
    }
    Option<Supplier<WriteResult>> commit =
        Option.when(changedRows > 0 || !exists, () -> write.stage(job, exists));
    Option<PreparedWrite> hiding =
        protocol.beforeCommit(
            () ->
                hidden.prepare(
                    snapshot.foldLeft(Effects.rows(effects.rows(), Effects.HIDDEN), Dataset::union),
                    hiddenRows,
                    effects));
    hiding.forEach(write::closeWith);

    return () -> {
      Option<Option<WriteResult>> published =
          unlessConflict(
              () -> {
                hiding.forEach(PreparedWrite::publish);
                return commit.map(
                    step -> hiding.isEmpty() ? step.get() : afterHiding(step, hidden));
              },
              number);
      if (published.isEmpty()) {
        return again(changes, number);
      }
      Option<WriteResult> result = published.get();
      if (isOutdated(result.isDefined(), stored, hidden.count() + hiddenRows, write.action())) {
        if (number == MAX_ATTEMPTS) {
          throw StorageErrors.concurrentWrite(request.target());
        }
        WriteResult later = again(changes, number);
        return WriteResult.written(
            () -> OptionalLong.of(changedRows + later.rows().orElse(0)),
            () -> later.version().or(() -> result.toJavaOptional().flatMap(WriteResult::version)));
      }
      return WriteResult.written(
          () -> OptionalLong.of(changedRows),
          () -> result.toJavaOptional().flatMap(WriteResult::version));
    };
  }

  /** Runs the step. The result is empty if another writer came between, and attempts are left. */
  private static <T> Option<T> unlessConflict(Supplier<T> step, int number) {
    try {
      return Option.of(step.get());
    } catch (StorageException failure) {
      if (!failure.isConflict() || number == MAX_ATTEMPTS) {
        throw failure;
      }
      return Option.none();
    }
  }

  /** Commits to the target. If that fails, the error says that the hidden changes are stored. */
  private static WriteResult afterHiding(Supplier<WriteResult> commit, HiddenChanges hidden) {
    try {
      return commit.get();
    } catch (StarframeException failure) {
      throw ExceptionCopies.of(
          failure,
          message ->
              "%s But %s has taken some of the changes, so repeat the write. To correct one of them instead, first delete it there."
                  .formatted(message, hidden.request().target()),
          Option.of(failure.getCause()));
    }
  }

  private Computed effects(PreparedWrite write, ChangeInputs inputs) {
    SparkRuntime.Observed observed =
        SparkRuntime.of(request.spark())
            .observed(
                model.effects(inputs),
                Vector.of(
                    functions.count_if(col(Effects.NEEDS_VALUES)),
                    functions.count(Effects.UPSERTED),
                    functions.count_if(
                        col(Effects.UPSERTED).isNotNull().and(col(Effects.IS_INSERT))),
                    functions.count(Effects.DELETED),
                    functions.count(Effects.HIDDEN)));
    MaterializedRows effects = write.materialize(observed.rows());
    Seq<Long> counts = observed.counts();
    return counts.head() > 0
        ? effects(write, inputs.needingValues())
        : new Computed(
            effects,
            new WriteJob.Difference(
                counts.get(1),
                counts.get(2),
                counts.get(3),
                Effects.rows(effects.rows(), Effects.DELETED)),
            counts.get(4));
  }

  private WriteResult again(Changes changes, int number) {
    return PreparedWrite.of(request, write -> attempt(write, changes, number + 1)).complete();
  }

  /** Whether another writer has changed the table that this one did not write last. */
  private boolean isOutdated(
      boolean wroteTarget, Stored stored, long expectedHidden, ActionContext action) {
    return StorageErrors.attempt(
        "look at " + request.target() + " after writing it",
        () ->
            wroteTarget
                ? HiddenChanges.read(action, request, model, true).count() != expectedHidden
                : stored.hasChanged().exists(BooleanSupplier::getAsBoolean));
  }

  private Stored read(ActionContext action, boolean exists) throws IOException, SQLException {
    Tag<?> tag = request.tag();
    SourceRelation source =
        exists
            ? request.target().read(request.spark(), tag).get()
            : SourceRelation.empty(request.spark(), tag, request.target().toString());
    Seq<TargetRead> reads =
        exists
            ? request.target().readsOfTarget(request.spark(), source.read().toVector())
            : Vector.empty();
    return new Stored(
        action.named(Scan.of(source).trusted(), ColumnRef.allOf(tag)),
        reads.map(TargetRead::hasChanged));
  }

  private ChangeInputs inputs(Changes changes, Dataset<Row> stored, HiddenChanges hidden) {
    boolean isComplete = input.type() == ChangeInput.Type.SNAPSHOT;
    if (isComplete && changes.count() == 0 && !input.allowsEmpty() && !stored.isEmpty()) {
      throw new BadValueException(
          "The snapshot of %s has no rows, so every member of %s would be deleted. If that is meant, say allowingEmptySnapshot()."
              .formatted(input.source(), model.tag()),
          input.source().name(),
          List.of(),
          List.of());
    }
    Dataset<Row> members =
        SparkUtil.broadcastIfSmall(
            changes.rows().select(ChangeRows.columns(model.memberKey())), changes.count());
    UnaryOperator<Dataset<Row>> needed =
        rows ->
            isComplete
                ? rows
                : new ChangeRows(model).join(rows.where(changes.keyRange()), members, "left_semi");
    return new ChangeInputs(
        input,
        changes.rows(),
        needed.apply(stored),
        hidden.ofMembers().map(needed).getOrElse(() -> changes.rows().limit(0)),
        hidden.snapshotTimes(),
        false);
  }
}
