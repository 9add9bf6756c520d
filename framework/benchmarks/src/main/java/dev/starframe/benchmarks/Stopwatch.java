package dev.starframe.benchmarks;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Times variants against each other. */
final class Stopwatch {
  private Stopwatch() {}

  /**
   * Each variant's time in each round, in milliseconds. They take turns, and each round starts with
   * another.
   */
  static Map<String, List<Double>> times(
      String query, Map<String, Runnable> variants, int warmUps, int runs) {
    var order = new ArrayList<>(variants.keySet());
    var times = new LinkedHashMap<String, List<Double>>();
    order.forEach(name -> times.put(name, new ArrayList<>()));
    for (int round = -warmUps; round < runs; round++) {
      progress(query + (round < 0 ? ": warming up" : ": run " + (round + 1) + " of " + runs));
      for (String name : order) {
        System.gc();
        long start = System.nanoTime();
        requireNonNull(variants.get(name)).run();
        if (round >= 0) {
          requireNonNull(times.get(name)).add((System.nanoTime() - start) / 1e6);
        }
      }
      Collections.rotate(order, 1);
    }
    progress("");
    return times;
  }

  static void progress(String text) {
    if (Boolean.getBoolean("starframe.terminal")) {
      System.err.print("\r\033[K" + text);
    }
  }
}
