package dev.starframe.benchmarks;

import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.schema.Tag;
import java.math.BigDecimal;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Answers the queries with DuckDB, from the same files. */
final class Oracle {
  private Oracle() {}

  static Map<Query, List<Revenue>> answers(TpchData data) {
    List<DuckDb.View> views =
        Stream.<Tag<?>>of(
                Line_.tag(),
                Part_.tag(),
                Supplier_.tag(),
                Nation_.tag(),
                Order_.tag(),
                Customer_.tag(),
                Rating_.tag(),
                MonthlyLine_.tag(),
                ShipMonth_.tag())
            .map(tag -> new DuckDb.View('"' + tag.name() + '"', data.path(tag)))
            .toList();
    var answers = new EnumMap<Query, List<Revenue>>(Query.class);
    for (Query query : Query.values()) {
      answers.put(
          query,
          DuckDb.answer(views, query.sql).stream()
              .map(
                  row ->
                      new Revenue(
                          String.valueOf(row.get(0)), new BigDecimal(String.valueOf(row.get(1)))))
              .toList());
    }
    return answers;
  }

  static void requireSame(String what, List<Revenue> expected, List<Revenue> actual) {
    if (expected.isEmpty() || !normalized(expected).equals(normalized(actual))) {
      throw new IllegalStateException(
          what + " gives " + normalized(actual) + ", but DuckDB gives " + normalized(expected));
    }
  }

  private static List<Revenue> normalized(List<Revenue> rows) {
    return rows.stream()
        .map(row -> new Revenue(row.label(), row.revenue().stripTrailingZeros()))
        .sorted(Comparator.comparing(Revenue::label))
        .toList();
  }
}
