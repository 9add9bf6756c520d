package dev.starframe.internal.rewrite;

import dev.starframe.internal.lookup.Index;
import dev.starframe.internal.lookup.Request;
import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.Broadcast;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.HashMap;
import io.vavr.collection.HashSet;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/**
 * One join of a {@link Star}, seen as a lookup.
 *
 * @param tests what the star's conditions demand of the dimension alone
 * @param read the dimension's columns that anything else reads
 */
record Ray(JoinStep join, Seq<Term> tests, Seq<Ref> read) {
  static Seq<Ray> of(Star star, Set<Ref> wanted) {
    Seq<Term> conditions = star.conditions();
    return star.joins()
        .zipWithIndex(
            (join, position) -> {
              Set<Ref> own =
                  join.verb().addsColumns() ? join.right().columns().toSet() : HashSet.empty();
              Seq<Term> tests = join.verb().isOuter() ? Vector.empty() : star.demandsOn(own);
              Set<Ref> read =
                  star.joins()
                      .removeAt(position)
                      .foldLeft(
                          wanted.addAll(Term.refs(conditions.removeAll(tests))),
                          (all, other) -> other.needs(all));
              return new Ray(
                  join,
                  tests,
                  join.right()
                      .columns()
                      .filter(column -> own.contains(column) && read.contains(column)));
            });
  }

  /** The keys of the left rows. */
  Seq<Term> keys() {
    return (join.isReverse() ? join.relation().to() : join.relation().from()).keys();
  }

  private Seq<Term> rightKeys() {
    return (join.isReverse() ? join.relation().from() : join.relation().to()).keys();
  }

  boolean canBeLookedUp() {
    return join.relation().isByKeys()
        && join.referrer().presence().isEmpty()
        && keys().forAll(key -> key.isMovable() && !key.isHeavy())
        && (join.verb() != Verb.OR_ELSE || read.forAll(column -> join.fallback(column).isDefined()))
        && request().suits(keys());
  }

  /** Without a check to save, Spark does better to send the smaller side. */
  boolean pays() {
    return join.isChecked()
        || values().isEmpty()
        || join.left()
            .size()
            .forAll(left -> join.right().size().forAll(right -> right.rows() <= left.rows()));
  }

  Request request() {
    Map<Request.Trait, Boolean> traits =
        HashMap.of(
            Request.Trait.NULLS_MATCH, join.relation().is(BoundRelation.Trait.NULLS_MATCH),
            Request.Trait.ALLOWS_DUPLICATES, !join.verb().addsColumns(),
            Request.Trait.KEEPS_UNMATCHED, join.verb() == Verb.LEFT);
    return new Request(
        withoutHint(join.right()),
        rightKeys(),
        Option.when(!tests.isEmpty(), () -> Logic.all(tests)),
        values(),
        traits.filterValues(has -> has).keySet());
  }

  /** Spark warns of a hint that no join takes. */
  private static Plan withoutHint(Plan rows) {
    if (rows instanceof Filter filter) {
      return filter.withInput(withoutHint(filter.input()));
    }
    return rows instanceof Broadcast hint ? hint.input() : rows;
  }

  /** The columns that the table must hold. */
  Seq<Ref> values() {
    return read.filter(column -> copy(column).isEmpty());
  }

  /** A matched row's key is that of the left row. */
  Option<Term> copy(Ref column) {
    return rightKeys()
        .indexOfOption(column)
        .map(keys()::get)
        .filter(key -> !join.verb().isOuter() && key.type().equals(column.type()));
  }

  /** Whether a left row goes on, if only to the check for a missing row. */
  boolean keeps(int code) {
    return switch (join.verb()) {
      case JOIN, INNER, SEMI -> code >= leastKept();
      case ANTI -> code < 0;
      default -> true;
    };
  }

  /** The same as a condition. */
  Call keeps(Term code) {
    return Call.of(
        "matches",
        ColumnType.BOOLEAN,
        code,
        found -> join.verb() == Verb.ANTI ? found.lt(0) : found.geq(leastKept()));
  }

  private int leastKept() {
    return join.stopsOnMissing() ? Index.MISSING : 0;
  }

  boolean mayDropRows() {
    return !tests.isEmpty() || !keeps(Index.MISSING) || !keeps(0);
  }
}
