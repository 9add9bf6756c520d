package dev.starframe.internal.rewrite;

import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.Derive;
import dev.starframe.internal.plan.Estimated;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.plan.Unary;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Moves each condition to where its columns come from.
 *
 * <p>Spark would move it too, but not through the checks: a source would no longer prune, and a
 * dimension's text would be compared once for each fact.
 */
final class FilterPushdown {
  private final Consumer<String> notes;
  private final boolean prunesPartitions;

  FilterPushdown(Consumer<String> notes, boolean prunesPartitions) {
    this.notes = notes;
    this.prunesPartitions = prunesPartitions;
  }

  Plan apply(Plan plan) {
    return plan.transform(
        step ->
            step instanceof Filter filter
                ? parts(filter)
                    .foldLeft(
                        filter.input(),
                        (input, part) ->
                            part.isMovable() ? sink(input, part) : new Filter(input, part))
                : step);
  }

  /**
   * The conjuncts, with those on one joined dataset together, so that it carries one flag for them.
   */
  private static Seq<Term> parts(Filter filter) {
    Seq<Term> conjuncts = Logic.conjuncts(filter.condition());
    Origin root = filter.columns().headOption().map(Ref::origin).getOrElse(() -> Origin.fresh(""));
    Function<Term, Object> place =
        part ->
            part.isMovable() && part.refs().forAll(ref -> !ref.origin().equals(root))
                ? part.refs().map(Ref::origin).toSet()
                : part;
    return conjuncts.groupBy(place).values().map(alike -> alike.reduce(Logic::and)).toVector();
  }

  private Plan sink(Plan plan, Term condition) {
    if (plan instanceof Scan scan) {
      notes.accept(
          "Moved the filter " + condition + " to the source of " + scan.stored().tag() + ".");
      return scan.filtered(condition);
    }
    if (plan instanceof JoinStep join) {
      return sink(join, condition);
    }
    if (plan instanceof Select select && condition.replace(select::valueOf).isMovable()) {
      return select.withInput(sink(select.input(), condition.replace(select::valueOf)));
    }
    boolean passes =
        plan instanceof Filter
            || plan instanceof Estimated
            || (plan instanceof Derive derive
                && derive.value().isMovable()
                && derive.input().has(condition.refs()));
    return passes && plan instanceof Unary step
        ? step.withInput(sink(step.input(), condition))
        : new Filter(plan, condition);
  }

  private Plan sink(JoinStep join, Term condition) {
    if (join.reversed() || join.relation().is(BoundRelation.Trait.ONE_TO_ONE)) {
      return new Filter(join, condition);
    }
    if (join.left().has(condition.refs())) {
      return join.withSides(sink(join.left(), condition), join.right());
    }
    if (!join.right().has(condition.refs())
        || (join.verb() != Verb.JOIN && join.verb() != Verb.INNER)
        || !join.isChecked()) {
      return new Filter(join, condition);
    }
    Option<Plan> pruning = prunesPartitions ? PartitionPruning.of(join, notes) : Option.none();
    if (pruning.isDefined() || join.verb() == Verb.INNER) {
      return new Filter(pruning.getOrElse(join), condition);
    }
    notes.accept(
        "Moved the test "
            + condition
            + " to "
            + join.relation().to().label()
            + ", where it runs once for each key.");
    Ref passed = Ref.holding("passed", condition);
    // The rows that fail must stay, to tell them from missing ones. But they need only their key,
    // which keeps the hash table small.
    Seq<Assignment> slim =
        join.right()
            .columns()
            .map(
                column ->
                    join.relation().refs().contains(column)
                        ? Assignment.keeping(column)
                        : new Assignment(column, Logic.onlyIf(condition, column)));
    return new Filter(
        join.withSides(
            join.left(), new Select(join.right(), slim.append(new Assignment(passed, condition)))),
        passed);
  }
}
