package dev.starframe.internal.storage.table;

import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.DataFault;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.time.Instant;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The commit history of an Iceberg or Delta table. Reads use it to pin a version, and writes to
 * label their commit and find it again after a failure.
 */
sealed interface TableHistory permits IcebergHistory, DeltaHistory {
  /** The metadata that a write attaches to its commit. */
  record CommitLabel(String writerId, Option<BatchMarker> batchMarker) {}

  /** A commit and the number of rows that it added. The number is not meaningful for a merge. */
  record Commit(long id, long rows) {}

  /** Returns the table's history, or empty if it is neither an Iceberg nor a Delta table. */
  static Option<TableHistory> of(
      SparkSession spark, TableName table, TableDescription description) {
    return of(spark, table, description.provider());
  }

  static Option<TableHistory> of(SparkSession spark, TableName table, String provider) {
    return switch (provider) {
      case "iceberg" -> Option.of(new IcebergHistory(spark, table));
      case "delta" -> Option.of(new DeltaHistory(spark, table));
      default -> Option.none();
    };
  }

  /** Returns the id of the commit that a write would build on. */
  Option<Long> current(TableDescription table);

  /** Like {@link #current}, but refreshes first, so that other writers' commits are seen. */
  Option<Long> latest();

  /** Reads the current commit. Later commits do not change the result. */
  TableVersion latestVersion(TableDescription table);

  /** Returns the id of the commit that was current at the given time. */
  long versionAt(Instant time);

  /**
   * Returns the rows that the commits after the first added and removed, up to the second. They
   * have the columns {@code _change_type} and {@code _commit_timestamp}, and for Delta {@code
   * _commit_version}.
   */
  Dataset<Row> changes(long after, long until);

  /** Adds the columns about a commit that {@link #changes} has. */
  Dataset<Row> withCommitColumns(Dataset<Row> rows, long commit);

  /**
   * Returns writer options that label the commit, and that fail the write if it would undo a commit
   * after the given one.
   */
  Map<String, String> options(CommitLabel label, Option<Long> baseCommit);

  /**
   * Runs a SQL statement, which cannot take writer options. It may run in another session, so any
   * temporary view that it reads must be global.
   */
  void run(String statement, CommitLabel label);

  /** Whether {@link #run} labels the commit. */
  boolean labelsStatements();

  /** Finds the commit that the given writer labelled. */
  Option<Commit> commitBy(String writerId);

  /** Returns the batch markers in the labels of a stream's latest commits. */
  Seq<BatchMarker> batchMarkers(String stream);

  /** Whether the commit's files still exist. */
  boolean isIntact(long commit);

  String recoveryAdvice(String writerId);

  /** Whether the table format rejected a commit because of a concurrent one. */
  static boolean isConflict(Exception failure) {
    return DataFault.causes(failure)
        .exists(
            cause ->
                cause
                        .getClass()
                        .getSimpleName()
                        .matches(
                            "(Delta)?Concurrent(Append|DeleteRead|DeleteDelete|Write)Exception|CommitFailedException")
                    || String.valueOf(cause.getMessage())
                        .matches("(?s)(Found (new )?conflicting|Missing required files).*"));
  }
}
