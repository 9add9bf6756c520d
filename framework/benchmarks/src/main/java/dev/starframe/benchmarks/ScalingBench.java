package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import org.apache.spark.sql.SparkSession;

/** The checked and the hand-written queries at 3 and at 0.3 times the scale, in one JVM. */
public record ScalingBench(double scale) implements Example {
  @Override
  public void run(SparkSession spark, Path data, Results results) {
    TpchData small = TpchData.generate(spark, data, 3 * scale / 10);
    TpchData large = TpchData.generate(spark, data, 3 * scale);
    var variants = new LinkedHashMap<String, Variant>();
    variants.put("small", new Typed(small, Typed.Checks.ON));
    variants.put("large", new Typed(large, Typed.Checks.ON));
    variants.put("hand_written_small", new HandWritten(small));
    variants.put("hand_written_large", new HandWritten(large));
    String output = data.resolve("output").toString();
    var timings = new Timings();
    for (Query query : Query.values()) {
      var runs = new LinkedHashMap<String, Runnable>();
      variants.forEach((name, variant) -> runs.put(name, () -> variant.run(query, output)));
      timings.measure(query.label(), runs, 1, 5);
    }
    timings.publishTable(spark, results);
    timings.publishRatios("large", "small", results);
    timings.publishRatios("hand_written_large", "hand_written_small", results);
  }
}
