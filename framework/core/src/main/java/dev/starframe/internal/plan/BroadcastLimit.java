package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import io.vavr.Lazy;
import io.vavr.collection.Set;
import org.apache.spark.sql.SparkSession;

/**
 * A session's limit for a broadcast. It is read on first use, since that is a request under Spark
 * Connect.
 */
public record BroadcastLimit(Lazy<Long> bytes) {
  public static BroadcastLimit of(SparkSession spark) {
    return new BroadcastLimit(
        Lazy.of(() -> Spark.bytes(spark, "spark.sql.autoBroadcastJoinThreshold")));
  }

  /** Whether these columns of the plan are known to be within the limit. */
  public boolean admits(Plan plan, Set<Ref> columns) {
    return plan.size()
        .exists(size -> size.fits(bytes.get(), plan.own(columns).toVector(), plan.columns()));
  }
}
