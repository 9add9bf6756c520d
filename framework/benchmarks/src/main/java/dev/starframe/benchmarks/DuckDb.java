package dev.starframe.benchmarks;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers SQL with DuckDB, from the benchmarks' Parquet files. */
final class DuckDb {
  /** A folder of files, under a name that may be followed by names for its columns. */
  record View(String name, String folder) {}

  private DuckDb() {}

  static List<List<@Nullable Object>> answer(List<View> views, String sql) {
    try (Connection connection = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = connection.createStatement()) {
      for (View view : views) {
        statement.execute(
            "CREATE VIEW %s AS FROM read_parquet('%s/**/*.parquet')"
                .formatted(view.name(), view.folder().replace("'", "''")));
      }
      var rows = new ArrayList<List<@Nullable Object>>();
      try (ResultSet result = statement.executeQuery(sql)) {
        while (result.next()) {
          var row = new ArrayList<@Nullable Object>();
          for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
            row.add(result.getObject(i));
          }
          rows.add(row);
        }
      }
      return rows;
    } catch (SQLException e) {
      throw new IllegalStateException("DuckDB failed at " + sql, e);
    }
  }
}
