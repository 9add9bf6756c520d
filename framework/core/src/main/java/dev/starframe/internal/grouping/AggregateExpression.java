package dev.starframe.internal.grouping;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import io.vavr.collection.HashSet;
import io.vavr.collection.LinkedHashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * An expression over aggregate calls, such as {@code sum(price) / count()}.
 *
 * @param value the expression. It reads the placeholder columns of the calls, and the columns of
 *     the grouping sets
 * @param calls the call behind each placeholder column
 * @param cells the pivot cells to which the calls are restricted
 */
public record AggregateExpression(
    Term value, Map<ColumnRef, AggregateCall> calls, Set<GroupingSets> sets, Seq<PivotCell> cells) {
  /** One value of a pivot's key. */
  public record PivotCell(Term key, Literal value) {}

  public static AggregateExpression of(AggregateCall call) {
    ColumnRef placeholder = call.newPlaceholder();
    return new AggregateExpression(
        placeholder, LinkedHashMap.of(placeholder, call), HashSet.empty(), Vector.empty());
  }

  /** Wraps a term that contains no aggregate. */
  public static AggregateExpression plain(Term value) {
    return new AggregateExpression(value, LinkedHashMap.empty(), HashSet.empty(), Vector.empty());
  }

  public static AggregateExpression of(GroupingSets sets, ColumnRef column) {
    return new AggregateExpression(column, LinkedHashMap.empty(), HashSet.of(sets), Vector.empty());
  }

  /**
   * Combines several aggregate expressions with a function, which may read nothing else but scalar
   * subqueries.
   */
  public static AggregateExpression of(
      Seq<AggregateExpression> all, Function<Seq<Term>, Term> function) {
    Seq<Term> values = all.map(AggregateExpression::value);
    Term value = function.apply(values);
    Seq<ColumnRef> rowColumns =
        value.refs().removeAll(Term.refs(values)).reject(ScalarSubquery::isPlaceholder);
    if (!rowColumns.isEmpty()) {
      throw new PipelineException(
          "%s has a value in each row, and %s one for all rows of a group. To combine them, take min(...) of a column that is grouped by, or use a window."
              .formatted(rowColumns.head(), values.last()));
    }
    return new AggregateExpression(
        value,
        all.map(AggregateExpression::calls).reduce(Map::merge),
        all.flatMap(AggregateExpression::sets).toSet(),
        all.flatMap(AggregateExpression::cells).distinct());
  }

  /** Combines several aggregate expressions into one that is null if any of them is. */
  public static AggregateExpression nullPropagating(
      Seq<AggregateExpression> all, Function<Seq<Term>, Term> function) {
    return of(all, values -> Predicates.wherePresent(values, function.apply(values)));
  }

  public AggregateExpression mapCalls(UnaryOperator<AggregateCall> change) {
    Seq<ColumnRef> windows = WindowOverGroups.columnsIn(this);
    if (!windows.isEmpty()) {
      throw new PipelineException(
          "%s is a window over groups. Put where(...), perKey() or perRow() on the aggregate inside it."
              .formatted(windows.head()));
    }
    Map<ColumnRef, ColumnRef> renamed =
        calls
            .keySet()
            .toMap(
                placeholder -> placeholder,
                placeholder -> placeholder.withOrigin(ColumnOrigin.fresh("")));
    return new AggregateExpression(
        value.replace(ref -> renamed.getOrElse(ref, ref)),
        calls.bimap(placeholder -> renamed.get(placeholder).get(), change),
        sets,
        cells);
  }

  /** Restricts each call to the rows in which the pivot's key has the cell's value. */
  public AggregateExpression at(PivotCell cell) {
    Term matches = Predicates.compare(Operator.EQUALS, cell.key, cell.value);
    AggregateExpression restricted = mapCalls(part -> part.where(matches));
    return new AggregateExpression(restricted.value, restricted.calls, sets, cells.append(cell));
  }

  /** Returns all terms that are read from an input row. */
  public Seq<Term> terms() {
    return calls
        .values()
        .flatMap(AggregateCall::terms)
        .appendAll(sets.toVector().flatMap(GroupingSets::terms));
  }

  /**
   * Rejects subtotals, pivots and windows over groups, which are valid only as components of a
   * record.
   */
  public AggregateExpression requireSimple(String place) {
    if (!sets.isEmpty() || !cells.isEmpty() || !WindowOverGroups.columnsIn(this).isEmpty()) {
      throw new PipelineException(
          "Subtotals, pivots and windows over groups fill the components of a record, and cannot be used in %s. Use where(...) for some rows."
              .formatted(place));
    }
    return this;
  }
}
