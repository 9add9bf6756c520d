package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.storage.TableName;
import io.vavr.control.Option;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** What a table with transactions tells of its commits. */
sealed interface TableLog permits Snapshots, DeltaLog {
  /** None for a format that is not known here. */
  static Option<TableLog> of(SparkSession spark, TableName table, Description description) {
    return switch (description.provider()) {
      case "iceberg" -> Option.of(new Snapshots(spark, table));
      case "delta" -> Option.of(new DeltaLog(spark, table));
      default -> Option.none();
    };
  }

  /** The id of the commit that a write builds on. */
  Option<Long> current(Description table);

  /** The same, after other writers' commits are seen. */
  Option<Long> latest();

  /**
   * The options of a write that marks its commit, and that fails if it would undo one after the
   * seen.
   */
  Map<String, String> options(String author, Option<Long> seen);

  /** The commit that has this mark. */
  Option<Long> commitBy(String author);

  /** Whether the files of a commit are there. */
  boolean isIntact(long commit);

  String whereToLook(String author);
}
