package dev.starframe.internal.changes;

import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.write.PreparedWrite;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.sql.SQLException;
import java.util.function.BooleanSupplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What one attempt has found by comparing the new changes with the target and its hidden changes.
 *
 * @param conflictChecks are true if the target has changed since it was read
 * @param snapshot the row that records a complete snapshot, if this is a new one
 * @param leavesRows whether the target will have rows. It is only found out if there are hidden
 *     changes
 */
record ChangeComparison(
    WriteRequest request,
    Seq<BooleanSupplier> conflictChecks,
    HiddenChanges hidden,
    ComputedEffects effects,
    Seq<Dataset<Row>> snapshot,
    boolean leavesRows) {

  static ChangeComparison of(
      PreparedWrite write, WriteRequest request, NewChanges changes, boolean exists)
      throws IOException, SQLException {
    Tag<?> tag = request.tag();
    ChangeModel model = changes.model();
    SourceRelation source =
        exists
            ? request.target().read(request.spark(), tag).get()
            : SourceRelation.empty(request.spark(), tag, request.target().toString());
    Seq<BooleanSupplier> conflictChecks =
        exists
            ? request
                .target()
                .readsOfTarget(request.spark(), source.read().toVector())
                .map(TargetRead::hasChanged)
            : Vector.empty();
    Dataset<Row> stored = write.action().named(Scan.of(source).trusted(), ColumnRef.allOf(tag));
    HiddenChanges hidden = HiddenChanges.read(write.action(), request, model, exists);

    ComputedEffects effects = ComputedEffects.of(write, model, changes.with(stored, hidden));
    WriteJob.Difference difference = effects.difference();
    boolean touchesStoredRows = effects.changedRows() > difference.inserts();
    if (hidden.expectsRows()
        && !touchesStoredRows
        && stored.isEmpty()
        && !conflictChecks.exists(BooleanSupplier::getAsBoolean)) {
      throw hidden.outdatedError(request.target() + " was emptied or created again");
    }
    if (difference.upserts() > 0) {
      model.validate(effects.upserted(), difference.upserts(), stored);
    }
    Seq<Dataset<Row>> snapshot =
        changes.input().type() == ChangeInput.Type.SNAPSHOT
            ? hidden.rowOfSnapshot(changes.input().snapshotTime(model)).toVector()
            : Vector.empty();
    boolean hasHidden = hidden.count() + effects.hiddenCount() + snapshot.size() > 0;
    return new ChangeComparison(
        request,
        conflictChecks,
        hidden,
        effects,
        snapshot,
        hasHidden && leavesRows(stored, hidden, difference));
  }

  private static boolean leavesRows(
      Dataset<Row> stored, HiddenChanges hidden, WriteJob.Difference difference) {
    return difference.upserts() > 0
        || (difference.deletes() == 0 && hidden.expectsRows())
        || stored.limit((int) Math.min(difference.deletes() + 1, Integer.MAX_VALUE)).count()
            > difference.deletes();
  }

  /** Returns the write to the target. */
  WriteJob job() {
    return new WriteJob(
        request.tag(),
        effects.upserted(),
        request.options(),
        Option.of(effects.rows()),
        conflictChecks,
        Option.none(),
        Option.of(effects.difference()));
  }

  /** Returns how many hidden changes there will be, if no other writer adds any. */
  long expectedHidden() {
    return hidden.count() + effects.hiddenCount() + snapshot.size();
  }

  /** Stages the rows that the table of hidden changes gets before the target changes. */
  Option<PreparedWrite> prepareHidden() {
    boolean empties = expectedHidden() > 0 && effects.difference().deletes() > 0 && !leavesRows;
    Seq<Dataset<Row>> marks = snapshot.appendAll(Option.when(empties, hidden::rowOfEmptiedTarget));
    return Option.when(
        effects.hiddenCount() + marks.size() > 0,
        () ->
            hidden.prepare(
                marks.foldLeft(effects.hidden(), Dataset::union),
                Option.of(effects.rows()),
                hidden.rows().isDefined()));
  }

  /**
   * Is called after the target's commit. The write has succeeded by then, so a failure is left to
   * the next one.
   */
  void recordFilledTarget() {
    if (leavesRows && !hidden.expectsRows()) {
      var unused =
          Try.of(() -> hidden.prepare(hidden.rowOfFilledTarget(), Option.none(), true).complete());
    }
  }
}
