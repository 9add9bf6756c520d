package dev.starframe.internal.storage;

import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import java.io.IOException;
import java.sql.SQLException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** A place that rows are written to, in such a way that a failed write loses nothing. */
public interface Target {
  /** What to do if the target exists. */
  enum Mode {
    ERROR,
    IGNORE,
    APPEND,
    OVERWRITE,
    REPLACE_PARTITIONS
  }

  /**
   * One write.
   *
   * @param rows has the tag's columns
   */
  record Write(Tag<?> tag, Dataset<Row> rows, Mode mode, Seq<String> partitionBy) {
    public SparkSession spark() {
      return rows.sparkSession();
    }

    public String[] partitionColumns() {
      return partitionBy.toJavaArray(String[]::new);
    }
  }

  boolean exists(SparkSession spark) throws IOException, SQLException;

  void create(Write write) throws IOException, SQLException;

  /** Appends, overwrites or replaces partitions. */
  void change(Write write) throws IOException, SQLException;
}
