package dev.starframe;

import static java.util.Objects.requireNonNull;

import dev.starframe.expr.Aggregates;
import dev.starframe.expr.ExprInternals;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.grouping.AggregationBuilder;
import dev.starframe.internal.grouping.ScalarSubquery;
import dev.starframe.internal.grouping.WindowOverGroups;
import dev.starframe.internal.meaning.AdditivityCheck;
import dev.starframe.internal.meaning.ColumnMeanings;
import dev.starframe.internal.plan.AddColumns;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.IdentityHashMap;

/**
 * Builds an aggregation: a frame with one row per group, which has the grouping keys, the
 * aggregates and a column for each window function over the groups.
 */
final class GroupedFrame<D> {
  private final Seq<Assignment> keys;
  private final AdditivityCheck additivity;
  private final IdentityHashMap<AggregateExpression, Term> results = new IdentityHashMap<>();
  private FrameState<D> frame;

  /**
   * Groups the input by the keys.
   *
   * @param alwaysOneRow whether an empty input gives one row if there are no keys, as in {@code
   *     summarize}
   */
  GroupedFrame(
      FrameState<D> input,
      Seq<Assignment> keys,
      Seq<AggregateExpression> aggregates,
      boolean alwaysOneRow) {
    Seq<ColumnRef> windows = aggregates.flatMap(WindowOverGroups::columnsIn).distinct();
    Seq<AggregateExpression> all =
        aggregates.appendAll(
            windows.flatMap(column -> WindowOverGroups.forColumn(column).aggregates().values()));
    Plan rows = input.planWithScalars(keys.map(Assignment::value), all);
    boolean dropsEmpty = keys.isEmpty() && !alwaysOneRow;
    AggregationBuilder aggregation =
        AggregationBuilder.of(
            rows, keys, dropsEmpty ? all.append(ExprInternals.summary(Aggregates.count())) : all);
    Seq<Term> resultTerms = aggregation.results();
    for (int i = 0; i < all.size(); i++) {
      results.put(all.get(i), resultTerms.get(i));
    }
    this.keys = keys;
    this.additivity = AdditivityCheck.ofGroups(input.meanings(), rows, keys, all);
    this.frame =
        input
            .with(
                dropsEmpty
                    ? Filter.of(
                        aggregation.plan(),
                        FunctionCall.of(
                            "isPositive",
                            ColumnType.BOOLEAN,
                            aggregation.results().last(),
                            count -> count.gt(0)))
                    : aggregation.plan())
            .with(additivity.ofKeys());
    windows.forEach(this::addWindow);
  }

  /**
   * Returns the grouped frame. Its column meanings include those of each {@link #placeholder} so
   * far.
   */
  FrameState<D> frame() {
    return frame;
  }

  /** Returns the aggregate's result as a term over the columns of the grouped frame. */
  Term result(AggregateExpression aggregate) {
    return requireNonNull(results.get(aggregate));
  }

  /**
   * Returns a column that carries the aggregate's meaning, such as its unit. The column is not in
   * the plan.
   *
   * @throws PipelineException if the aggregate sums values that are not additive
   */
  ColumnRef placeholder(AggregateExpression aggregate) {
    ColumnRef column = ColumnRef.forTerm(aggregate.value().toString(), aggregate.value());
    frame = frame.with(additivity.with(frame.meanings(), column, aggregate));
    return column;
  }

  private void addWindow(ColumnRef column) {
    WindowOverGroups window = WindowOverGroups.forColumn(column);
    window
        .keys()
        .forEach(
            (placeholder, term) ->
                add(
                    placeholder,
                    overKeys(term),
                    frame.meanings().withDerived(placeholder, overKeys(term))));
    window
        .aggregates()
        .forEach(
            (placeholder, aggregate) ->
                add(
                    placeholder,
                    result(aggregate),
                    additivity.with(frame.meanings(), placeholder, aggregate)));
    frame = frame.windowed(column, window.window(), window.function());
  }

  private void add(ColumnRef column, Term value, ColumnMeanings meanings) {
    if (!frame.plan().columns().contains(column)) {
      frame =
          frame
              .adding(
                  Vector.of(column),
                  AddColumns.of(
                      ScalarSubquery.joined(frame.plan(), Vector.of(value)), column, value))
              .with(meanings);
    }
  }

  /** Rewrites a term over the input's columns into one over the grouping keys. */
  private Term overKeys(Term term) {
    return keyFor(term)
        .getOrElse(() -> term.replace(column -> keyFor(column).getOrElseThrow(() -> noKey(term))));
  }

  /**
   * Finds the key that has this value. The key may have been cast to the type of its record
   * component.
   */
  private Option<Term> keyFor(Term term) {
    return keys.find(
            key ->
                key.value().equals(term)
                    || key.value().operandsOf(Operator.CAST).contains(Vector.of(term)))
        .map(Assignment::column);
  }

  private static PipelineException noKey(Term term) {
    return new PipelineException(
        "A window over groups reads %s, which is no key of the groups. Keep a computed key in a variable, and pass that to its component and to the window."
            .formatted(term));
  }
}
