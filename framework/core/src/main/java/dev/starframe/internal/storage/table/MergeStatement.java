package dev.starframe.internal.storage.table;

import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Expresses a write to an Iceberg or Delta table as one {@code MERGE}, with the aliases {@code t}
 * for the target and {@code s} for the source.
 */
sealed interface MergeStatement permits UpsertMerge, ReplacingMerge {
  /** Returns the new rows, with the table's column names. */
  Dataset<Row> rows();

  /** Builds the source of the merge from those rows, after they have been materialized. */
  Dataset<Row> source(Dataset<Row> materialized);

  /**
   * Whether the merge is known to leave the stored rows as they are, given the materialized rows
   * and their number.
   */
  default boolean changesNothing(Dataset<Row> stored, Dataset<Row> materialized, long count) {
    return false;
  }

  /** Returns the SQL that follows {@code ON}. */
  String clauses();
}
