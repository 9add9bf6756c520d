package dev.starframe.benchmarks.tpch;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.suite.Suite;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import io.vavr.collection.Iterator;
import io.vavr.control.Try;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.commons.io.IOUtils;
import org.apache.spark.api.java.function.FlatMapFunction;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** Generates the tables, and pairs each typed query with the SQL that comes with the generator. */
public final class Tpch {
  private Tpch() {}

  /** A table that exists is not generated again. */
  public static Suite suite(SparkSession spark, Path data, double scale) {
    Path folder = data.resolve("tpch-whole-" + scale);
    List<Suite.Table> tables =
        TpchTable.getTables().stream().map(table -> generate(spark, table, folder, scale)).toList();
    var warehouse = Warehouse.at(spark, folder);
    var sales = new SalesQueries(warehouse);
    var orders = new OrderQueries(warehouse);
    var supply = new SupplyQueries(warehouse);
    List<Supplier<AnnotatedDataFrame<?, ?>>> typed =
        List.of(
            sales::q1,
            supply::q2,
            sales::q3,
            orders::q4,
            sales::q5,
            sales::q6,
            sales::q7,
            sales::q8,
            sales::q9,
            sales::q10,
            supply::q11,
            orders::q12,
            orders::q13,
            sales::q14,
            supply::q15,
            supply::q16,
            supply::q17,
            orders::q18,
            sales::q19,
            supply::q20,
            orders::q21,
            orders::q22);
    return new Suite(
        tables,
        IntStream.rangeClosed(1, typed.size())
            .mapToObj(i -> new Suite.Query("q" + i, sql(i), typed.get(i - 1)))
            .toList());
  }

  /**
   * Trino's spelling of a decimal, and a view of its own, become what Spark and DuckDB both take.
   */
  private static String sql(int number) {
    return Try.of(
            () -> IOUtils.resourceToString("/io/trino/tpch/queries/q" + number + ".sql", UTF_8))
        .get()
        .replaceAll("decimal '([\\d.]+)'", "$1")
        .replaceFirst(
            "(?s)CREATE OR REPLACE VIEW revenue AS(.*?);(.*);", "WITH revenue AS ($1) $2");
  }

  private static <E extends TpchEntity> Suite.Table generate(
      SparkSession spark, TpchTable<E> table, Path folder, double scale) {
    String name = table.getTableName();
    List<TpchColumn<E>> columns = table.getColumns();
    int files =
        name.matches("lineitem|orders")
            ? (int) Math.ceil(4 * scale)
            : name.matches("part.*|customer") ? 2 : 1;
    FlatMapFunction<Long, String> lines =
        file ->
            Iterator.ofAll(
                    TpchTable.getTable(name).createGenerator(scale, file.intValue() + 1, files))
                .map(TpchEntity::toLine);
    spark
        .range(0, files, 1, files)
        .flatMap(lines, Encoders.STRING())
        .select(functions.split(functions.col("value"), "\\|").as("cells"))
        .selectExpr(
            IntStream.range(0, columns.size())
                .mapToObj(i -> cell(i, columns.get(i)))
                .toArray(String[]::new))
        .write()
        .mode(SaveMode.Ignore)
        .parquet(folder.resolve(name).toString());
    return new Suite.Table(
        name, folder.resolve(name), columns.stream().map(TpchColumn::getColumnName).toList());
  }

  private static String cell(int position, TpchColumn<?> column) {
    String type =
        switch (column.getType().getBase()) {
          case IDENTIFIER -> "bigint";
          case INTEGER -> "int";
          case DATE -> "date";
          case DOUBLE -> "decimal(15, 2)";
          case VARCHAR -> "string";
        };
    return "CAST(cells[%d] AS %s) AS %s"
        .formatted(position, type, column.getSimplifiedColumnName());
  }
}
