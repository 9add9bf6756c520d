package dev.starframe.internal.analysis;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Cached;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.MicroBatch;
import dev.starframe.internal.source.RowCache;

/**
 * Makes a plan read each source at the version that belongs to a micro-batch. Each batch reopens a
 * source once, and all its actions share that version.
 */
public record BatchVersions(MicroBatch batch) {
  public Plan applyTo(Plan plan) {
    return plan.transform(
        step ->
            step instanceof Cached cached
                ? cached(cached)
                : step instanceof Scan scan ? scan(scan) : step);
  }

  /**
   * Returns a plan that a later micro-batch refuses, because it would see rows that have not been
   * through some work.
   *
   * @param work what was done to the rows, such as "checked"
   */
  public static Plan refusingLaterBatches(Plan plan, String work) {
    return plan.transform(
        step -> {
          if (step instanceof Scan scan && scan.source().read().isDefined()) {
            return scan.with(
                scan.source()
                    .reopenedBy(
                        batch -> {
                          throw new PipelineException(
                              "%s was %s before this micro-batch, which would see its later rows. Do that in the step, or cache() the result."
                                  .formatted(scan.source().tag(), work));
                        }));
          }
          return step instanceof Cached cached && cached.cache().isUserRequested()
              ? step
              : PlanInputs.mapNestedPlans(step, nested -> refusingLaterBatches(nested, work));
        });
  }

  private Plan cached(Cached cached) {
    RowCache cache = cached.cache();
    if (!batch.beganAfter(cache.createdAt())) {
      if (!cache.isUserRequested()) {
        batch.freeOnClose(cache);
      }
      return PlanInputs.mapNestedPlans(cached, this::applyTo);
    }
    return cache.isUserRequested() ? cached : cachedForBatch(cache, applyTo(cached.input()));
  }

  /**
   * Reopens a source that is older than the batch. One without versions is read once and cached for
   * the batch.
   */
  private Plan scan(Scan scan) {
    if (!(scan.source().provenance() instanceof RowProvenance.FromStorage source)) {
      return PlanInputs.mapNestedPlans(scan, this::applyTo);
    }
    Scan fresh =
        batch.beganAfter(source.createdAt()) ? scan.with(source.reopen().apply(batch)) : scan;
    fresh
        .source()
        .read()
        .filter(read -> !read.isAdopted())
        .forEach(read -> requireCurrent(read, fresh.source()));
    if (fresh.source().read().forAll(read -> read.version().isPresent() || read.isRepeatable())) {
      return fresh;
    }
    Plan needed = source.where().<Plan>foldLeft(fresh, Filter::of);
    return cachedForBatch(needed, needed);
  }

  private Plan cachedForBatch(Object key, Plan plan) {
    return Cached.of(
        plan,
        batch.shared().computeIfAbsent(key, () -> batch.freeOnClose(RowCache.forConsistency())));
  }

  /**
   * Rejects a view over a frame's {@code toDF()} that is stuck on a version from before the batch.
   */
  private void requireCurrent(SourceRead view, SourceRelation source) {
    if (view.frames().exists(this::hasEarlierVersion)) {
      throw new PipelineException(
          "The view %s is made of a frame's toDF(), which keeps a version from before this micro-batch. Use the frame itself, create the view in the step, or keep it as it is with cache()."
              .formatted(source.location()));
    }
  }

  private boolean hasEarlierVersion(Plan step) {
    if (step instanceof Scan scan
        && scan.source().provenance() instanceof RowProvenance.FromStorage source) {
      return batch.beganAfter(source.createdAt()) && source.read().version().isPresent();
    }
    return !(step instanceof Cached cached && cached.cache().isUserRequested())
        && PlanInputs.of(step).exists(this::hasEarlierVersion);
  }
}
