package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.sql.SparkSession;

/** The checked queries at 3 and at 0.3 times the scale, in one JVM. */
public record ScalingBench(double scale) implements Example {
  @Override
  public void run(SparkSession spark, Path data, Results results) {
    var small = new Typed(TpchData.generate(spark, data, 3 * scale / 10), Typed.Checks.ON);
    var large = new Typed(TpchData.generate(spark, data, 3 * scale), Typed.Checks.ON);
    String output = data.resolve("output").toString();
    var timings = new Timings();
    for (Query query : Query.values()) {
      timings.measure(
          query.label(),
          new TreeMap<>(
              Map.of(
                  "small",
                  () -> small.run(query, output),
                  "large",
                  () -> large.run(query, output))),
          1,
          5);
    }
    timings.publishTable(spark, results);
    timings.publishRatios("large", "small", results);
  }
}
