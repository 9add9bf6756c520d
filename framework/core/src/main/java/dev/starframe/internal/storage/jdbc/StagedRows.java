package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.term.Spark;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * The table that a job fills. Its columns are numbered, and so are its rows, which shows a task
 * that ran twice.
 *
 * @param schema of the rows, with the target's names
 */
record StagedRows(JdbcTable table, Vendor vendor, StructType schema) {
  private static final String NUMBER = "starframe_row";

  Seq<String> columns() {
    return Vector.range(0, schema.size()).map(i -> "c" + i);
  }

  DataType type(String column) {
    return schema.fields()[columns().indexOf(column)].dataType();
  }

  String sql() {
    return table.sql(table.name());
  }

  String number() {
    return table.sql(NUMBER);
  }

  /**
   * The SQL types are for text columns whose length is known, since few databases compare large
   * objects.
   */
  void create(Dataset<Row> rows, Seq<Option<String>> sqlTypes) {
    table.create(
        rows.sparkSession(),
        shaped(rows).schema(),
        columns().zip(sqlTypes).flatMap(it -> it._2().map(type -> it._1() + " " + type)));
  }

  void fill(Dataset<Row> rows) {
    table.writer(shaped(rows)).mode(SaveMode.Append).save();
  }

  private Dataset<Row> shaped(Dataset<Row> rows) {
    return rows.select(
        Spark.array(
            columns()
                .zipWith(
                    Vector.of(schema.fields()),
                    (name, field) ->
                        vendor.staged(Spark.column(field.name()), field.dataType()).as(name))
                .append(functions.monotonically_increasing_id().as(NUMBER))));
  }

  /** The SQL for each column's value. */
  Seq<String> values() {
    return columns().map(column -> vendor.unstaged(table.sql(column), type(column)));
  }

  @Override
  public String toString() {
    return table.name().toString();
  }
}
