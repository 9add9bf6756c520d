package dev.starframe;

import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.join.MissingRowCheck;
import dev.starframe.internal.plan.JoinStep.ReferringSide;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.relation.JoinType;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import dev.starframe.join.Join;
import dev.starframe.join.JoinInternals;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A named condition that each row should meet. By default a row that breaks it stops the run. A
 * rule is immutable, and {@link AnnotatedDataFrame#check} applies it.
 *
 * <pre>{@code
 * var checked = orders.check(
 *     QualityRule.of("quantity", order.quantity.greaterThan(0)).settingAside(),
 *     QualityRule.match("product", products, Order_.PRODUCT).settingAside().failingAbove(0.05));
 * }</pre>
 *
 * @param <D> the record of the root dataset
 * @param <J> the joined datasets that the rule may read, or {@link Nil} for a rule on the record
 *     alone
 */
public final class QualityRule<D, J extends Lineage> {
  /** What happens to a row that breaks the rule. */
  enum Action {
    STOP,
    SET_ASIDE,
    COUNT
  }

  /**
   * A frame with the columns that a rule needs, and the condition under which a row meets the rule.
   */
  record Test<D>(FrameState<D> rows, Term holds) {}

  final String name;
  final Function<FrameState<D>, Test<D>> test;
  final Action action;

  /** The greatest share of the rows that may break the rule. */
  final double limit;

  private QualityRule(
      String name, Function<FrameState<D>, Test<D>> test, Action action, double limit) {
    this.name = name;
    this.test = test;
    this.action = action;
    this.limit = limit;
  }

  /** Returns the rule that each row meets the condition. */
  public static <D, J extends Lineage> QualityRule<D, J> of(
      String name, Expr<D, J, Boolean> condition) {
    Term term = ExprInternals.term(condition);
    return new QualityRule<>(
        name,
        rows -> new Test<>(rows.with(rows.planWithScalars(Vector.of(term))), term),
        Action.STOP,
        0);
  }

  /**
   * Returns the rule that each row has a match in the dimension, so that a {@code join} on the
   * relation succeeds. A null reference breaks it, unless the relation is {@code strict()}.
   */
  public static <D, R> QualityRule<D, Nil> match(
      String name, AnnotatedDataFrame<R, ?> dimension, Join<D, R> relation) {
    return new QualityRule<>(
        name,
        rows ->
            matching(
                rows, dimension.frame, JoinInternals.bind(relation, rows.tag(), dimension.tag())),
        Action.STOP,
        0);
  }

  /**
   * The dimension's columns get an origin of their own, since the frame may have joined it already.
   */
  private static <D, R> Test<D> matching(
      FrameState<D> rows, FrameState<R> dimension, BoundRelation declared) {
    var isThere = new Literal(true, ColumnType.BOOLEAN);
    ColumnRef found = ColumnRef.forTerm("found", isThere);
    ColumnOrigin origin = ColumnOrigin.fresh(dimension.tag().name());
    Plan keys =
        new Select(
            dimension.root(),
            dimension
                .rootColumns()
                .map(column -> new Assignment(column.withOrigin(origin), column))
                .append(new Assignment(found, isThere)));
    BoundRelation relation =
        declared
            .withOrigins(UnaryOperator.identity(), unused -> origin)
            .without(BoundRelation.Trait.STRICT);
    FrameState<R> right =
        dimension
            .with(keys)
            .with(dimension.meanings().withOrigin(ColumnOrigin.of(dimension.tag()), origin));
    Plan joined =
        new PendingJoin<>(rows, right, JoinType.LEFT)
            .joined(relation, ReferringSide.in(ReferringSide.Position.LEFT))
            .frame
            .plan();
    Term hasNoReference =
        Predicates.not(new MissingRowCheck(JoinPlans.joinsIn(joined).last()).hasReference());
    return new Test<>(
        rows.adding(Vector.of(found), joined),
        declared.is(BoundRelation.Trait.STRICT)
            ? Predicates.or(Predicates.isPresent(found), hasNoReference)
            : Predicates.isPresent(found));
  }

  /** Returns a rule that sets the rows which break it aside, and lets the run go on. */
  public QualityRule<D, J> settingAside() {
    return with(Action.SET_ASIDE);
  }

  /** Returns a rule that only counts the rows which break it, and lets them pass. */
  public QualityRule<D, J> counting() {
    return with(Action.COUNT);
  }

  private QualityRule<D, J> with(Action other) {
    return new QualityRule<>(name, test, other, action == Action.STOP ? 1 : limit);
  }

  /**
   * Returns a rule that stops the run if more than this share of the rows breaks it, such as {@code
   * 0.05}.
   *
   * @throws PipelineException if the share is not from 0 to 1, or the rule stops the run at the
   *     first row anyway
   */
  public QualityRule<D, J> failingAbove(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new PipelineException(
          "The limit of the rule '%s' is a share from 0 to 1, such as 0.05, and not %s."
              .formatted(name, share));
    }
    if (action == Action.STOP) {
      throw new PipelineException(
          "The rule '%s' stops the run at the first row that breaks it. Before its limit, say settingAside() or counting()."
              .formatted(name));
    }
    return new QualityRule<>(name, test, action, share);
  }

  @Override
  public String toString() {
    return name;
  }
}
