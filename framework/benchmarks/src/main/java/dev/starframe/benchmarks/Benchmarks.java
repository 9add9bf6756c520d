package dev.starframe.benchmarks;

import dev.starframe.benchmarks.ssb.Ssb;
import dev.starframe.benchmarks.tpch.Tpch;
import dev.starframe.examples.Main;
import java.util.Map;

/** The command line of the examples, with the benchmarks added. */
public final class Benchmarks {
  private Benchmarks() {}

  /** Runs the command line. */
  public static void main(String[] args) {
    System.exit(
        Main.run(
            args,
            Map.ofEntries(
                Map.entry("bench", TpchBench::new),
                Map.entry(
                    "bench-tpch",
                    scale -> new SuiteBench((spark, data) -> Tpch.suite(spark, data, scale))),
                Map.entry(
                    "bench-ssb",
                    scale ->
                        new SuiteBench(
                            (spark, data) -> Ssb.suite(spark, data, scale, Ssb.Layout.DENSE))),
                Map.entry(
                    "bench-sparse",
                    scale ->
                        new SuiteBench(
                            (spark, data) -> Ssb.suite(spark, data, scale, Ssb.Layout.SPARSE))),
                Map.entry("bench-memory", MemoryBench::new),
                Map.entry("bench-csv", CsvBench::new),
                Map.entry("bench-write", WriteBench::new),
                Map.entry("bench-scaling", ScalingBench::new),
                Map.entry("bench-planning", unused -> new PlanningBench()),
                Map.entry("bench-compile", unused -> new CompileBench()),
                Map.entry("bench-load", LoadBench::new),
                Map.entry("bench-stream", StreamBench::new))));
  }
}
