package dev.starframe.benchmarks;

import dev.starframe.benchmarks.suite.Suite;
import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import org.apache.spark.sql.SparkSession;

/** The typed queries of a standard benchmark, with all checks, against their SQL on Spark. */
record SuiteBench(BiFunction<SparkSession, Path, Suite> generator) implements Example {
  private static final int WARM_UPS = 1;
  private static final int RUNS = 3;

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    Suite suite = generator.apply(spark, data.toAbsolutePath());
    for (Suite.Table table : suite.tables()) {
      spark
          .read()
          .parquet(table.folder().toString())
          .toDF(table.columns().toArray(String[]::new))
          .createOrReplaceTempView(table.name());
    }
    var timings = new Timings();
    for (Suite.Query query : suite.queries()) {
      Stopwatch.progress(query.name() + ": comparing with DuckDB");
      SuiteOracle.requireSame(
          query, SuiteOracle.answer(suite, query), query.typed().get().collect());
      Runnable plain = () -> spark.sql(query.sql()).collectAsList();
      plain.run();
      timings.measure(
          query.name(),
          new TreeMap<>(
              Map.of("checked", () -> query.typed().get().collect(), "hand_written", plain)),
          WARM_UPS,
          RUNS);
    }
    timings.publishTable(spark, results);
    timings.publishRatios("checked", "hand_written", results);
  }
}
