package dev.starframe.benchmarks;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * Writes the Java sources of a wide warehouse: a fact, and dimensions that it refers to, of 30
 * columns each.
 */
final class WideSources {
  static final int COLUMNS = 30;

  private static final String IMPORTS =
      """
      package wide;
      import static dev.starframe.expr.Aggregates.*;
      import static org.apache.spark.sql.functions.col;
      import dev.starframe.*;
      import dev.starframe.lineage.*;
      import dev.starframe.schema.*;
      import java.util.*;
      import org.apache.spark.sql.*;
      """;
  private static final List<String> TYPES = List.of("long", "String", "double");

  private WideSources() {}

  /** Table 0 is the fact. Its columns 1 to 16 refer to the tables of those numbers. */
  static String record(int table) {
    return IMPORTS
        + each(
            1,
            COLUMNS,
            ", ",
            column ->
                (table == 0 && column <= 16
                        ? "@References(T" + column + ".class) long"
                        : TYPES.get(column % 3))
                    + " t"
                    + table
                    + "c"
                    + column,
            (table == 0 ? "@Fact" : "@Dimension")
                + " public record T"
                + table
                + "(@Key long t"
                + table
                + "c0, ",
            ") {}\n");
  }

  static String total() {
    return IMPORTS + "@Fact public record Total(String label, long rows, double amount) {}\n";
  }

  /** Joins the tables from the first to the last, then filters and aggregates. */
  static String typedPipeline(String name, int first, int last) {
    return IMPORTS
        + """
        public class %s {
          static AnnotatedDataFrame<Total, Nil> run(AnnotatedDataFrame<T0, Nil> facts%s) {
            var all = facts%s;
            return Total_.aggregate(all.filter(T%d_.in(all).t%<dc3.atLeast(0L)))
                .label(T%d_.in(all).t%<dc1).rows(count()).amount(sum(T0_.in(all).t0c17.times(T%<d_.in(all).t%<dc2)));
          }
        }
        """
            .formatted(
                name,
                each(
                    first,
                    last + 1,
                    "",
                    i -> ", AnnotatedDataFrame<T" + i + ", Nil> t" + i,
                    "",
                    ""),
                each(first, last + 1, "", i -> ".join(t" + i + ").on(T0_.T" + i + ")", "", ""),
                first,
                last);
  }

  static String untypedPipeline(String name, int first, int last) {
    return IMPORTS
        + """
        public class %s {
          static Dataset<Row> run(Dataset<Row> facts%s) {
            var all = facts%s;
            return all.filter(col("t%dc3").geq(0L)).groupBy(col("t%dc1").as("label"))
                .agg(functions.count("*").as("rows"), functions.sum(col("t0c17").multiply(col("t%<dc2"))).as("amount"));
          }
        }
        """
            .formatted(
                name,
                each(first, last + 1, "", i -> ", Dataset<Row> t" + i, "", ""),
                each(first, last + 1, "", i -> plainJoin("t" + i, i), "", ""),
                first,
                last);
  }

  /**
   * A function from a session and a folder to the variants: all 16 joins with all columns, typed
   * and plain.
   */
  static String planning() {
    return IMPORTS
        + """
        public class Planning implements java.util.function.BiFunction<SparkSession, String, Map<String, java.util.concurrent.Callable<Dataset<Row>>>> {
          public Map<String, java.util.concurrent.Callable<Dataset<Row>>> apply(SparkSession spark, String folder) {
        %s    return Map.of("checked", () -> t0%s.toDF(), "hand_written", () -> p0%s);
          }
        }
        """
            .formatted(
                each(
                    0,
                    17,
                    "",
                    i ->
                        "    var t%s = dev.starframe.io.Sources.parquet(T%1$s_.tag(), folder + \"/T%1$s\").read(spark);\n    var p%1$s = spark.read().parquet(folder + \"/T%1$s\");\n"
                            .formatted(i),
                    "",
                    ""),
                each(1, 17, "", i -> ".join(t" + i + ").on(T0_.T" + i + ")", "", ""),
                each(1, 17, "", i -> plainJoin("p" + i, i), "", ""));
  }

  /** The SQL expressions of a row of the table. */
  static String[] row(int table) {
    return IntStream.range(0, COLUMNS)
        .mapToObj(
            column ->
                "cast(id as "
                    + (table == 0 && column <= 16 ? "long" : TYPES.get(column % 3))
                    + ") as t"
                    + table
                    + "c"
                    + column)
        .toArray(String[]::new);
  }

  private static String plainJoin(String frame, int table) {
    return ".join(%s, col(\"t0c%s\").equalTo(col(\"t%2$sc0\")))".formatted(frame, table);
  }

  private static String each(
      int from, int to, String separator, IntFunction<String> text, String prefix, String suffix) {
    return IntStream.range(from, to).mapToObj(text).collect(joining(separator, prefix, suffix));
  }
}
