package dev.starframe.benchmarks;

import dev.starframe.benchmarks.Schema.Revenue;
import java.util.List;

/** One way to answer queries. */
interface Variant {
  /** Builds and runs the query. One that writes its rows returns none. */
  List<Revenue> run(Query query, String output);
}
