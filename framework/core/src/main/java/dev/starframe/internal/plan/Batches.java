package dev.starframe.internal.plan;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Stored.Extent;
import io.vavr.control.Option;
import java.util.IdentityHashMap;
import java.util.function.Supplier;

/** What differs for a plan that reads a micro-batch. */
public final class Batches {
  /** When the batch began that this thread works on. */
  private static final ThreadLocal<Long> BEGAN = new ThreadLocal<>();

  private Batches() {}

  /** Whatever the step plans is {@link #refreshed}, even if it does not read the batch. */
  public static void during(Runnable step) {
    BEGAN.set(System.nanoTime());
    try {
      step.run();
    } finally {
      BEGAN.remove();
    }
  }

  /**
   * Whether its rows are those of one micro-batch. A batch that only filters other rows does not
   * count.
   */
  public static boolean isPart(Plan plan) {
    if (plan instanceof JoinStep join && !join.verb().addsColumns()) {
      return isPart(join.left());
    }
    return extent(plan) == Extent.BATCH || plan.history().exists(Batches::isPart);
  }

  /** Refuses a computation over all rows. */
  public static void requireWhole(Plan plan, Object computation) {
    if (isPart(plan)) {
      throw new PipelineException(
          "%s would cover one micro-batch, and look like a total of the stream. Upsert the rows and aggregate their table, or call perBatch() on the batch."
              .formatted(computation));
    }
  }

  public static Plan alone(Plan plan) {
    return plan.transform(
        step ->
            step instanceof Scan scan && extent(scan) == Extent.BATCH
                ? scan.with(scan.stored().as(Extent.BATCH_ALONE))
                : step);
  }

  /**
   * The sources that were opened before the batch are opened anew, once each. A cache is no input,
   * so it stays.
   */
  public static Plan refreshed(Plan plan) {
    for (long began : Option.of(BEGAN.get()).orElse(() -> batchIn(plan))) {
      var reopened = new IdentityHashMap<Supplier<Stored>, Stored>();
      return plan.transform(
          step ->
              opening(step)
                  .filter(it -> it.at() - began < 0)
                  .flatMap(Stored.Opening::again)
                  .<Plan>map(
                      again -> ((Scan) step).with(reopened.computeIfAbsent(again, Supplier::get)))
                  .getOrElse(step));
    }
    return plan;
  }

  /** For a plan that a step hands to another thread. */
  private static Option<Long> batchIn(Plan plan) {
    return plan.steps()
        .flatMap(Batches::opening)
        .filter(it -> it.extent() != Extent.WHOLE)
        .map(Stored.Opening::at)
        .max();
  }

  private static Extent extent(Plan step) {
    return opening(step).map(Stored.Opening::extent).getOrElse(Extent.WHOLE);
  }

  private static Option<Stored.Opening> opening(Plan step) {
    return step instanceof Scan scan ? Option.of(scan.stored().source().opening()) : Option.none();
  }
}
