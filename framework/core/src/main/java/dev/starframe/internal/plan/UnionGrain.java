package dev.starframe.internal.plan;

import static dev.starframe.internal.plan.Dependencies.Certainty.DECLARED;
import static dev.starframe.internal.plan.Dependencies.Certainty.WHERE_PRESENT;

import dev.starframe.internal.plan.Dependencies.Certainty;
import dev.starframe.internal.plan.Dependencies.Node;
import dev.starframe.internal.plan.Member.Repeats;
import dev.starframe.internal.term.Ref;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.Predicate;

/** The grain of a union. A row that each side holds once may be in several sides. */
final class UnionGrain {
  private UnionGrain() {}

  /** Columns whose values come from the same rows, in one side. */
  private record Part(Grain side, Set<Member> members, Option<Repetition> repetition) {
    Set<Node> rows() {
      return members.map(Member::row);
    }

    Set<String> datasets() {
      return members.map(Member::dataset);
    }

    boolean isIdentifiedBy(Seq<Ref> columns) {
      return side.closure(side.nodes(columns), DECLARED).containsAll(rows());
    }
  }

  static Grain of(Seq<Ref> columns, Seq<Grain> sides) {
    Grain union = Grain.of(columns);
    for (Seq<Ref> alike :
        columns.groupBy(column -> sides.map(side -> side.membersOf(Vector.of(column)))).values()) {
      Seq<Part> parts =
          sides.map(
              side ->
                  new Part(
                      side,
                      side.membersOf(alike).getOrElse(HashSet.empty()),
                      side.repetition(alike, Vector.empty())));
      for (Repeats repeats : repeats(parts)) {
        var row = new Node();
        Set<Member> members =
            parts.flatMap(Part::datasets).map(dataset -> new Member(dataset, row, repeats)).toSet();
        union =
            identified(union, row, parts, columns)
                .knowing(HashSet.of(row), union.nodes(alike), DECLARED)
                .withMembers(
                    (column, earlier) -> alike.contains(column) ? Option.of(members) : earlier);
      }
    }
    return union;
  }

  /** The gravest verdict: of a side by itself, or of a dataset that several sides have joined. */
  private static Option<Repeats> repeats(Seq<Part> parts) {
    Seq<Repeats> across =
        parts
            .flatMap(Part::members)
            .filter(
                member ->
                    parts
                            .iterator()
                            .filter(part -> part.datasets().contains(member.dataset()))
                            .take(2)
                            .size()
                        == 2)
            .map(member -> member.atMost(Repeats.PERHAPS).repeats());
    return parts.flatMap(Part::repetition).map(Repetition::repeats).appendAll(across).min();
  }

  /** Rows of one dataset are told apart by what tells them apart in each side. */
  private static Grain identified(Grain union, Node row, Seq<Part> parts, Seq<Ref> columns) {
    if (parts.map(Part::datasets).distinct().size() > 1) {
      return union;
    }
    Grain known = union;
    for (Certainty least : Vector.of(DECLARED, WHERE_PRESENT)) {
      Seq<Ref> determined =
          parts.foldLeft(columns, (left, part) -> part.side.determinedBy(part.rows(), left, least));
      Predicate<Seq<Ref>> suffice = some -> parts.forAll(part -> part.isIdentifiedBy(some));
      known = known.knowing(HashSet.of(row), union.nodes(determined), least);
      for (Seq<Ref> key :
          determined
              .<Seq<Ref>>map(Vector::of)
              .filter(suffice)
              .appendAll(Grain.fewest(determined, suffice))) {
        known = known.knowing(union.nodes(key), HashSet.of(row), DECLARED);
      }
    }
    return known;
  }
}
