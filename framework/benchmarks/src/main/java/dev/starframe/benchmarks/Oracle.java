package dev.starframe.benchmarks;

import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.schema.Tag;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Answers the queries with DuckDB, from the same files. */
final class Oracle {
  private Oracle() {}

  static Map<Query, List<Revenue>> answers(TpchData data) {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      for (Tag<?> tag :
          List.of(
              Line_.tag(),
              Part_.tag(),
              Supplier_.tag(),
              Nation_.tag(),
              Order_.tag(),
              Customer_.tag(),
              Rating_.tag(),
              MonthlyLine_.tag(),
              ShipMonth_.tag())) {
        statement.execute(
            "CREATE VIEW \"%s\" AS FROM read_parquet('%s/**/*.parquet')"
                .formatted(tag.name(), data.path(tag).replace("'", "''")));
      }
      var answers = new EnumMap<Query, List<Revenue>>(Query.class);
      for (Query query : Query.values()) {
        var rows = new ArrayList<Revenue>();
        try (ResultSet result = statement.executeQuery(query.sql)) {
          while (result.next()) {
            rows.add(new Revenue(result.getString(1), result.getBigDecimal(2)));
          }
        }
        answers.put(query, rows);
      }
      return answers;
    } catch (SQLException e) {
      throw new IllegalStateException("DuckDB failed.", e);
    }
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
