package dev.starframe.internal.analysis;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Cached;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.RowCache;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes several plans see one version of each source. A source without versions that several scans
 * read is cached until this object is closed.
 */
public final class SharedSources implements AutoCloseable {
  /**
   * A scan of storage, and the innermost cache that already holds rows of it, as after a split or a
   * check of rules.
   */
  private record Read(Scan scan, Option<Cached> keptIn) {}

  /** What replaces each scan of a source without versions. */
  private final Map<Scan, Plan> shared = new HashMap<>();

  private final List<RowCache> caches = new ArrayList<>();

  /** Throws if the plans have read one source at two versions, or cannot share a read of it. */
  public SharedSources(Seq<Plan> plans) {
    Seq<Read> reads = plans.flatMap(plan -> reads(plan, Option.none()));
    reads
        .reject(SharedSources::isUnversioned)
        .map(read -> read.scan().source())
        .distinct()
        .groupBy(SourceRelation::location)
        .values()
        .forEach(SharedSources::requireOneVersion);
    reads
        .filter(SharedSources::isUnversioned)
        .groupBy(read -> identity(read.scan().source()))
        .values()
        .filter(same -> same.size() > 1)
        .forEach(this::share);
  }

  /** The rows of a cache that the user asked for do not count as a read of their source. */
  private static Seq<Read> reads(Plan step, Option<Cached> keptIn) {
    if (step instanceof Scan scan && scan.source().read().isDefined()) {
      return scan.source().read().get().isChosenVersion()
          ? Vector.empty()
          : Vector.of(new Read(scan, keptIn));
    }
    Option<Cached> inner =
        step instanceof Cached cached && cached.cache().rows().isDefined()
            ? Option.of(cached)
            : keptIn;
    return isUsersCache(step)
        ? Vector.empty()
        : PlanInputs.of(step).flatMap(input -> reads(input, inner));
  }

  private static boolean isUsersCache(Plan step) {
    return step instanceof Cached cached && cached.cache().isUserRequested();
  }

  private static boolean isUnversioned(Read read) {
    return read.scan().source().read().exists(it -> it.version().isEmpty() && !it.isRepeatable());
  }

  private static Object identity(SourceRelation source) {
    return source.read().get().isAdopted() ? source.rows() : source.lineageName();
  }

  private static void requireOneVersion(Seq<SourceRelation> sameLocation) {
    if (sameLocation.map(source -> source.read().get().version()).distinct().size() > 1) {
      throw new PipelineException(
          "The outputs of this run have read %s at different versions, since it changed between two calls of read(). Read it once, and use that frame for all of them."
              .formatted(sameLocation.head().location()));
    }
  }

  private void share(Seq<Read> ofOneSource) {
    Seq<Cached> kept = ofOneSource.flatMap(Read::keptIn).distinctBy(Cached::cache);
    Seq<Scan> live = ofOneSource.filter(read -> read.keptIn().isEmpty()).map(Read::scan).distinct();
    Scan first = ofOneSource.head().scan();
    if (kept.size() > 1
        || (!live.isEmpty()
            && (!kept.forAll(it -> it.input() instanceof Scan)
                || ofOneSource.exists(read -> !read.scan().columns().equals(first.columns()))))) {
      throw new PipelineException(
          "The outputs of this run read %s more than once, and it has no version that they could share. Read it once, cache() that frame, and use it for all of them."
              .formatted(first.source().location()));
    }
    if (!live.isEmpty()) {
      Plan rows = kept.isEmpty() ? cached(live) : kept.head();
      live.forEach(scan -> shared.put(scan, rows));
    }
  }

  /** Keeps only the rows that the sources' parameters select, if they are the same for all. */
  private Plan cached(Seq<Scan> scans) {
    RowCache cache = RowCache.forConsistency();
    caches.add(cache);
    boolean haveOneCondition =
        scans.distinctBy(scan -> conditions(scan).map(Term::exactText)).size() == 1;
    return Cached.of(
        haveOneCondition
            ? conditions(scans.head()).<Plan>foldLeft(scans.head(), Filter::of)
            : scans.head(),
        cache);
  }

  private static Seq<Term> conditions(Scan scan) {
    return scan.source().provenance() instanceof RowProvenance.FromStorage stored
        ? stored.where()
        : Vector.empty();
  }

  /** Returns one of the plans, changed so that it reads the shared rows. */
  public Plan applyTo(Plan plan) {
    return plan.transform(
        step -> {
          if (step instanceof Scan scan && shared.containsKey(scan)) {
            return shared.get(scan);
          }
          boolean isKept =
              isUsersCache(step)
                  || (step instanceof Cached cached && cached.cache().rows().isDefined());
          return isKept ? step : PlanInputs.mapNestedPlans(step, this::applyTo);
        });
  }

  @Override
  public void close() {
    caches.forEach(RowCache::free);
  }
}
