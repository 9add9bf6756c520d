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
            Map.of(
                "bench",
                TpchBench::new,
                "bench-tpch",
                scale -> new SuiteBench((spark, data) -> Tpch.suite(spark, data, scale)),
                "bench-ssb",
                scale ->
                    new SuiteBench(
                        (spark, data) -> Ssb.suite(spark, data, scale, Ssb.Layout.DENSE)),
                "bench-sparse",
                scale ->
                    new SuiteBench(
                        (spark, data) -> Ssb.suite(spark, data, scale, Ssb.Layout.SPARSE)),
                "bench-memory",
                MemoryBench::new,
                "bench-csv",
                CsvBench::new,
                "bench-write",
                WriteBench::new,
                "bench-scaling",
                ScalingBench::new,
                "bench-planning",
                unused -> new PlanningBench(),
                "bench-compile",
                unused -> new CompileBench())));
  }
}
