package dev.starframe.internal.plan;

import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import io.vavr.collection.HashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Set;
import io.vavr.control.Option;
import java.util.function.UnaryOperator;

/**
 * Keeps apart the columns that both sides of a join have. A lookup can mean only one occurrence of
 * a dataset, which is the left side's root or else the latest join, so the other is hidden.
 */
final class SharedColumns {
  private SharedColumns() {}

  static JoinStep separated(JoinStep join, Origin root) {
    Map<Origin, Origin> left = HashMap.empty();
    Map<Origin, Origin> right = HashMap.empty();
    Set<Origin> onTheRight = join.right().columns().map(Ref::origin).toSet();
    for (Ref column : join.left().columns().distinctBy(Ref::origin)) {
      Origin origin = column.origin();
      if (onTheRight.contains(origin)) {
        Origin earlier = owner(join.left(), column).getOrElse(root);
        boolean staysLeft = !join.verb().addsColumns() || earlier.equals(root);
        Origin later = owner(join.right(), column).getOrElse(rightRoot(join));
        left = staysLeft ? left : left.put(origin, Origin.fresh(origin.label()));
        // A derived column that came in with two roles is neither's, so that its use is refused.
        right =
            staysLeft || !earlier.equals(later)
                ? right.put(origin, Origin.fresh(origin.label()))
                : right;
      }
    }
    UnaryOperator<Origin> inLeft = moving(left);
    UnaryOperator<Origin> inRight = moving(right);
    JoinStep.Referrer referrer = join.referrer();
    return new JoinStep(
        left.isEmpty() ? join.left() : moved(join.left(), inLeft),
        right.isEmpty() ? join.right() : moved(join.right(), inRight),
        join.verb(),
        join.isReverse()
            ? join.relation().moved(inRight, inLeft)
            : join.relation().moved(inLeft, inRight),
        new JoinStep.Referrer(
            referrer.place(),
            referrer.presence().map(term -> term.replace(ref -> moved(ref, inLeft))),
            referrer.identity()),
        join.fallback()
            .map(member -> new Assignment(moved(member.column(), inRight), member.value())));
  }

  /** The dataset that a column belongs to. None for one that was derived in the frame itself. */
  private static Option<Origin> owner(Plan plan, Ref column) {
    if (!column.origin().label().isEmpty()) {
      return Option.of(column.origin());
    }
    if (plan instanceof JoinStep join && join.right().columns().contains(column)) {
      return owner(join.right(), column).orElse(Option.of(rightRoot(join)));
    }
    return plan.history()
        .find(input -> input.columns().contains(column))
        .flatMap(input -> owner(input, column));
  }

  private static Origin rightRoot(JoinStep join) {
    return Origin.of((join.isReverse() ? join.relation().from() : join.relation().to()).tag());
  }

  private static UnaryOperator<Origin> moving(Map<Origin, Origin> moves) {
    return origin -> moves.getOrElse(origin, origin);
  }

  private static Plan moved(Plan plan, UnaryOperator<Origin> move) {
    return new Select(
        plan, plan.columns().map(column -> new Assignment(moved(column, move), column)));
  }

  private static Ref moved(Ref column, UnaryOperator<Origin> move) {
    return column.from(move.apply(column.origin()));
  }
}
