package dev.starframe.internal.plan;

import static dev.starframe.internal.plan.Dependencies.Certainty.DECLARED;
import static dev.starframe.internal.plan.Dependencies.Certainty.PROVEN;
import static dev.starframe.internal.plan.Dependencies.Certainty.WHERE_PRESENT;

import dev.starframe.internal.plan.Dependencies.Certainty;
import dev.starframe.internal.plan.Dependencies.Node;
import dev.starframe.internal.plan.Member.Repeats;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.control.Option;

/** The grain of a join that adds columns. */
final class JoinGrain {
  private JoinGrain() {}

  static Grain of(JoinStep join, Grain left, Grain right) {
    Grain other = join.verb().isOuter() ? right.padded() : right;
    Grain from = join.isReverse() ? other : left;
    Grain to = join.isReverse() ? left : other;
    Grain pairs = matched(join, from, to);
    // Rows of the left side that are joined to one row each are as little repeated as before.
    boolean once = join.isReverse() && pairs.isUniqueOn(HashSet.of(to.row()), WHERE_PRESENT);
    Set<Ref> referred = join.to().columns().toSet();
    return pairs.withMembers(
        (column, members) -> {
          if (!referred.contains(column) || (once && members.isDefined())) {
            return members;
          }
          String label = column.origin().label();
          var own =
              new Member(
                  label.isEmpty() ? join.relation().to().label() : label,
                  to.row(),
                  once ? Repeats.UNLIKELY : Repeats.SURELY);
          // A value that came from another dataset still does.
          return members
              .filter(all -> !all.isEmpty() && all.forAll(it -> it.repeats() != Repeats.UNLIKELY))
              .map(all -> all.map(it -> new Member(it.dataset(), it.row(), Repeats.SURELY)))
              .orElse(() -> Option.of(HashSet.of(own)));
        });
  }

  private static Grain matched(JoinStep join, Grain from, Grain to) {
    BoundRelation relation = join.relation();
    Set<Node> referredRow = HashSet.of(to.row());
    Certainty checked = join.isChecked() ? PROVEN : DECLARED;
    boolean mayMiss = !join.isReverse() && join.verb().isOuter();
    Certainty backward = mayMiss ? WHERE_PRESENT : checked;
    Grain pairs = from.beside(to).knowing(to.nodes(identity(join)), referredRow, DECLARED);

    Seq<Ref> referrer = join.referrer().identity();
    Set<Node> referringRow = referrer.isEmpty() ? HashSet.of(from.row()) : from.nodes(referrer);
    // Many rows can miss their match, so "no match" must lead to none of them.
    Set<Node> reference =
        mayMiss && join.isOneToOne() ? referringRow : from.nodes(join.referringColumns());
    pairs = pairs.knowing(reference, referredRow, join.isReverse() ? WHERE_PRESENT : checked);
    if (join.verb() == Verb.OR_ELSE && !join.isOneToOne()) {
      return pairs;
    }
    pairs = pairs.knowing(referredRow, from.nodesOfColumns(relation.from().keys()), backward);
    return join.isOneToOne() ? pairs.knowing(referredRow, referringRow, backward) : pairs;
  }

  /** What tells referred rows apart. The check passes over those that nothing can match. */
  private static Seq<Ref> identity(JoinStep join) {
    BoundRelation relation = join.relation();
    BoundRelation.Side to = relation.to();
    Seq<Ref> read = Term.refs(relation.identity());
    boolean allChecked =
        relation.condition().isEmpty()
            && !relation.hasIntervals()
            && (relation.is(BoundRelation.Trait.NULLS_MATCH) || !to.keys().exists(to::isOptional));
    if (!join.isReverse() || allChecked) {
      return read;
    }
    return read.appendAll(to.declaredKey().isEmpty() ? to.columns() : to.declaredKey());
  }
}
