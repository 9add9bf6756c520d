package dev.starframe.internal.spark;

import io.vavr.collection.Seq;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.time.ZoneId;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Observation;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF0;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.LongAccumulator;
import org.jspecify.annotations.Nullable;

/** A session whose driver is this JVM. */
record ClassicRuntime(SparkSession spark) implements SparkRuntime {
  private static final String CALL_SITE = "callSite.short";

  /**
   * Remembers the previous row's group, which is safe because each task deserializes its own copy.
   */
  private static final class FirstOfGroup implements UDF1<@Nullable Object, Boolean> {
    private static final long serialVersionUID = 1;

    private boolean started;
    private @Nullable Object previous;

    @Override
    public Boolean call(@Nullable Object group) {
      boolean isFirst = !started || !Objects.equals(group, previous);
      started = true;
      previous = group;
      return isFirst;
    }
  }

  @Override
  public boolean isDriver() {
    return true;
  }

  @Override
  public void requireJavaOnExecutors(String feature) {}

  /** The session's settings override the context's, as they do for Spark's own sources. */
  @Override
  public Configuration hadoopConfiguration() {
    var configuration = new Configuration(spark.sparkContext().hadoopConfiguration());
    SparkUtil.settings(spark).forEach(configuration::set);
    return configuration;
  }

  @Override
  public ZoneId jvmZone() {
    return ZoneId.systemDefault();
  }

  @Override
  public Option<String> localProperty(String name) {
    return Option.of(spark.sparkContext().getLocalProperty(name));
  }

  /**
   * A dataset does not expose its checkpoint's RDD, so the RDD gets a unique call site by which it
   * is found and released.
   */
  @Override
  public MaterializedRows materialize(Dataset<Row> rows) {
    String label = MaterializedRows.uniqueLabel();
    var context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    String callSite = context.getLocalProperty(CALL_SITE);
    Runnable release =
        () ->
            context.getPersistentRDDs().values().stream()
                .filter(rdd -> rdd.toString().endsWith(label) && rdd.isCheckpointed())
                .forEach(rdd -> rdd.unpersist(false));
    context.setLocalProperty(CALL_SITE, label);
    try {
      return new MaterializedRows(rows.localCheckpoint(), release);
    } finally {
      context.setLocalProperty(CALL_SITE, callSite);
    }
  }

  @Override
  public boolean neverRecomputes() {
    return true;
  }

  @Override
  public Dataset<Row> checkedBeforeJob(Dataset<Row> rows, Runnable check) {
    return JobStartHook.checking(rows, check);
  }

  /**
   * Spark adds a task of a job's last stage to an accumulator only once. An observation would split
   * the generated code, which slows a write of text by a tenth.
   */
  @Override
  public Option<Counted> counted(Dataset<Row> rows) {
    LongAccumulator counter = spark.sparkContext().longAccumulator();
    UDF0<Boolean> count =
        () -> {
          counter.add(1L);
          return true;
        };
    return Option.of(
        new Counted(
            rows.where(functions.udf(count, DataTypes.BooleanType).asNondeterministic().apply()),
            counter::sum));
  }

  @Override
  public Observed observed(Dataset<Row> rows, Seq<Column> aggregates) {
    var observation = new Observation();
    Seq<Column> named = aggregates.zipWithIndex((aggregate, i) -> aggregate.as("total" + i));
    return new Observed(
        rows.observe(observation, named.head(), SparkUtil.array(named.tail())),
        () -> {
          Map<String, Object> totals = Try.of(observation::getAsJava).get();
          return named.zipWithIndex((aggregate, i) -> Option.of(totals.get("total" + i)));
        });
  }

  /** Uses a UDF, because Spark searches a map literal linearly. */
  @Override
  public Column valueIn(Map<String, Option<Object>> values, Column key, DataType type) {
    UDF1<String, @Nullable Object> find =
        text -> values.getOrDefault(text, Option.none()).getOrNull();
    return functions.udf(find, type).withName("partition_value").apply(key);
  }

  @Override
  public Dataset<Row> withFirstOfGroup(
      Dataset<Row> rows, Seq<Column> groups, Column key, String flagColumn) {
    return rows.sortWithinPartitions(SparkUtil.array(groups))
        .withColumn(
            flagColumn,
            functions
                .udf(new FirstOfGroup(), DataTypes.BooleanType)
                .asNondeterministic()
                .apply(key));
  }
}
