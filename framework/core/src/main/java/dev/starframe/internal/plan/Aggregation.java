package dev.starframe.internal.plan;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;

/**
 * A grouping that counts nothing twice by accident, and the term that reads each reduction's result
 * from it.
 */
public record Aggregation(Grouping plan, Seq<Term> results) {
  public static Aggregation of(Plan input, Seq<Assignment> keys, Seq<Reduction> reductions) {
    Seq<Term> group = keys.map(Assignment::value);
    group.forEach(key -> Logic.requireComparable(key, "group by"));
    Grain grain = Grain.of(input);
    Plan rows = input;
    Seq<Measure> measures = Vector.empty();
    Seq<Term> results = Vector.empty();
    for (Reduction reduction : reductions) {
      Seq<Term> operands = Vector.empty();
      for (Term operand : reduction.operands()) {
        // Several measures may read an operand, and a user's function may not give them one value.
        Ref held = Ref.holding(operand.toString(), operand);
        rows = operand.has(Call.Nature.FOREIGN) ? Derive.of(rows, held, operand) : rows;
        operands = operands.append(operand.has(Call.Nature.FOREIGN) ? held : operand);
      }
      for (Seq<Ref> identity : identity(reduction, grain, group)) {
        // Sides of a union can give one key different values, and then each counts.
        Term isFirst =
            isFirst(group.appendAll(identity).appendAll(Term.refs(reduction.operands())));
        Ref first = Ref.holding("first", isFirst);
        rows = Derive.of(rows, first, isFirst);
        operands = operands.map(operand -> Logic.onlyIf(first, operand));
      }
      Reduction.Computed computed = reduction.computation().apply(operands);
      boolean once = reduction.counting() != Reduction.Counting.PER_ROW;
      measures =
          measures.appendAll(
              computed
                  .measures()
                  .map(
                      measure ->
                          once
                              ? measure.taking(Measure.Taking.ADDS_ONCE, reduction.operands())
                              : measure));
      results = results.append(computed.result());
    }
    return new Aggregation(new Grouping(rows, keys, measures), results);
  }

  /**
   * The columns for whose values the reduction takes one row each, if it does not take all rows.
   */
  private static Option<Seq<Ref>> identity(Reduction reduction, Grain grain, Seq<Term> group) {
    if (reduction.counting() == Reduction.Counting.PER_ROW) {
      return Option.none();
    }
    Option<Repetition> repetition = grain.repetition(reduction.operands(), group);
    if (reduction.counting() == Reduction.Counting.PER_KEY) {
      return repetition.map(
          it ->
              it.identity()
                  .getOrElseThrow(
                      () ->
                          new DoubleCountingException(
                              "%s.perKey() needs the key of %s, which an earlier step dropped. Keep the key, or aggregate before that step."
                                  .formatted(reduction, it.dataset()))));
    }
    for (Repetition repeated :
        repetition.filter(it -> reduction.isSum() ? it.needsChoiceToAdd() : it.needsChoice())) {
      throw new DoubleCountingException(
          repeated.identity().isDefined()
              ? "%s reads only %s. Say what you mean: .perKey() counts each %s once in its group, and .perRow() counts it once for each joined row."
                  .formatted(reduction, repeated, repeated.dataset())
              : "%s reads only %s. Say .perRow() to count each row here. To count each %s once with .perKey(), keep its key, or aggregate before it is dropped."
                  .formatted(reduction, repeated, repeated.dataset()));
    }
    return Option.none();
  }

  /** Flags one row for each value of the terms. */
  public static Term isFirst(Seq<Term> terms) {
    Seq<Term> key = terms.distinct();
    return new Call(
        "isFirst",
        ColumnType.BOOLEAN,
        key,
        Call.Nature.WINDOW,
        columns -> {
          Seq<Column> values =
              columns.zipWith(key, (value, term) -> Wire.comparable(value, term.type()));
          return functions
              .row_number()
              .over(Window.partitionBy(Spark.array(values)).orderBy(values.last()))
              .equalTo(1);
        });
  }
}
