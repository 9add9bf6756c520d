package dev.starframe.internal.plan;

import static dev.starframe.internal.plan.Dependencies.Certainty.DECLARED;

import dev.starframe.internal.plan.Dependencies.Node;
import dev.starframe.internal.plan.Member.Repeats;
import dev.starframe.internal.term.Ref;
import io.vavr.collection.HashMap;
import io.vavr.collection.HashSet;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/** The grain of the steps that repeat a frame's own rows. */
final class SpreadGrain {
  private SpreadGrain() {}

  static Grain of(CrossJoin join, Grain left, Grain right) {
    if (right.isUniqueOn(Vector.empty())) {
      Option<Set<Member>> row =
          Option.of(HashSet.of(member(join.right(), right.row(), Repeats.SURELY)));
      return left.beside(right.withValues((column, value) -> value.from(row)));
    }
    return repeated(left, join.left()).beside(repeated(right, join.right()));
  }

  static Grain of(Explode step, Grain input) {
    Grain elements = Grain.of(step.added());
    Set<Node> element = HashSet.of(elements.row());
    Set<Node> identity = elements.nodes(step.identity());
    if (step.kind() == Explode.Kind.LEVELS) {
      // Whatever is measured beside a level has each row in the other levels too.
      Option<Set<Member>> rows =
          Option.of(HashSet.of(member(step.input(), input.row(), Repeats.SURELY)));
      return input
          .withValues((column, value) -> value.members().isEmpty() ? value.from(rows) : value)
          .beside(elements.withValues((column, value) -> value.from(rows)))
          .knowing(identity, element, DECLARED);
    }
    // The elements of a joined dataset's list are as often in the frame as the list is.
    Option<Set<Member>> owners =
        input.membersOf(Vector.of(step.collection())).filter(all -> !all.isEmpty());
    Set<Node> owner = owners.map(all -> all.map(Member::row)).getOrElse(HashSet.of(input.row()));
    Option<Set<Member>> members =
        owners.map(
            all ->
                all.map(
                    it ->
                        new Member(it.dataset(), elements.row(), HashMap.empty(), Repeats.SPREAD)));
    Grain pairs =
        repeated(input, step.input())
            .beside(elements.withValues((column, value) -> value.from(members)))
            .knowing(element, owner, DECLARED);
    return identity.isEmpty() ? pairs : pairs.knowing(owner.addAll(identity), element, DECLARED);
  }

  /** A value that came from a joined dataset still does, and any other is now its row's. */
  private static Grain repeated(Grain rows, Plan plan) {
    Set<Member> own = HashSet.of(member(plan, rows.row(), Repeats.SPREAD));
    return rows.withValues(
        (column, value) ->
            value.from(
                Option.of(
                    value
                        .members()
                        .filter(
                            all ->
                                !all.isEmpty()
                                    && rows.repetition(Vector.of(column), Vector.empty())
                                        .isDefined())
                        .map(all -> all.map(it -> it.with(Repeats.SPREAD)))
                        .getOrElse(own))));
  }

  private static Member member(Plan plan, Node row, Repeats verdict) {
    Ref first = plan.columns().head();
    return new Member(
        first.origin().label().isEmpty() ? first.name() : first.origin().label(),
        row,
        HashMap.empty(),
        verdict);
  }
}
