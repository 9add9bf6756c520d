package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;

/** Compiling 50 records of 30 columns with 20 pipelines of four joins, typed against untyped. */
public final class CompileBench implements Example {
  @Override
  public void run(SparkSession spark, Path data, Results results) {
    var typed = new Javac(data.resolve("compile-typed"), Javac.WITH_PROCESSOR);
    var untyped = new Javac(data.resolve("compile-untyped"), Javac.WITHOUT_PROCESSOR);
    var processed = new Javac(data.resolve("compile-processed"), Javac.WITH_PROCESSOR);
    for (Javac project : List.of(typed, untyped, processed)) {
      project.with("Total", WideSources.total());
      IntStream.range(0, 50).forEach(table -> project.with("T" + table, WideSources.record(table)));
      for (int i = 0; i < 20; i++) {
        int first = 1 + i % 13;
        project.with(
            "P" + i,
            project.equals(typed)
                ? WideSources.typedPipeline("P" + i, first, first + 3)
                : WideSources.untypedPipeline("P" + i, first, first + 3));
      }
    }
    var timings = new Timings();
    timings.measure(
        "compile",
        new TreeMap<>(
            Map.of(
                "typed",
                typed::compile,
                "untyped",
                untyped::compile,
                "untyped_with_processor",
                processed::compile)),
        1,
        5);
    timings.publishTable(spark, results);
    timings.publishRatios("typed", "untyped", results);
    timings.publishRatios("typed", "untyped_with_processor", results);
  }
}
