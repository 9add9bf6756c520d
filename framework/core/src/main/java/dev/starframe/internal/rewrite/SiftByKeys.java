package dev.starframe.internal.rewrite;

import dev.starframe.internal.lookup.Draft;
import dev.starframe.internal.lookup.Lookups;
import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.Broadcast;
import dev.starframe.internal.plan.Derive;
import dev.starframe.internal.plan.Estimated;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import dev.starframe.tuning.Rewrite;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Consumer;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/**
 * Looks up only the keys of a filtered dimension whose values fit no table. That finds a duplicate
 * key, and drops facts before the shuffle. The job then joins and checks only the rows that pass.
 *
 * <pre>
 * Filter(day = 1)                 Filter(day = 1)
 *   Join                    to      Join
 *     Line                            Filter(order_id is not filtered)
 *     Order                             Line
 *                                     Filter(order_id has passed)
 *                                       Order
 * </pre>
 */
record SiftByKeys(Lookups lookups, Lookups.Reader reader, Consumer<String> notes) {
  /** The rays are those of the star that have no lookup. */
  Star apply(Star star, Seq<Ray> rays) {
    if (!Rewrite.SIFT_BY_KEYS.isOn(lookups.spark())) {
      return star;
    }
    Seq<Ray> tried =
        rays.filter(ray -> ray.join().isChecked() && !ray.tests().isEmpty())
            .map(ray -> new Ray(ray.join(), ray.tests(), Vector.empty()))
            .filter(ray -> ray.canBeLookedUp() && lookups.mayFit(ray.request(), 1))
            .filter(ray -> ray.join().right().steps().forAll(SiftByKeys::isSteady));
    tried.forEach(
        ray ->
            notes.accept(
                "If the values of %s fit no lookup, an action drops facts by its keys before the join."
                    .formatted(ray.join().relation().to().label())));
    Seq<Probes.Made> made =
        lookups
            .read(tried.map(Ray::request), reader)
            .zipWith(
                tried,
                (draft, ray) -> draft.flatMap(Draft::finish).map(keys -> Probes.Made.of(ray, keys)))
            .flatMap(it -> it);
    return new Star(
        star.facts(),
        star.steps()
            .flatMap(
                step ->
                    made.find(it -> it.isFor(step))
                        .map(SiftByKeys::steps)
                        .getOrElse(Vector.of(step))));
  }

  private static Seq<Plan> steps(Probes.Made keys) {
    JoinStep join = keys.ray().join();
    var sifted = new Filter(join.left(), Vector.of(keys.test(1)));
    return Vector.of(sifted, join.withSides(sifted, Filter.of(join.right(), passedBefore(keys))));
  }

  /** A row that passes only in this second read has lost its facts, and stops the run. */
  private static Term passedBefore(Probes.Made keys) {
    String dimension = keys.ray().join().relation().to().label();
    Seq<Term> key = keys.ray().request().keys();
    Column stop =
        Fault.in(Fault.Kind.BAD_VALUE, dimension, key)
            .raise(dimension + " changed between two reads of one action. Run it again.");
    return new Call(
        "passedBefore",
        ColumnType.BOOLEAN,
        Vector.of(
            keys.lookup().code(key),
            Logic.all(key.map(Logic::isPresent).appendAll(keys.ray().tests()))),
        Call.Nature.FALLIBLE,
        columns ->
            functions
                .when(columns.head().geq(0), true)
                .when(columns.last(), stop)
                .otherwise(false));
  }

  /** Only listed files and records have a size. A table or an adopted dataset may well change. */
  private static boolean isSteady(Plan step) {
    if (step instanceof Scan scan) {
      return scan.size().isDefined() && scan.history().isEmpty();
    }
    if (step instanceof Filter filter) {
      return areSteady(filter.conditions());
    }
    if (step instanceof Derive derive) {
      return areSteady(derive.added().map(Assignment::value));
    }
    if (step instanceof Select select) {
      return areSteady(select.outputs().map(Assignment::value));
    }
    return step instanceof Estimated || step instanceof Broadcast;
  }

  private static boolean areSteady(Seq<Term> terms) {
    return !terms.exists(term -> term.has(Call.Nature.FOREIGN) || term.has(Call.Nature.WINDOW));
  }
}
