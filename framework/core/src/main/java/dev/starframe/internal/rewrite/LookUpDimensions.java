package dev.starframe.internal.rewrite;

import dev.starframe.internal.lookup.Draft;
import dev.starframe.internal.lookup.Lookups;
import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.Derive;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Grouping;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.tuning.Rewrite;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Reads the dimensions of a star into tables, and has the facts probe those in place of a join.
 * Filling a table finds a duplicate key, and it tells a missing row from a filtered one.
 *
 * <pre>
 * Filter(city = 'a')              Derive(name := shops.name(code))
 *   Join                    to      Filter(code is not missing, or stop)
 *     Sale                            Filter(code is not filtered)
 *     Shop                              Derive(code := shops.code(shop_id))
 *                                         Sale
 * </pre>
 *
 * <p>A join whose table does not fit, or has a fault, stays as it is.
 */
final class LookUpDimensions {
  private record Use(Star star, Set<Ref> wanted) {}

  private final Lookups lookups;
  private final Lookups.Reader reader;
  private final Consumer<String> notes;

  /** A star that comes again, as under a scalar, keeps its tables, and Spark shuffles it once. */
  private final Map<Use, Probes> done = new HashMap<>();

  LookUpDimensions(Lookups lookups, Lookups.Reader reader, Consumer<String> notes) {
    this.lookups = lookups;
    this.reader = reader;
    this.notes = notes;
  }

  Plan apply(Plan plan, Set<Ref> wanted) {
    if (plan instanceof Filter filter
        && filter.conjuncts().map(Term::isMovable).distinct().size() > 1) {
      var parts = filter.conjuncts().partition(Term::isMovable);
      return apply(new Filter(new Filter(filter.input(), parts._1()), parts._2()), wanted);
    }
    if (plan instanceof Grouping grouping && Rewrite.GROUP_BY_CODES.isOn(lookups.spark())) {
      Probes probes = probes(Star.endingIn(grouping.input()), grouping.needs(wanted));
      return GroupByCodes.apply(grouping.reducedTo(wanted), probes, notes);
    }
    Star star = Star.endingIn(plan);
    Set<Ref> needed = plan.needs(wanted);
    return star.steps().isEmpty()
        ? plan.withInputs(plan.inputs().map(input -> apply(input, input.own(needed))))
        : probes(star, wanted).plan();
  }

  private Probes probes(Star star, Set<Ref> wanted) {
    var use = new Use(star, wanted);
    Probes probes = done.get(use);
    if (probes == null) {
      probes = lookedUp(star, wanted);
      done.put(use, probes);
    }
    return probes;
  }

  private Probes lookedUp(Star asWritten, Set<Ref> wanted) {
    Set<Ref> needed = asWritten.needs(wanted);
    Star star = asWritten.withInputs(input -> apply(input, input.own(needed)));
    Seq<Ray> all = Ray.of(star, wanted);
    Seq<Ray> open = all.exists(ray -> needsSparkToPrune(star, ray)) ? Vector.empty() : all;
    Seq<Ray> rays =
        open.filter(ray -> ray.canBeLookedUp() && ray.pays())
            .filter(ray -> lookups.mayFit(ray.request(), shareLeft(ray.join().right())));
    rays.forEach(
        ray ->
            notes.accept(
                "An action makes the %s a lookup in memory, with the same checks, if that fits the budget."
                    .formatted(ray.join())));
    Seq<Probes.Made> made = made(rays, lookups.read(rays.map(Ray::request), reader));
    Plan facts = KeyRanges.narrowed(star, rays, made, lookups.spark(), notes);
    // Spark finds these itself for its own joins.
    Seq<Term> implied =
        made.isEmpty()
            ? Vector.empty()
            : star.demandsOn(facts.columns().toSet()).removeAll(star.conditions());
    Seq<Ray> tooLarge =
        open.reject(ray -> ray.values().isEmpty() || made.exists(it -> it.isFor(ray.join())));
    Star sifted = new SiftByKeys(lookups, reader, notes).apply(star, tooLarge);
    return new Probes(sifted, implied.foldLeft(facts, Filter::of), rays, made);
  }

  /** About the part of its estimated rows that the lookups in a plan leave. */
  private double shareLeft(Plan plan) {
    if (plan instanceof JoinStep join) {
      return join.isReverse() || join.verb() == Verb.FULL ? 1 : shareLeft(join.left());
    }
    if (plan instanceof Derive derive) {
      return Vector.ofAll(done.values())
          .flatMap(Probes::made)
          .filter(
              it -> it.dropsRows() && derive.added().map(Assignment::column).contains(it.code()))
          .foldLeft(shareLeft(derive.input()), (share, it) -> share * it.selectivity());
    }
    return plan instanceof Filter || plan instanceof Select || plan instanceof Grouping
        ? shareLeft(plan.inputs().head())
        : 1;
  }

  /** Only Spark's own join prunes the partitions of a catalog's table. */
  private static boolean needsSparkToPrune(Star star, Ray ray) {
    return ray.mayDropRows()
        && ray.keys().exists(key -> star.isPartitionedBy(Vector.of(key)))
        && star.scan().exists(scan -> scan.stored().layout().parts().isEmpty());
  }

  /**
   * The outer tables of a snowflake come later, and are made first, to be folded into the inner.
   */
  private static Seq<Probes.Made> made(Seq<Ray> rays, Seq<Option<Draft>> drafts) {
    Seq<Probes.Made> made = Vector.empty();
    for (int i = rays.size() - 1; i >= 0; i--) {
      Ray ray = rays.get(i);
      for (Draft draft : drafts.get(i)) {
        for (Probes.Made outer :
            made.filter(it -> !ray.join().verb().isOuter() && it.dropsRows())) {
          Option.sequence(outer.ray().keys().map(key -> ray.values().find(key::equals)))
              .forEach(reference -> draft.keepOnly(reference, outer.lookup(), outer.ray()::keeps));
        }
        made = made.prependAll(draft.finish().map(lookup -> Probes.Made.of(ray, lookup)));
      }
    }
    return made;
  }
}
