package dev.starframe.internal.spark;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.PipelineException;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.ZoneId;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;

/** A Spark Connect client. It sends plans to a server that has none of Starframe's classes. */
record ConnectRuntime(SparkSession spark) implements SparkRuntime {
  @Override
  public boolean isDriver() {
    return false;
  }

  @Override
  public void requireJavaOnExecutors(String feature) {
    throw new PipelineException(
        feature
            + " cannot run through Spark Connect, because it runs Java code on the executors."
            + " Submit the job to the cluster instead.");
  }

  /** The client has only the configuration on its own class path. */
  @Override
  public Configuration hadoopConfiguration() {
    return new Configuration();
  }

  @Override
  public ZoneId jvmZone() {
    return ZoneId.of(
        spark.sql("SELECT reflect('java.time.ZoneId', 'systemDefault')").head().getString(0));
  }

  @Override
  public Option<String> localProperty(String name) {
    return Option.none();
  }

  /**
   * A checkpoint is freed when the client's dataset is collected as garbage. A cache gets a unique
   * filter, so that it serves no other plan.
   */
  @Override
  public MaterializedRows materialize(Dataset<Row> rows) {
    if (neverRecomputes()) {
      return new MaterializedRows(rows.localCheckpoint(), () -> {});
    }
    Dataset<Row> cached = rows.where(lit(MaterializedRows.uniqueLabel()).isNotNull()).cache();
    return new MaterializedRows(cached, cached::unpersist);
  }

  /** A server of Spark 3 has no local checkpoints, so there the rows are only cached. */
  @Override
  public boolean neverRecomputes() {
    return !spark.version().startsWith("3.");
  }

  /** The server calls no code of the client, so the check runs at once. */
  @Override
  public Dataset<Row> checkedBeforeJob(Dataset<Row> rows, Runnable check) {
    check.run();
    return rows;
  }

  @Override
  public Option<Counted> counted(Dataset<Row> rows) {
    return Option.none();
  }

  @Override
  public Observed observed(Dataset<Row> rows, Seq<Column> aggregates) {
    return new Observed(
        rows,
        () -> {
          Row totals = rows.select(SparkUtil.array(aggregates)).head();
          return aggregates.zipWithIndex((aggregate, i) -> Option.of(totals.get(i)));
        });
  }

  @Override
  public Column valueIn(Map<String, Option<Object>> values, Column key, DataType type) {
    Seq<Column> pairs =
        Vector.ofAll(values.entrySet())
            .flatMap(it -> Vector.of(lit(it.getKey()), lit(it.getValue().getOrNull()).cast(type)));
    return functions.try_element_at(functions.map(SparkUtil.array(pairs)), key);
  }

  /** Uses a window function, at the cost of a shuffle. */
  @Override
  public Dataset<Row> withFirstOfGroup(
      Dataset<Row> rows, Seq<Column> groups, Column key, String flagColumn) {
    return rows.withColumn(
            flagColumn,
            functions
                .row_number()
                .over(Window.partitionBy(SparkUtil.array(groups)).orderBy(groups.head()))
                .equalTo(1))
        .sortWithinPartitions(SparkUtil.array(groups.append(functions.col(flagColumn).desc())));
  }
}
