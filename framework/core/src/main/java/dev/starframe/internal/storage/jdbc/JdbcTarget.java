package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.storage.Alignment;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.text.value.Texts;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.ColumnType;
import io.vavr.Tuple;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** A table of a database. The job fills a staging table, and one transaction moves its rows. */
public record JdbcTarget(JdbcTable table) implements Target {
  private interface Statements {
    Seq<String> given(String staging, String values);
  }

  @Override
  public boolean exists(SparkSession spark) throws SQLException {
    try (Connection connection = table.connect();
        Statement statement = connection.createStatement()) {
      try {
        statement.executeQuery("SELECT 1 FROM " + target() + " WHERE 1 = 0").close();
        return true;
      } catch (SQLException e) {
        if (String.valueOf(e.getSQLState()).startsWith("42")
            || String.valueOf(e.getSQLState()).startsWith("S0")) {
          return false; // If it was a missing privilege, creating the table fails and says so.
        }
        throw e;
      }
    }
  }

  @Override
  public void create(Write write) throws SQLException {
    through(
        write.rows(),
        (staging, values) ->
            Vector.of("CREATE TABLE " + target() + " AS SELECT " + values + " FROM " + staging));
  }

  @Override
  public void change(Write write) throws SQLException {
    if (write.mode() == Mode.REPLACE_PARTITIONS && write.partitionBy().isEmpty()) {
      throw new PipelineException(
          "To replace partitions of " + table + ", name their columns with partitionBy(...).");
    }
    Dataset<Row> rows =
        Alignment.filled(write, table.rows(write.spark()).schema(), table.toString());
    Seq<String> columns = Vector.of(rows.columns());
    Seq<String> partitions =
        columns
            .filter(
                column -> write.partitionBy().map(Spelling::plain).contains(Spelling.plain(column)))
            .map(table::sql);
    String same =
        partitions
            .map(
                column ->
                    "(s.%1$s = %2$s.%1$s OR (s.%1$s IS NULL AND %2$s.%1$s IS NULL))"
                        .formatted(column, target()))
            .mkString(" AND ");
    through(
        rows,
        (staging, values) -> {
          Seq<String> insert =
              Vector.of(
                  "INSERT INTO %s (%s) SELECT %s FROM %s"
                      .formatted(
                          target(), columns.map(table::sql).mkString(", "), values, staging));
          return switch (write.mode()) {
            case OVERWRITE -> insert.prepend("DELETE FROM " + target());
            case REPLACE_PARTITIONS ->
                insert.prepend(
                    "DELETE FROM %s WHERE EXISTS (SELECT 1 FROM (SELECT DISTINCT %s FROM %s) s WHERE %s)"
                        .formatted(target(), partitions.mkString(", "), staging, same));
            default -> insert;
          };
        });
  }

  private void through(Dataset<Row> rows, Statements statements) throws SQLException {
    String staging = table.sql(table.name().staging());
    Seq<Tuple2<Column, String>> columns = Vector.of(rows.schema().fields()).map(this::staged);
    try {
      rows.select(Spark.array(columns.map(Tuple2::_1)))
          .write()
          .format("jdbc")
          .options(table.properties())
          .option("url", table.url())
          .option("dbtable", staging)
          .save();
      execute(statements.given(staging, columns.map(Tuple2::_2).mkString(", ")));
    } finally {
      execute(Vector.of("DROP TABLE IF EXISTS " + staging));
    }
  }

  /**
   * What is staged for a column, and the SQL that reads it back. PostgreSQL gets times as text,
   * which no JVM's zone can move.
   */
  private Tuple2<Column, String> staged(StructField field) {
    String name = table.sql(field.name());
    Column value = Spark.column(field.name());
    boolean instant = field.dataType().equals(DataTypes.TimestampType);
    if (!table.isPostgres() || !(instant || field.dataType().equals(DataTypes.TimestampNTZType))) {
      return Tuple.of(value, name);
    }
    return Tuple.of(
        Texts.of(value, instant ? ColumnType.INSTANT : ColumnType.DATE_TIME).as(field.name()),
        "CAST(%s AS %s) AS %1$s".formatted(name, instant ? "timestamptz" : "timestamp"));
  }

  private void execute(Seq<String> statements) throws SQLException {
    try (Connection connection = table.connect();
        Statement statement = connection.createStatement()) {
      connection.setAutoCommit(false);
      try {
        for (String sql : statements) {
          statement.execute(sql);
        }
        connection.commit();
      } catch (SQLException e) {
        connection.rollback();
        throw e;
      }
    }
  }

  private String target() {
    return table.sql(table.name());
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
