package dev.starframe.pipelines;

import static dev.starframe.pipelines.Datasets.cast;

import dev.starframe.expr.Operand;
import dev.starframe.expr.Over;
import dev.starframe.expr.Windowed;
import dev.starframe.lineage.Nil;
import dev.starframe.pipelines.Formula.Domain;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;

/** Draws a window function. */
final class Windows {
  private Windows() {}

  /** The function's value for a row, given its partition in order. */
  private interface Meaning {
    Object of(Line row, List<Line> partition, Repair repair);
  }

  static Pipeline draw(Dice dice, Pipeline input) {
    Formulas formulas = input.formulas(dice);
    Sorting order = Sorting.draw(dice, input);
    Formula per = dice.oneIn(3) ? formulas.constant(Domain.INT) : formulas.any(Domain.INT);
    Formula value = formulas.simple(Domain.LONG);
    Over<Object, Nil> over = Over.orderBy(order.key()).per(per.operand());
    Function<Line, Predicate<Line>> upTo = row -> other -> other.rank() <= row.rank();
    int choice = dice.below(5);
    Windowed<Object, Nil, Object, Operand<Object, Nil, Object>> function =
        cast(
            List.of(
                    over.rank(),
                    over.denseRank(),
                    over.rowNumber(),
                    over.lag(value.expr(), 1),
                    over.runningSum(value.whole()).perRow())
                .get(choice));
    Meaning meaning =
        List.<Meaning>of(
                (row, all, repair) -> row.rank() + 1,
                (row, all, repair) ->
                    (int) all.stream().filter(upTo.apply(row)).map(Line::rank).distinct().count(),
                (row, all, repair) -> position(row, all) + 1,
                (row, all, repair) -> {
                  all.forEach(other -> value.value(other, repair));
                  return position(row, all) == 0
                      ? null
                      : value.value(all.get(row.rank() - 1), repair);
                },
                (row, all, repair) ->
                    Aggregations.sum(
                        Domain.LONG,
                        all.stream()
                            .filter(upTo.apply(row))
                            .map(other -> value.value(other, repair))
                            .toList(),
                        repair))
            .get(choice);
    var derived = input.frame().withColumn(new RowSteps(dice, input).newName(), function);
    var column =
        new Attribute(
            derived.column().toString(),
            null,
            choice < 3 ? Domain.INT : Domain.LONG,
            derived.column(),
            false);
    return input.then(
        "withColumn(%s, %s of %s per %s by %s)"
            .formatted(
                column.name(),
                List.of("rank", "denseRank", "rowNumber", "lag", "runningSum").get(choice),
                value,
                per,
                order),
        derived.frame(),
        input.shape().adding(List.of(column)),
        (rows, repair, position) ->
            rows.stream()
                .map(
                    row -> {
                      List<Line> partition =
                          Sorting.ranked(
                              rows.stream()
                                  .filter(
                                      other ->
                                          Objects.equals(
                                              per.value(other, repair), per.value(row, repair)))
                                  .toList(),
                              List.of(order),
                              repair);
                      Line ranked =
                          partition.stream()
                              .filter(other -> other.cells().equals(row.cells()))
                              .findFirst()
                              .orElseThrow();
                      return row.and(
                          Line.of(
                              List.of(column),
                              List.of(Cell.own(meaning.of(ranked, partition, repair)))));
                    })
                .toList());
  }

  private static int position(Line row, List<Line> partition) {
    Unclear.unless(partition.stream().map(Line::rank).distinct().count() == partition.size());
    return row.rank();
  }
}
