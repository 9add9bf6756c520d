package dev.starframe.benchmarks;

import static java.util.stream.Collectors.joining;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.Schema.Timing;
import dev.starframe.examples.Results;
import io.vavr.collection.Vector;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleBiFunction;
import org.apache.spark.sql.SparkSession;

/** The times of a benchmark, and their ratios. */
final class Timings {
  private final Map<String, Map<String, List<Double>>> measured = new LinkedHashMap<>();

  void measure(String query, Map<String, Runnable> variants, int warmUps, int runs) {
    measured.put(query, Stopwatch.times(query, variants, warmUps, runs));
  }

  /**
   * The ratio of the medians for each query that has both variants, and their geometric mean if
   * there are several.
   */
  void publishRatios(String variant, String baseline, Results results) {
    publish(variant, baseline, (times, base) -> median(times) / median(base), results);
  }

  /**
   * The median of each round's ratio, for runs so long that the machine's speed drifts between
   * rounds.
   */
  void publishPairedRatios(String variant, String baseline, Results results) {
    publish(
        variant,
        baseline,
        (times, base) -> median(Vector.ofAll(times).zipWith(base, (a, b) -> a / b).asJava()),
        results);
  }

  static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  private void publish(
      String variant,
      String baseline,
      ToDoubleBiFunction<List<Double>, List<Double>> ratioOf,
      Results results) {
    var ratios = new LinkedHashMap<String, Double>();
    measured.forEach(
        (query, variants) -> {
          List<Double> times = variants.get(variant);
          List<Double> base = variants.get(baseline);
          if (times != null && base != null) {
            ratios.put(query, ratioOf.applyAsDouble(times, base));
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
    measured.forEach(
        (query, variants) ->
            variants.forEach(
                (variant, times) ->
                    rows.add(new Timing(query, variant, Math.rint(10 * median(times)) / 10))));
    results.table("timings", AnnotatedDataFrame.of(spark, Timing_.tag(), rows));
  }
}
