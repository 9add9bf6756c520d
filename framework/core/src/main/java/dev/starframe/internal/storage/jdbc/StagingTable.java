package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.ZoneId;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/**
 * The temporary table that a Spark job fills, before one transaction moves its rows into the
 * target. Its columns are named {@code c0}, {@code c1} and so on. Each row also has a unique
 * number, so duplicates from a task that ran twice can be detected.
 */
public record StagingTable(
    JdbcTable table, DatabaseDialect dialect, Seq<StagedColumn> columns, Lazy<ZoneId> jvmZone) {
  private static final String ROW_NUMBER = "starframe_row";

  /** The schema is that of the rows to be written, with the target's column names. */
  public static StagingTable of(
      JdbcTable table,
      DatabaseDialect dialect,
      WriteJob write,
      StructType schema,
      Seq<TargetColumn> targetColumns) {
    return new StagingTable(
        table,
        dialect,
        Vector.of(schema.fields())
            .zipWithIndex(
                (column, i) ->
                    new StagedColumn(
                        write.fields().get(i),
                        table.sql(column.name()),
                        table.sql(name(i)),
                        column.dataType(),
                        targetColumns.find(target -> target.field().name().equals(column.name())))),
        Lazy.of(SparkRuntime.of(write.spark())::jvmZone));
  }

  private static String name(int column) {
    return "c" + column;
  }

  public String sql() {
    return table.sql(table.name());
  }

  public String rowNumberColumn() {
    return table.sql(ROW_NUMBER);
  }

  /** Lets Spark create the table, with the column types that Spark chooses. */
  void createFor(Dataset<Row> rows) {
    table.create(rows.sparkSession(), toStagedForm(rows).schema());
  }

  /** Lets Spark create the table for the values as they are, and not for their staged form. */
  void createWithTypesOf(Dataset<Row> rows) {
    table.create(rows.sparkSession(), numbered(rows, (value, type) -> value).schema());
  }

  public void fill(Dataset<Row> rows) {
    table.writer(toStagedForm(rows)).mode(SaveMode.Append).save();
  }

  private Dataset<Row> toStagedForm(Dataset<Row> rows) {
    return numbered(rows, (value, type) -> dialect.toStaged(value, type, jvmZone));
  }

  private static Dataset<Row> numbered(
      Dataset<Row> rows, BiFunction<Column, DataType, Column> convert) {
    return rows.select(
        SparkUtil.array(
            Vector.of(rows.schema().fields())
                .zipWithIndex(
                    (field, i) ->
                        convert.apply(SparkUtil.column(field.name()), field.dataType()).as(name(i)))
                .append(functions.monotonically_increasing_id().as(ROW_NUMBER))));
  }

  @Override
  public String toString() {
    return table.name().toString();
  }
}
