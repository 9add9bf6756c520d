package dev.starframe.pipelines;

import static dev.starframe.pipelines.Datasets.cast;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.Projection;
import dev.starframe.expr.Aggregate;
import dev.starframe.expr.Aggregates;
import dev.starframe.expr.Maybe;
import dev.starframe.expr.MaybeOf;
import dev.starframe.expr.Operand;
import dev.starframe.expr.Output;
import dev.starframe.expr.Summable;
import dev.starframe.expr.WholeExpr;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.lineage.Nil;
import dev.starframe.pipelines.Cell.Source;
import dev.starframe.pipelines.Formula.Domain;
import dev.starframe.pipelines.Shape.Trait;
import dev.starframe.schema.Tag;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Draws an aggregation. Where Starframe accepts it, no joined row may count twice unless it was
 * asked to.
 */
record Aggregations(Dice dice, Pipeline input) {
  private enum Counting {
    UNSAID,
    PER_ROW,
    PER_KEY
  }

  /** An aggregate twice: for Starframe, and in plain Java on the values that count. */
  private record Total(
      String name,
      Aggregate<Object, Nil, ?, ?> aggregate,
      Formula operand,
      Counting counting,
      BiFunction<List<Object>, Repair, Object> java) {
    Cell of(List<Line> group, Attribute column, Repair repair) {
      List<Cell> cells =
          group.stream()
              .map(row -> operand.cell(row, repair))
              .filter(cell -> cell.value() != null)
              .toList();
      Object result = java.apply(counted(cells).stream().map(Cell::value).toList(), repair);
      Object value =
          new Formula(
                  column.type(),
                  null,
                  List.of(),
                  none ->
                      RowSteps.stored(
                          column.type(),
                          result == null && !column.isOptional() ? column.type().of(0) : result))
              .value(null, repair);
      return operand.isJoined() ? Cell.unclear(value) : Cell.own(value);
    }

    private List<Cell> counted(List<Cell> cells) {
      if (counting == Counting.PER_ROW) {
        return cells;
      }
      var seen = new HashSet<Set<Source>>();
      var once = new ArrayList<Cell>();
      for (Cell cell : cells) {
        Unclear.unless(!cell.has(Source.Kind.UNCLEAR));
        boolean again = cell.isJoined() && !Collections.disjoint(seen, cell.sources());
        seen.addAll(cell.sources());
        if (again && counting == Counting.UNSAID && !cell.has(Source.Kind.UNTRACKED)) {
          throw new AssertionError(this + " counts a row twice without a word");
        }
        if (!again || counting == Counting.UNSAID) {
          once.add(cell);
        }
      }
      return once;
    }

    @Override
    public String toString() {
      return "%s(%s) %s".formatted(name, operand, counting);
    }
  }

  Pipeline draw(Tag<Object> tag) {
    boolean summary = dice.oneIn(6);
    Formulas formulas = input.formulas(dice);
    var projection =
        summary
            ? Projection.summarize(tag, input.frame())
            : Projection.aggregate(tag, input.frame());
    var keys = new LinkedHashMap<Attribute, Formula>();
    var totals = new LinkedHashMap<Attribute, Total>();
    var columns = new ArrayList<Attribute>();
    for (Attribute plain : Attribute.allOf(tag)) {
      if (!summary && (columns.isEmpty() || dice.oneIn(5))) {
        Formula drawn =
            dice.oneIn(2) ? formulas.any(plain.type()) : new RowSteps(dice, input).sameField(plain);
        Formula key = plain.isOptional() ? drawn : formulas.present(drawn);
        projection =
            projection.set(columns.size(), Datasets.<Output<Object, Nil, ?, ?>>cast(key.operand()));
        columns.add(plain.joined(key.isJoined()));
        keys.put(columns.get(columns.size() - 1), RowSteps.stored(key));
      } else {
        Total total = total(formulas, plain.type());
        Aggregate<Object, Nil, Object, ?> aggregate = cast(total.aggregate);
        aggregate =
            total.counting == Counting.PER_KEY
                ? aggregate.perKey()
                : total.counting == Counting.PER_ROW ? aggregate.perRow() : aggregate;
        projection =
            projection.set(
                columns.size(),
                plain.isOptional() ? aggregate : aggregate.orElse(plain.type().of(0)));
        columns.add(plain.joined(total.operand.isJoined()));
        totals.put(columns.get(columns.size() - 1), total);
      }
    }
    String step = "aggregate(%s, by %s, %s)".formatted(tag, keys.values(), totals.values());
    try {
      return input.then(
          step,
          projection.build(),
          input.shape().blurred().without(Trait.SORTED).becoming(tag, columns),
          (rows, repair, position) ->
              (summary
                      ? List.of(rows)
                      : RowSteps.groups(
                          rows,
                          row ->
                              keys.values().stream()
                                  .map(key -> Line.plain(key.value(row, repair)))
                                  .toList()))
                  .stream()
                      .map(
                          group ->
                              Line.of(
                                  columns,
                                  columns.stream()
                                      .map(
                                          column ->
                                              keys.containsKey(column)
                                                  ? Cell.merged(
                                                      group.stream()
                                                          .map(
                                                              row ->
                                                                  keys.get(column)
                                                                      .cell(row, repair))
                                                          .toList())
                                                  : totals.get(column).of(group, column, repair))
                                      .toList()))
                      .toList());
    } catch (DoubleCountingException refusal) {
      assertThat(totals.values())
          .as("%s%n.%s is refused: %s", input.story(), step, refusal)
          .anyMatch(total -> total.counting != Counting.PER_ROW && total.operand.isJoined());
      throw refusal;
    } catch (AssertionError e) {
      // Broken data stops the run before anything is counted.
      Unclear.unless(!input.isBroken());
      throw new AssertionError(input.story() + "\n." + step, e);
    }
  }

  private Total total(Formulas formulas, Domain type) {
    Formula it = formulas.any(type);
    Counting counting =
        it.isJoined()
            ? dice.of(Counting.values())
            : dice.of(Counting.UNSAID, Counting.UNSAID, Counting.PER_KEY);
    boolean optional = it.operand() instanceof Maybe<?, ?, ?>;
    Operand<Object, Nil, Object> operand = it.operand();
    int choice = type == Domain.INT || type == Domain.TEXT ? 0 : dice.below(6);
    if (choice == 0) {
      boolean least = dice.oneIn(2);
      var aggregate =
          optional
              ? (least ? Aggregates.min(it.maybe()) : Aggregates.max(it.maybe()))
              : (least ? Aggregates.min(it.ordered()) : Aggregates.max(it.ordered()));
      return new Total(
          least ? "min" : "max",
          aggregate,
          it,
          Counting.PER_ROW,
          (values, repair) ->
              values.stream()
                  .min(least ? Formula::compare : (a, b) -> Formula.compare(b, a))
                  .orElse(null));
    }
    if (choice == 1 && type == Domain.LONG) {
      return dice.oneIn(2)
          ? new Total(
              "count",
              Aggregates.count(operand),
              it,
              counting,
              (values, repair) -> (long) values.size())
          : new Total(
              "countDistinct",
              Aggregates.countDistinct(operand),
              it,
              Counting.PER_ROW,
              (values, repair) -> values.stream().distinct().count());
    }
    if (choice <= 2 && type != Domain.LONG) {
      int scale = type == Domain.PRICE ? 2 : dice.of(0, 2, 6, 18);
      var aggregate =
          optional
              ? Aggregates.average(Datasets.<Maybe<Object, Nil, BigDecimal>>cast(operand), scale)
              : Aggregates.average(it.decimal(), scale);
      return new Total(
          "average" + scale,
          aggregate,
          it,
          counting,
          (values, repair) ->
              values.isEmpty()
                  ? null
                  : ((BigDecimal) sum(type, values, repair))
                      .divide(BigDecimal.valueOf(values.size()), scale, RoundingMode.HALF_UP));
    }
    var aggregate =
        optional
            ? Aggregates.sum(
                Datasets.<MaybeOf<Object, Nil, Object, WholeExpr<Object, Nil, Object>>>cast(
                    operand))
            : Aggregates.sum(Datasets.<Summable<Object, Nil, Long>>cast(operand));
    return new Total(
        "sum",
        aggregate,
        it,
        counting,
        (values, repair) -> values.isEmpty() ? null : sum(type, values, repair));
  }

  static Object sum(Domain type, List<Object> values, Repair repair) {
    List<BigDecimal> numbers =
        values.stream().map(value -> new BigDecimal(value.toString())).toList();
    BigDecimal total = numbers.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
    int scale = type == Domain.WIDE ? 18 : 2;
    // The widest decimals may overflow on the way to a total that fits.
    if (type != Domain.LONG
        && numbers.stream()
                .map(BigDecimal::abs)
                .reduce(BigDecimal.ZERO, BigDecimal::add)
                .setScale(scale)
                .precision()
            > 38) {
      repair.fault();
    }
    return new Formula(
            type,
            null,
            List.of(),
            none ->
                type == Domain.LONG
                    ? (Object) total.longValueExact()
                    : Formulas.fitting(total, 38, scale))
        .value(null, repair);
  }
}
