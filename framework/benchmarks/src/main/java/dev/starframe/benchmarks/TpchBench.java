package dev.starframe.benchmarks;

import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Starframe, with and without its checks, against hand-written Spark. */
public record TpchBench(double scale) implements Example {
  private static final int WARM_UPS = 1;
  private static final int RUNS = 5;

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    TpchData tpch = TpchData.generate(spark, data, scale);
    Map<Query, List<Revenue>> answers = Oracle.answers(tpch);
    var handWritten = new HandWritten(tpch);
    var checked = new Typed(tpch, Typed.Checks.ON);
    var trusted = new Typed(tpch, Typed.Checks.OFF);
    String output = tpch.folder().resolve("output").toString();
    var timings = new Timings();
    answers.forEach(
        (query, answer) -> {
          var variants = new LinkedHashMap<String, Variant>();
          variants.put("hand_written", handWritten);
          variants.put("checked", checked);
          variants.put("trusted", trusted);
          if (query == Query.REVENUE_BY_BRAND) {
            variants.put("join_with", (same, unused) -> JoinWith.revenueByBrand(handWritten));
          } else if (query == Query.SIX_JOINS_ONE_USED) {
            variants.put("plain_wide", (same, unused) -> handWritten.wide());
            variants.put("join_with", (same, unused) -> JoinWith.revenueByContainer(handWritten));
          }
          var runs = new LinkedHashMap<String, Runnable>();
          variants.forEach(
              (name, variant) -> {
                Stopwatch.progress(query.label() + ": comparing with DuckDB");
                List<Revenue> rows = variant.run(query, output);
                Oracle.requireSame(
                    query.label() + " " + name,
                    answer,
                    query == Query.ALL_ROWS_WRITTEN
                        ? HandWritten.totals(
                            spark.read().parquet(output), "supplier_name", functions.col("revenue"))
                        : rows);
                runs.put(name, () -> variant.run(query, output));
              });
          timings.measure(query.label(), runs, WARM_UPS, RUNS);
        });
    timings.publishTable(spark, results);
    timings.publishRatios("checked", "hand_written", results);
    timings.publishRatios("trusted", "hand_written", results);
    timings.publishRatios("plain_wide", "checked", results);
    timings.publishRatios("join_with", "checked", results);
  }
}
