package dev.starframe.tuning;

import dev.starframe.fault.PipelineException;
import org.apache.spark.sql.SparkSession;

/**
 * A change that Starframe makes to a plan for speed. None changes a result. Each is on unless the
 * session's setting {@link #setting()} is {@code false}.
 */
public enum Rewrite {
  /** Drops a join whose columns are not used, and does not read its source. */
  DROP_UNUSED_JOINS("dropUnusedJoins"),
  /** Moves a filter past the checks, to the source or the dimension that it reads. */
  PUSH_FILTERS("pushFilters"),
  /**
   * Prunes a fact table's partitions by a filter on their dimension. Needs {@link #PUSH_FILTERS}.
   */
  PRUNE_THROUGH_DIMENSIONS("pruneThroughDimensions"),
  /** Aggregates facts on their foreign keys before joining them. */
  AGGREGATE_BEFORE_JOIN("aggregateBeforeJoin"),
  /** Sums decimals as whole numbers, where their declared sizes rule out an overflow. */
  SUM_DECIMALS_AS_LONGS("sumDecimalsAsLongs"),
  /**
   * Has an action look a dimension up in memory, if it fits {@code spark.starframe.lookupBudget}.
   */
  LOOK_UP_DIMENSIONS("lookUpDimensions"),
  /** Groups by a small code in place of the values that were looked up. */
  GROUP_BY_CODES("groupByCodes"),
  /** Tells the source of the facts which keys a lookup drops. Needs {@link #PUSH_FILTERS}. */
  PUSH_KEY_RANGES("pushKeyRanges"),
  /**
   * Drops facts by the keys of a filtered dimension whose values fit no lookup. Needs {@link
   * #LOOK_UP_DIMENSIONS}.
   */
  SIFT_BY_KEYS("siftByKeys"),
  /** Has {@code collect()} sort few rows in one task, which needs no job to find ranges. */
  SORT_IN_ONE_TASK("sortInOneTask");

  private final String name;

  Rewrite(String name) {
    this.name = name;
  }

  /** The name of the Spark setting, such as {@code spark.starframe.dropUnusedJoins}. */
  public String setting() {
    return "spark.starframe." + name;
  }

  /** Whether the session allows this rewrite. */
  public boolean isOn(SparkSession spark) {
    String value = spark.conf().get(setting(), "true").strip();
    if (!value.equalsIgnoreCase("true") && !value.equalsIgnoreCase("false")) {
      throw new PipelineException(setting() + " is '" + value + "', but must be true or false.");
    }
    return Boolean.parseBoolean(value);
  }
}
