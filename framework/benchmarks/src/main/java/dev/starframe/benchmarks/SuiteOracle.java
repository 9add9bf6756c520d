package dev.starframe.benchmarks;

import dev.starframe.benchmarks.suite.Suite;
import io.vavr.control.Try;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.jspecify.annotations.Nullable;

/** Holds a suite's typed queries to what DuckDB makes of their SQL. */
final class SuiteOracle {
  /** DuckDB divides in doubles, and the typed queries round a quotient to six decimals. */
  private static final BigDecimal TOLERANCE = new BigDecimal("0.000001");

  private SuiteOracle() {}

  static List<List<Object>> answer(Suite suite, Suite.Query query) {
    List<DuckDb.View> views =
        suite.tables().stream()
            .map(
                table ->
                    new DuckDb.View(
                        table.name() + "(" + String.join(", ", table.columns()) + ")",
                        table.folder().toString()))
            .toList();
    return DuckDb.answer(views, query.sql()).stream()
        .map(row -> row.stream().map(SuiteOracle::plain).toList())
        .toList();
  }

  /** The order does not count, since the queries leave ties open. */
  static void requireSame(Suite.Query query, List<List<Object>> expected, List<?> records) {
    var unmatched = new ArrayList<>(expected);
    for (Object record : records) {
      List<Object> row =
          Stream.of(record.getClass().getRecordComponents())
              .map(
                  part ->
                      plain(Try.of(() -> FieldUtils.readField(record, part.getName(), true)).get()))
              .toList();
      List<Object> match =
          unmatched.stream()
              .filter(
                  other ->
                      other.size() == row.size()
                          && IntStream.range(0, row.size())
                              .allMatch(i -> agree(row.get(i), other.get(i))))
              .findFirst()
              .orElseThrow(
                  () ->
                      new IllegalStateException(
                          query.name() + " gives " + row + ", but DuckDB does not."));
      unmatched.remove(match);
    }
    if (!unmatched.isEmpty()) {
      throw new IllegalStateException(query.name() + " lacks DuckDB's " + unmatched.get(0));
    }
  }

  private static Object plain(@Nullable Object value) {
    return value instanceof Number ? new BigDecimal(value.toString()) : String.valueOf(value);
  }

  private static boolean agree(Object one, Object other) {
    return (one instanceof BigDecimal a && other instanceof BigDecimal b)
        ? a.subtract(b).abs().compareTo(TOLERANCE) <= 0
        : one.equals(other);
  }
}
