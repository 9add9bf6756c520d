package dev.starframe.internal.spark;

import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.time.ZoneId;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;

/**
 * The operations that a classic Spark session and a Spark Connect client carry out in different
 * ways. {@link #of} is the only code that tells the two apart.
 */
public sealed interface SparkRuntime permits ClassicRuntime, ConnectRuntime {
  static SparkRuntime of(SparkSession spark) {
    return spark.getClass().getName().contains(".connect.")
        ? new ConnectRuntime(spark)
        : new ClassicRuntime(spark);
  }

  /**
   * Whether this JVM is Spark's driver. Only then does it have a {@code SparkContext} and Spark's
   * file readers, and only then can executors run Starframe's code.
   */
  boolean isDriver();

  /**
   * Rejects a feature that needs Starframe's code on the executors, unless they can run it.
   *
   * @param feature the subject of the error message, such as "A stream"
   */
  void requireJavaOnExecutors(String feature);

  /** Returns the Hadoop configuration with which this JVM opens files. */
  Configuration hadoopConfiguration();

  /**
   * Returns the default time zone of the JVMs that run Spark, in which JDBC drivers convert times.
   */
  ZoneId jvmZone();

  /** Returns a local property of the calling thread. */
  Option<String> localProperty(String name);

  /** Computes the rows and keeps them on the executors, until the result is closed. */
  MaterializedRows materialize(Dataset<Row> rows);

  /** Whether Spark never computes the rows of {@link #materialize} again. */
  boolean neverRecomputes();

  /**
   * Returns the same rows, and runs the check on the driver as late as possible before a job reads
   * them.
   */
  Dataset<Row> checkedBeforeJob(Dataset<Row> rows, Runnable check);

  /**
   * Rows that count themselves.
   *
   * @param count is right once the last stage of one job has read the rows
   */
  record Counted(Dataset<Row> rows, LongSupplier count) {}

  /** Returns the same rows with a counter, if the executors can run it. */
  Option<Counted> counted(Dataset<Row> rows);

  /**
   * Rows with aggregates over them.
   *
   * @param totals returns the aggregates' values in their order, once a job has read all of the
   *     rows. It is empty for a null
   */
  record Observed(Dataset<Row> rows, Supplier<Seq<Option<Object>>> totals) {
    /** Returns the values of aggregates that count. */
    public Seq<Long> counts() {
      return totals.get().map(total -> (Long) total.getOrElse(0L));
    }
  }

  /**
   * Returns the same rows with aggregates over them, which cost no job of their own where Spark can
   * observe them.
   */
  Observed observed(Dataset<Row> rows, Seq<Column> aggregates);

  /** Returns the value that the map has for the key, or null. */
  Column valueIn(Map<String, Option<Object>> values, Column key, DataType type);

  /**
   * Sorts each task's rows by the groups, and adds a boolean column that is true in the first row
   * of each group in a task.
   *
   * @param key differs between any two groups, and is a number or text
   */
  Dataset<Row> withFirstOfGroup(
      Dataset<Row> rows, Seq<Column> groups, Column key, String flagColumn);
}
