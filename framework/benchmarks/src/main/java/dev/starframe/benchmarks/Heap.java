package dev.starframe.benchmarks;

import java.lang.management.ManagementFactory;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAccumulator;

/** Measures the heap in use, without garbage, in MB. */
final class Heap {
  private static final int MILLIS_BETWEEN_SAMPLES = 100;

  private Heap() {}

  static double inUse() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
  }

  /** The most that the work adds at any sample. Sampling slows it down, so time another run. */
  static double peakOf(Runnable work) {
    double before = inUse();
    var peak = new DoubleAccumulator(Math::max, before);
    var sampler = Executors.newSingleThreadScheduledExecutor();
    try {
      var unused =
          sampler.scheduleWithFixedDelay(
              () -> peak.accumulate(inUse()), 0, MILLIS_BETWEEN_SAMPLES, TimeUnit.MILLISECONDS);
      work.run();
    } finally {
      sampler.shutdownNow();
    }
    return peak.get() - before;
  }
}
