package dev.starframe.benchmarks;

import static java.util.stream.Collectors.joining;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.Schema.Timing;
import dev.starframe.examples.Results;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/** The medians of a benchmark, and their ratios. */
final class Timings {
  private final Map<String, Map<String, Double>> medians = new LinkedHashMap<>();

  void measure(String query, Map<String, Runnable> variants, int warmUps, int runs) {
    medians.put(query, Stopwatch.medians(query, variants, warmUps, runs));
  }

  /**
   * The ratio for each query that has both variants, and their geometric mean if there are several.
   */
  void publishRatios(String variant, String baseline, Results results) {
    var ratios = new LinkedHashMap<String, Double>();
    medians.forEach(
        (query, times) -> {
          Double time = times.get(variant);
          Double base = times.get(baseline);
          if (time != null && base != null) {
            ratios.put(query, time / base);
          }
        });
    if (ratios.size() > 1) {
      ratios.put(
          "geometric mean",
          Math.exp(ratios.values().stream().mapToDouble(Math::log).average().orElseThrow()));
    }
    results.text(
        variant + " / " + baseline,
        ratios.entrySet().stream()
            .map(
                ratio ->
                    String.format(Locale.ROOT, "  %-28s %5.2f%n", ratio.getKey(), ratio.getValue()))
            .collect(joining()));
  }

  void publishTable(SparkSession spark, Results results) {
    var rows = new ArrayList<Timing>();
    medians.forEach(
        (query, times) ->
            times.forEach((variant, median) -> rows.add(new Timing(query, variant, median))));
    results.table("timings", AnnotatedDataFrame.of(spark, Timing_.tag(), rows));
  }
}
