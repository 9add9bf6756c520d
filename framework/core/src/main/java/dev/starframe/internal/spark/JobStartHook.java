package dev.starframe.internal.spark;

import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import scala.collection.Iterator;

/**
 * An empty RDD that runs a check on the driver when Spark starts the job that reads it. By then the
 * statement has begun its transaction, which conflicts with any later commit by another writer. A
 * check before the statement would miss the commits in between.
 */
final class JobStartHook extends RDD<Row> {
  private final transient Runnable check;

  private JobStartHook(JavaRDD<Row> empty, Runnable check) {
    super(empty.rdd(), empty.classTag());
    this.check = check;
  }

  /** Attaches the check to the rows. */
  static Dataset<Row> checking(Dataset<Row> rows, Runnable check) {
    SparkSession spark = rows.sparkSession();

    JavaRDD<Row> empty = JavaSparkContext.fromSparkContext(spark.sparkContext()).emptyRDD();
    return rows.union(
        spark.createDataFrame(new JobStartHook(empty, check).toJavaRDD(), rows.schema()));
  }

  @Override
  public Partition[] getPartitions() {
    check.run();
    return new Partition[0];
  }

  @Override
  public Iterator<Row> compute(Partition partition, TaskContext task) {
    throw new IllegalStateException("There is no partition to compute.");
  }
}
