package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;

import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.write.PreparedWrite;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The {@link Effects} of new changes, after their job has run.
 *
 * @param difference what they do to the target
 * @param hiddenCount how many changes they hide
 */
record ComputedEffects(MaterializedRows rows, WriteJob.Difference difference, long hiddenCount) {
  static ComputedEffects of(PreparedWrite write, ChangeModel model, ChangeInputs inputs) {
    SparkRuntime.Observed observed =
        SparkRuntime.of(inputs.changes().sparkSession())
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
        ? of(write, model, inputs.needingValues())
        : new ComputedEffects(
            effects,
            new WriteJob.Difference(
                counts.get(1),
                counts.get(2),
                counts.get(3),
                Effects.rows(effects.rows(), Effects.DELETED)),
            counts.get(4));
  }

  Dataset<Row> upserted() {
    return Effects.rows(rows.rows(), Effects.UPSERTED);
  }

  Dataset<Row> hidden() {
    return Effects.rows(rows.rows(), Effects.HIDDEN);
  }

  /** Returns how many of the target's rows are inserted, updated or deleted. */
  long changedRows() {
    return difference.upserts() + difference.deletes();
  }
}
