package dev.starframe.internal.changes;

import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What a {@link ChangeModel} computes its effects from. Except for a complete snapshot, the stored
 * rows and hidden changes are only those of the members that have a new change.
 *
 * @param changes the new changes, as {@link ChangeRows}
 * @param stored rows of the table
 * @param hidden the {@link HiddenChanges} of members, as {@link ChangeRows}
 * @param snapshots the times of the complete snapshots so far, in a column {@link #SNAPSHOT_TIME};
 *     empty if there was none
 * @param needsValues whether an earlier try has shown that the stored keys and orders are not
 *     enough
 */
public record ChangeInputs(
    ChangeInput input,
    Dataset<Row> changes,
    Dataset<Row> stored,
    Dataset<Row> hidden,
    Option<Dataset<Row>> snapshots,
    boolean needsValues) {
  static final String SNAPSHOT_TIME = "starframe_snapshot";

  boolean is(ChangeInput.Type type) {
    return input.type() == type;
  }

  ChangeInputs needingValues() {
    return new ChangeInputs(input, changes, stored, hidden, snapshots, true);
  }
}
