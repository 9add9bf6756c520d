package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.util.Names;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * The temporary view through which a SQL statement reads a write's rows. It is global, because the
 * statement may run in another session.
 */
final class StatementSourceView {
  private final SparkSession spark;
  private final String name;
  private Option<MaterializedRows> materialized = Option.none();

  private boolean isRegistered;

  StatementSourceView(SparkSession spark, String writerId) {
    this.spark = spark;
    this.name = "starframe_" + writerId;
  }

  /**
   * Materializes rows that are derived from the write's rows, unless those are materialized
   * already. In a run they are then computed once, so that their checks are made now.
   */
  Dataset<Row> materialize(WriteJob write, Dataset<Row> rows) {
    if (write.materialized().isDefined() && write.options().isPartOfRun()) {
      rows.write().format("noop").mode(SaveMode.Append).save();
    }
    materialized =
        write.materialized().isDefined() ? Option.none() : Option.of(MaterializedRows.of(rows));
    return materialized.map(MaterializedRows::rows).getOrElse(rows);
  }

  /** Returns the number of materialized rows. */
  long count(WriteJob write) {
    return write
        .difference()
        .map(WriteJob.Difference::upserts)
        .getOrElse(() -> write.materialized().orElse(materialized).get().count());
  }

  /** Registers the rows as the view, and returns its name in SQL. */
  String register(Dataset<Row> rows) {
    // The filter makes this a different plan. Dropping a view of the dataset itself would evict it
    // from the user's cache.
    isRegistered = true;
    rows.where(lit(true)).createOrReplaceGlobalTempView(name);
    return Names.quoted(spark.conf().get("spark.sql.globalTempDatabase")) + "." + name;
  }

  void discard() {
    if (isRegistered) {
      spark.catalog().dropGlobalTempView(name);
    }
    materialized.forEach(MaterializedRows::close);
  }
}
