package dev.starframe.internal.source;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.util.Memo;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.Deque;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/**
 * One attempt at a micro-batch of a stream. It holds the state that all actions in the user's batch
 * function share, such as the version of each source.
 */
public final class MicroBatch implements AutoCloseable {
  /**
   * The local property that Spark sets on a stream's thread. Threads started from there inherit it.
   */
  private static final String QUERY_ID_PROPERTY = "sql.streaming.queryId";

  private static final Map<String, MicroBatch> RUNNING = new ConcurrentHashMap<>();
  private static final AtomicLong CLOCK = new AtomicLong();

  /**
   * The state of a stream from its start until it stops.
   *
   * @param watched the folder that the stream watches, if any
   * @param seenTargets the targets that this run has already asked which batches they hold
   * @param oneSidedSplits the joins that drop rows of a batch, where the batch function does not
   *     also handle the dropped rows
   */
  public record StreamRun(
      String checkpoint,
      Option<String> watched,
      Set<String> seenTargets,
      Set<String> oneSidedSplits) {}

  private final StreamRun run;
  private final String queryId;
  private final long number;
  private final String input;
  private final long beganAt = now();
  private final AtomicLong exportedAt = new AtomicLong(Long.MAX_VALUE);
  private final Memo shared = new Memo();
  private final Deque<RowCache> caches = new ConcurrentLinkedDeque<>();

  private MicroBatch(StreamRun run, String queryId, long number, String input) {
    this.run = run;
    this.queryId = queryId;
    this.number = number;
    this.input = input;
  }

  /**
   * Starts an attempt. It must be called on the stream's thread.
   *
   * @param input a fingerprint that differs between two attempts with different rows
   */
  public static MicroBatch begin(SparkSession spark, StreamRun run, long number, String input) {
    var batch =
        new MicroBatch(
            run, spark.sparkContext().getLocalProperty(QUERY_ID_PROPERTY), number, input);
    RUNNING.put(batch.queryId, batch);
    return batch;
  }

  /**
   * Advances and returns a logical clock, which tells whether a frame was created before a batch or
   * during it.
   */
  public static long now() {
    return CLOCK.incrementAndGet();
  }

  /**
   * Returns the first candidate that is still running, or else the batch that the current thread is
   * processing.
   */
  public static Option<MicroBatch> running(
      SparkSession spark, Supplier<Seq<MicroBatch>> candidates) {
    if (RUNNING.isEmpty()) {
      return Option.none();
    }
    return candidates
        .get()
        .find(RUNNING::containsValue)
        .orElse(
            () ->
                SparkRuntime.of(spark)
                    .localProperty(QUERY_ID_PROPERTY)
                    .flatMap(id -> Option.of(RUNNING.get(id))));
  }

  public static boolean isAnyOpen() {
    return !RUNNING.isEmpty();
  }

  public StreamRun run() {
    return run;
  }

  /** Returns the query id, which is stored in the checkpoint and so stays the same across runs. */
  public String queryId() {
    return queryId;
  }

  public long number() {
    return number;
  }

  public String input() {
    return input;
  }

  public boolean beganAfter(long time) {
    return time < beganAt;
  }

  /**
   * Records that the user got the batch's rows as a list or a dataset. Frames created from now on
   * may contain them.
   */
  public void markRowsExported() {
    exportedAt.accumulateAndGet(now(), Math::min);
  }

  public boolean wereRowsExportedBefore(long time) {
    return exportedAt.get() < time;
  }

  /** Returns the values that all actions of this batch share. */
  public Memo shared() {
    return shared;
  }

  /** Registers a cache to be freed when the batch ends, and returns it. */
  public RowCache freeOnClose(RowCache cache) {
    caches.add(cache);
    return cache;
  }

  @Override
  public void close() {
    RUNNING.remove(queryId, this);
    caches.forEach(RowCache::free);
    shared.clear();
  }
}
