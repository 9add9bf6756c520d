package dev.starframe.internal.rewrite;

import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.Grouping;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Term;
import io.vavr.Tuple;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import java.util.function.Consumer;

/**
 * Groups by a lookup's code in place of its values, which are then fetched once for each group.
 *
 * <pre>
 * Grouping(name, city)            Select(name := shops.name(code), city := shops.city(code))
 *   Derive(name, city)      to      Grouping(code)
 * </pre>
 *
 * <p>That needs one code for each group: the keys must have all of the table's values.
 */
final class GroupByCodes {
  private GroupByCodes() {}

  static Plan apply(Grouping grouping, Probes probes, Consumer<String> notes) {
    Seq<Term> terms = grouping.keys().map(Assignment::value);
    probes
        .rays()
        .filter(ray -> suits(ray, terms))
        .forEach(
            ray ->
                notes.accept(
                    "It then groups by a code in place of " + ray.values().mkString(", ") + "."));
    Seq<Probes.Made> coded = probes.made().filter(it -> suits(it.ray(), terms));
    if (coded.isEmpty()) {
      return grouping.withInput(probes.plan());
    }
    Map<Term, Term> values =
        coded
            .flatMap(
                it ->
                    it.ray().values().map(column -> Tuple.<Term, Term>of(column, it.value(column))))
            .toMap(pair -> pair);
    return new Select(
        new Grouping(
            probes.plan(),
            grouping
                .keys()
                .reject(key -> values.containsKey(key.value()))
                .appendAll(coded.map(it -> Assignment.keeping(it.code()))),
            grouping.measures()),
        grouping
            .keys()
            .map(key -> new Assignment(key.column(), values.getOrElse(key.value(), key.column())))
            .appendAll(grouping.measures().map(measure -> Assignment.keeping(measure.column()))));
  }

  /** An unknown member may equal a known one, and -0.0 equals 0.0, though their codes differ. */
  private static boolean suits(Ray ray, Seq<Term> keys) {
    return !ray.values().isEmpty()
        && keys.containsAll(ray.values())
        && ray.join().verb() != Verb.OR_ELSE
        && !ray.values().exists(Arithmetic::isReal);
  }
}
