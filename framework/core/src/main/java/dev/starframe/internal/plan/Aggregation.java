package dev.starframe.internal.plan;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import org.apache.spark.sql.functions;

/**
 * A grouping that counts nothing twice by accident, and the term that reads each reduction's result
 * from it.
 */
public record Aggregation(Grouping plan, Seq<Term> results) {
  public static Aggregation of(Plan input, Seq<Assignment> keys, Seq<Summary> summaries) {
    return UniqueKey.ifNeeded(input, rows -> over(rows, keys, summaries));
  }

  private static Aggregation over(Plan input, Seq<Assignment> keys, Seq<Summary> summaries) {
    Seq<GroupingSets> sets = summaries.flatMap(Summary::sets).distinct();
    if (sets.size() > 1) {
      throw new PipelineException(
          "An aggregation takes one rollup, cube or list of grouping sets. Keep it in a variable,"
              + " and give it all keys.");
    }
    Seq<Ref> read = Term.refs(summaries.map(Summary::value));
    Seq<Assignment> all = keys.appendAll(sets.flatMap(it -> it.keys(read)));
    Seq<Term> group = all.map(Assignment::value);
    group.forEach(key -> Logic.requireComparable(key, "group by"));
    Plan checked =
        summaries
            .flatMap(Summary::cells)
            .groupBy(Summary.Cell::key)
            .values()
            .map(Aggregation::hasCell)
            .foldLeft(input, Filter::of);
    var measuring =
        new Measuring(
            sets.foldLeft(checked, (rows, it) -> it.expanded(rows)),
            group,
            sets.map(GroupingSets::level));
    Seq<Term> results = summaries.map(measuring::result);
    return new Aggregation(new Grouping(measuring.rows(), all, measuring.measures()), results);
  }

  /** Stops the run at a row that no cell of a pivot would count. */
  private static Term hasCell(Seq<Summary.Cell> cells) {
    Term key = cells.head().key();
    Fault fault = Fault.in(Fault.Kind.BAD_VALUE, key);
    return Call.of(
            "hasCell",
            ColumnType.BOOLEAN,
            Logic.in(key, cells.map(Summary.Cell::value)),
            key,
            (known, value) ->
                functions
                    .when(known, true)
                    .otherwise(
                        fault.raise(
                            key + " is ",
                            value,
                            key.isSensitive(),
                            ", but the pivot has no component for that. Add one, or filter such"
                                + " rows out first.")))
        .fallible();
  }

  /** Flags one row for each value of the terms: the first in the order, if there is one. */
  public static Term isFirst(Seq<Term> terms, Seq<Ordering> order) {
    Seq<Term> key =
        terms
            .distinct()
            .map(
                term ->
                    Logic.holdsMap(term.type())
                        ? Call.of(
                            "comparable", term.type(), term, value -> Wire.of(value, term.type()))
                        : term);
    return Logic.compare(
        Operator.EQUALS,
        new RowWindow(key, order.append(new Ordering(key.last(), false, true)), Option.none())
            .position("rowNumber", functions.row_number()),
        new Literal(1, ColumnType.INT));
  }
}
