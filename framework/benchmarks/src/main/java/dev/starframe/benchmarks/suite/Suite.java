package dev.starframe.benchmarks.suite;

import dev.starframe.AnnotatedDataFrame;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Tables in Parquet, and queries on them in SQL and in Starframe. */
public record Suite(List<Table> tables, List<Query> queries) {
  /** The columns are named as the SQL has them, in their stored order. */
  public record Table(String name, Path folder, List<String> columns) {}

  /** The SQL runs on Spark and on DuckDB. */
  public record Query(String name, String sql, Supplier<AnnotatedDataFrame<?, ?>> typed) {}
}
