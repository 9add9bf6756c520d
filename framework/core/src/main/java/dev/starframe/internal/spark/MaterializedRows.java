package dev.starframe.internal.spark;

import io.vavr.Lazy;
import java.util.UUID;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A dataset that is computed once and kept on the executors, as a local checkpoint.
 *
 * <p>Spark's cache is not enough: Spark recomputes it after a write to its source, and uses it for
 * every equal plan.
 */
public final class MaterializedRows implements AutoCloseable {

  private final Dataset<Row> rows;
  private final Runnable release;
  private final Lazy<Long> count;

  MaterializedRows(Dataset<Row> rows, Runnable release) {
    this.rows = rows;
    this.release = release;
    this.count = Lazy.of(rows::count);
  }

  /** Computes the rows and keeps them until {@link #close}. */
  public static MaterializedRows of(Dataset<Row> rows) {
    return SparkRuntime.of(rows.sparkSession()).materialize(rows);
  }

  static String uniqueLabel() {
    return "kept by Starframe " + UUID.randomUUID();
  }

  public Dataset<Row> rows() {
    return rows;
  }

  public long count() {
    return count.get();
  }

  @Override
  public void close() {
    release.run();
  }
}
