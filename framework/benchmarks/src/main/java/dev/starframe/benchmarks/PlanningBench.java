package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import io.vavr.control.Try;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * Building and planning 16 joins that keep all of 510 required columns, against plain Spark. No job
 * is timed.
 */
public final class PlanningBench implements Example {
  @Override
  public void run(SparkSession spark, Path data, Results results) {
    Javac project =
        new Javac(data.resolve("planning"), Javac.WITH_PROCESSOR)
            .with("Planning", WideSources.planning());
    for (int table = 0; table <= 16; table++) {
      project.with("T" + table, WideSources.record(table));
      spark
          .range(100)
          .selectExpr(WideSources.row(table))
          .write()
          .mode(SaveMode.Ignore)
          .parquet(project.folder() + "/T" + table);
    }
    var timings = new Timings();
    try (var loader =
        new URLClassLoader(
            new URL[] {project.compile().toUri().toURL()}, getClass().getClassLoader())) {
      @SuppressWarnings("unchecked") // WideSources.planning() declares exactly this.
      var planning =
          (BiFunction<SparkSession, String, Map<String, Callable<Dataset<Row>>>>)
              loader.loadClass("wide.Planning").getConstructor().newInstance();
      var variants = new TreeMap<String, Runnable>();
      planning
          .apply(spark, project.folder().toString())
          .forEach((name, pipeline) -> variants.put(name, () -> plan(pipeline)));
      timings.measure("plan_16_joins", variants, 15, 15);
    } catch (IOException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
    timings.publishTable(spark, results);
    timings.publishRatios("checked", "hand_written", results);
  }

  private static void plan(Callable<Dataset<Row>> pipeline) {
    Try.ofCallable(pipeline).get().queryExecution().executedPlan();
  }
}
