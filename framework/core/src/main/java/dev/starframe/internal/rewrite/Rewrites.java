package dev.starframe.internal.rewrite;

import dev.starframe.internal.plan.BroadcastLimit;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.Ref;
import dev.starframe.tuning.Rewrite;
import io.vavr.collection.Set;
import io.vavr.control.Option;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.SparkSession;

/** The order of the rules. */
public final class Rewrites {
  private Rewrites() {}

  /** Applies the rules that the session allows. Each says what it did. */
  public static Plan apply(SparkSession spark, Plan plan, Set<Ref> wanted, Consumer<String> notes) {
    Plan current = plan;
    if (Rewrite.DROP_UNUSED_JOINS.isOn(spark)) {
      current = UnusedJoins.drop(current, wanted, notes);
    }
    if (Rewrite.PUSH_FILTERS.isOn(spark)) {
      Function<JoinStep, Option<Plan>> pruning =
          Rewrite.PRUNE_THROUGH_DIMENSIONS.isOn(spark)
              ? join -> PartitionPruning.of(join, notes)
              : join -> Option.none();
      current = new FilterPushdown(notes, pruning).apply(current);
    }
    if (Rewrite.SUM_DECIMALS_AS_LONGS.isOn(spark)) {
      current = DecimalSums.apply(current, notes);
    }
    if (Rewrite.AGGREGATE_BEFORE_JOIN.isOn(spark)) {
      current = EarlyAggregation.apply(current, BroadcastLimit.of(spark), notes);
    }
    return current;
  }
}
