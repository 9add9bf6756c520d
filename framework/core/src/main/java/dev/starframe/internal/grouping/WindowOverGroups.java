package dev.starframe.internal.grouping;

import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;

/**
 * A window function over the groups of an aggregation, such as the rank of each group's sum. An
 * aggregate expression reads it as a placeholder column, which is computed after the grouping.
 */
public final class WindowOverGroups {
  private final Map<ColumnRef, AggregateExpression> aggregates;
  private final Map<ColumnRef, Term> keys;
  private final WindowDefinition window;
  private final AggregateExpression function;

  private WindowOverGroups(
      Map<ColumnRef, AggregateExpression> aggregates,
      Map<ColumnRef, Term> keys,
      WindowDefinition window,
      AggregateExpression function) {
    this.aggregates = aggregates;
    this.keys = keys;
    this.window = window;
    this.function = function;
  }

  /**
   * Returns the window function as an aggregate expression. The window and the function read the
   * placeholder columns of the given aggregates and group keys.
   */
  public static AggregateExpression of(
      Map<ColumnRef, AggregateExpression> aggregates,
      Map<ColumnRef, Term> keys,
      WindowDefinition window,
      AggregateExpression function) {
    Term value = function.value();
    return AggregateExpression.plain(
        ColumnRef.forTerm(value.toString(), value)
            .withOrigin(
                new ColumnOrigin(new WindowOverGroups(aggregates, keys, window, function), "")));
  }

  /**
   * Returns the columns of the windows that the expression needs, each after those that it depends
   * on.
   */
  public static Seq<ColumnRef> columnsIn(AggregateExpression expression) {
    return expression
        .value()
        .refs()
        .filter(column -> column.origin().id() instanceof WindowOverGroups)
        .flatMap(
            column ->
                forColumn(column)
                    .aggregates
                    .values()
                    .flatMap(WindowOverGroups::columnsIn)
                    .append(column))
        .distinct();
  }

  /** Returns the window behind a column from {@link #columnsIn}. */
  public static WindowOverGroups forColumn(ColumnRef column) {
    return (WindowOverGroups) column.origin().id();
  }

  public Map<ColumnRef, AggregateExpression> aggregates() {
    return aggregates;
  }

  public Map<ColumnRef, Term> keys() {
    return keys;
  }

  public WindowDefinition window() {
    return window;
  }

  public AggregateExpression function() {
    return function;
  }
}
