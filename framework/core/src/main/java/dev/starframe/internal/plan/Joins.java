package dev.starframe.internal.plan;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.Tuple;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import java.util.Map;

/** Makes joins of plans that may hold the same dataset. */
public final class Joins {
  private Joins() {}

  /**
   * Joins two plans. Where a dataset is on both sides, a lookup can only mean the left side's root
   * or the latest join, so the other occurrence is hidden.
   */
  public static JoinStep of(
      Plan left,
      Origin root,
      Plan right,
      Verb verb,
      BoundRelation relation,
      boolean reversed,
      Seq<Assignment> fallback) {
    Set<Origin> shared = origins(left).intersect(origins(right));
    Set<Origin> hiddenRight = verb.addsColumns() ? shared.filter(root::equals) : shared;
    Map<Origin, Origin> leftMoves = moves(shared.diff(hiddenRight));
    Map<Origin, Origin> rightMoves = moves(hiddenRight);
    BoundRelation moved =
        relation.moved(
            (reversed ? rightMoves : leftMoves).getOrDefault(relation.from(), relation.from()),
            (reversed ? leftMoves : rightMoves).getOrDefault(relation.to(), relation.to()));
    JoinStep join =
        new JoinStep(
            hide(left, leftMoves),
            hide(right, rightMoves),
            verb,
            moved,
            reversed,
            fallback.map(
                member -> new Assignment(member.column().from(moved.to()), member.value())));
    if (!join.from().has(Term.refs(moved.fromTerms()))
        || !join.to().has(Term.refs(moved.identity()))) {
      throw new PipelineException(
          "The relation %s reads a column that the frames of this %s lack."
              .formatted(relation.label(), join));
    }
    if (verb.isMany()
        && Repetition.of(join.to(), moved.identity()).isDefined()
        && moved.isByKeys()) {
      throw new DoubleCountingException(
          "The rows of %s are already repeated by a join, so joining many %s to them would multiply the two. Aggregate each to %1$s first, then combine(...) them."
              .formatted(relation.to().label(), relation.from().label()));
    }
    return join;
  }

  private static Set<Origin> origins(Plan plan) {
    return plan.columns().map(Ref::origin).toSet();
  }

  private static Map<Origin, Origin> moves(Set<Origin> origins) {
    return origins.toJavaMap(origin -> Tuple.of(origin, Origin.fresh(origin.label())));
  }

  private static Plan hide(Plan plan, Map<Origin, Origin> moves) {
    return moves.isEmpty()
        ? plan
        : new Select(
            plan,
            plan.columns()
                .map(
                    ref ->
                        new Assignment(
                            ref.from(moves.getOrDefault(ref.origin(), ref.origin())), ref)));
  }

  /** All joins that led to the plan, the earliest first. */
  public static Seq<JoinStep> in(Plan plan) {
    return plan.steps().filter(JoinStep.class::isInstance).map(JoinStep.class::cast).distinct();
  }

  /** The plan without its checks on keys and nulls. */
  public static Plan trusted(Plan plan) {
    return plan.transform(
        step ->
            step instanceof JoinStep join
                ? join.with(join.verb(), join.relation().with(BoundRelation.Trait.TRUSTED))
                : step instanceof Scan scan ? scan.trusted() : step);
  }
}
