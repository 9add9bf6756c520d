package dev.starframe.internal.lookup;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.Term;
import dev.starframe.tuning.Rewrite;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.spark.SparkException;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Owns the lookup tables of one action, and keeps them within the memory budget. A quarter of the
 * budget is for the chunks that the tasks return, and a quarter for the tables. The other half is
 * for the serialized copies of both.
 */
public final class LookupManager implements AutoCloseable {
  public static final String BUDGET = "spark.starframe.lookupBudget";

  private static final Logger LOG = LoggerFactory.getLogger(LookupManager.class);
  private static final Pattern CANCELLED = Pattern.compile("Job \\d+ cancelled");
  private static final long DEFAULT_BUDGET = 256L << 20;
  private static final int HEAP_DIVISOR = 8;
  private static final long MAX_QUARTER_BUDGET = 1L << 30;

  /**
   * The dimensions of one star join are read after those of the previous one, so a union of many
   * joins is faster without lookups.
   */
  private static final int MAX_STAR_JOINS = 32;

  /**
   * Translates the plan of a dimension to a Spark dataset with the given expressions as its
   * columns.
   */
  public interface DimensionReader {
    Dataset<Row> rows(Plan plan, Seq<Term> terms);
  }

  private enum Mode {
    DISABLED,
    EXPLAIN,
    EXECUTE
  }

  private final SparkSession spark;
  private final Mode mode;
  private final Lazy<Long> quarterBudget = Lazy.of(this::computeQuarterBudget);
  private final List<Broadcast<LookupTable>> broadcasts = new ArrayList<>();
  private final List<AutoCloseable> resources = new ArrayList<>();
  private long tableBytes;
  private int starJoins;

  private LookupManager(SparkSession spark, Mode mode) {
    this.spark = spark;
    this.mode = mode;
  }

  /**
   * Returns a manager that allows no lookups. It is for a dataset that outlives the call that
   * creates it, since nothing could free its tables.
   */
  public static LookupManager disabled(SparkSession spark) {
    return new LookupManager(spark, Mode.DISABLED);
  }

  /**
   * Returns a manager for {@code explain()}. The planner reports the lookups that it would make,
   * and starts no job.
   */
  public static LookupManager forExplain(SparkSession spark) {
    return new LookupManager(spark, Mode.EXPLAIN);
  }

  /**
   * Returns a manager that builds lookups. Closing it frees them, so the action must have ended by
   * then.
   */
  public static LookupManager forAction(SparkSession spark) {
    return new LookupManager(spark, Mode.EXECUTE);
  }

  /** Runs an action with a new manager, and then frees its lookups. */
  public static <T> T during(SparkSession spark, Function<LookupManager, T> action) {
    try (var manager = forAction(spark)) {
      return DataFault.unwrapping(() -> action.apply(manager));
    }
  }

  public SparkSession spark() {
    return spark;
  }

  /** Whether the plan becomes a dataset that outlives the call that creates it. */
  public boolean isForDataset() {
    return mode == Mode.DISABLED;
  }

  /**
   * Returns a callback that registers a resource to be closed with this manager. It is empty unless
   * the manager came from {@link #forAction}, since no other is ever closed.
   */
  public Option<Consumer<AutoCloseable>> cleanUp() {
    return Option.when(mode == Mode.EXECUTE, () -> resources::add);
  }

  public boolean isForExplain() {
    return mode == Mode.EXPLAIN;
  }

  /**
   * Whether lookups can be used. A Spark Connect server cannot run Starframe's code, and Kryo
   * refuses Starframe's classes if it requires registration.
   */
  public boolean allowsLookups() {
    return mode != Mode.DISABLED
        && SparkRuntime.of(spark).isDriver()
        && Rewrite.LOOK_UP_DIMENSIONS.isOn(spark)
        && !spark.sparkContext().conf().getBoolean("spark.kryo.registrationRequired", false);
  }

  /**
   * Whether the dimension may fit the budget, if {@code selectivity} is the fraction of its
   * estimated rows that is expected.
   */
  public boolean mayFit(LookupRequest request, double selectivity) {
    return request.mayFit(quarterBudget.get() / selectivity);
  }

  /**
   * Reads the dimensions. If that fails, no lookup is built and the joins are left to Spark, whose
   * job reports the failure if it affects the result. A cancellation is rethrown.
   */
  public Seq<Option<LookupTableBuilder>> read(Seq<LookupRequest> requests, DimensionReader reader) {
    Seq<Option<LookupTableBuilder>> nothing = requests.map(request -> Option.none());
    if (mode != Mode.EXECUTE || requests.isEmpty() || ++starJoins > MAX_STAR_JOINS) {
      return nothing;
    }
    try {
      return DimensionReadJobs.run(spark.sparkContext(), requests, reader, quarterBudget.get())
          .zipWith(
              requests,
              (read, request) -> read.map(chunks -> new LookupTableBuilder(this, request, chunks)));
    } catch (Exception failure) { // Spark throws checked exceptions without declaring them.
      if (DataFault.causes(failure).exists(LookupManager::isCancellation)) {
        throw failure;
      }
      LOG.info("A dimension is left to the job, since reading it for a lookup failed.", failure);
      return nothing;
    }
  }

  private static boolean isCancellation(Throwable cause) {
    return cause instanceof InterruptedException
        || (cause instanceof SparkException
            && CANCELLED.matcher(String.valueOf(cause.getMessage())).find());
  }

  long remainingTableBytes() {
    return quarterBudget.get() - tableBytes;
  }

  Broadcast<LookupTable> broadcastTable(LookupTable table) {
    tableBytes += table.bytes();
    Broadcast<LookupTable> broadcast =
        JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(table);
    broadcasts.add(broadcast);
    return broadcast;
  }

  private long computeQuarterBudget() {
    long budget = Math.min(DEFAULT_BUDGET, Runtime.getRuntime().maxMemory() / HEAP_DIVISOR);
    String configured = spark.conf().get(BUDGET, "");
    if (!configured.isEmpty()) {
      budget = SparkUtil.sizeSetting(spark, BUDGET);
      if (budget < 0) {
        throw new PipelineException(
            BUDGET + " is '" + configured + "', but must be a size such as 256m.");
      }
    }
    long maxResultSize =
        spark.sparkContext().conf().getSizeAsBytes("spark.driver.maxResultSize", "1g");
    return Math.min(
        Math.min(budget / 4, MAX_QUARTER_BUDGET),
        maxResultSize > 0 ? maxResultSize / 2 : MAX_QUARTER_BUDGET);
  }

  @Override
  public void close() {
    resources.forEach(
        resource ->
            Try.run(resource::close)
                .onFailure(
                    failure -> LOG.warn("Cannot close what an action has opened.", failure)));
    if (!broadcasts.isEmpty() && !spark.sparkContext().isStopped()) {
      broadcasts.forEach(Broadcast::destroy);
    }
  }
}
