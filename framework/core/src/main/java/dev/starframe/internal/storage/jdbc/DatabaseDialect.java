package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;

/**
 * The steps of a write that differ between databases, for one target table. A Spark job first fills
 * a {@link StagingTable}, and a single transaction then moves its rows into the target.
 */
public sealed interface DatabaseDialect permits PostgresDialect, MySqlDialect, StandardSqlDialect {
  static DatabaseDialect of(JdbcTable table) {
    if (table.isMySql()) {
      return new MySqlDialect(table);
    }
    return table.isPostgres() ? new PostgresDialect(table) : new StandardSqlDialect(table);
  }

  JdbcTable table();

  /** Returns the quoted name of the target table. */
  default String target() {
    return table().sql(table().name());
  }

  /** Whether the target exists, even if the user may not read it. */
  boolean exists(OpenJdbcConnection database) throws SQLException;

  /**
   * Returns the target's columns. A column whose type has no size, such as a plain {@code numeric},
   * takes that of the record's field.
   */
  Seq<TargetColumn> targetColumns(OpenJdbcConnection database, WriteJob write) throws SQLException;

  /** Returns the columns that a new table will get, or none if Spark chooses their types. */
  default Option<Seq<TargetColumn>> columnsOfNewTable(OpenJdbcConnection database, WriteJob write)
      throws SQLException {
    return Option.none();
  }

  /** Returns the names of the target's columns. */
  default Seq<String> columnNames(OpenJdbcConnection database) throws SQLException {
    try (Statement statement = database.connection().createStatement();
        ResultSet rows = statement.executeQuery("SELECT * FROM " + target() + " WHERE 1 = 0")) {
      Seq<String> names = Vector.empty();
      for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
        names = names.append(rows.getMetaData().getColumnLabel(i));
      }
      return names;
    }
  }

  /**
   * Returns the SQL type with which the column of an {@code @Added} field is added to the target.
   */
  default String typeOfAddedColumn(Tag<?> tag, Field<?, ?> field) {
    throw new StorageException(
        "%s lacks the column %s, and Starframe adds columns only in PostgreSQL, MySQL and MariaDB. Add it yourself."
            .formatted(table(), field.name()));
  }

  /** Creates an empty staging table for the rows. */
  void createStaging(OpenJdbcConnection database, StagingTable staged, Dataset<Row> rows)
      throws SQLException;

  /**
   * Returns the values that would be altered when they are written to this column of the staging
   * table.
   */
  Seq<UnstorableValues> unstorableValues(
      OpenJdbcConnection database, StagingTable staged, StagedColumn column) throws SQLException;

  /** Converts a value to the form in which it is written to the staging table. */
  Column toStaged(Column value, DataType type, Supplier<ZoneId> jvmZone);

  /** Returns the SQL that converts a staged value back, as the inverse of {@link #toStaged}. */
  String fromStaged(String column, DataType type);

  /**
   * Returns a table expression for the staged rows. Where the database can tell, it leaves out the
   * duplicates from a task that ran twice.
   */
  default String deduplicatedRows(StagingTable staged) {
    return staged.sql();
  }

  /**
   * Returns a token for the current point in the database's history, with which {@link #delete}
   * detects rows that others have written since. It is empty if the database has no such token.
   */
  default String historyPosition(OpenJdbcConnection database) throws SQLException {
    return "";
  }

  /**
   * Creates the target without rows, and returns true. Returns false and does nothing if the
   * transaction that fills the table can also create it.
   */
  boolean createEmpty(OpenJdbcConnection database, WriteJob write) throws SQLException;

  /**
   * Returns the options after the column list of a {@code CREATE TABLE} that make the table
   * transactional.
   */
  default String tableOptions() {
    return "";
  }

  /** Prepares the connection for the transaction that moves the staged rows. */
  default void begin(OpenJdbcConnection database, StagingTable staged) throws SQLException {}

  /**
   * Deletes the target's rows that meet the condition, and locks out other writers. It must be the
   * first statement of its transaction. It throws if the delete would change other rows too, as a
   * cascading foreign key does.
   *
   * @param seenAt the result of {@link #historyPosition} when the write began
   */
  void delete(OpenJdbcConnection database, SqlCondition condition, String seenAt)
      throws SQLException;

  /** Blocks other writers, but not readers, until the transaction ends. */
  void excludeWriters(OpenJdbcConnection database) throws SQLException;

  /** Whether the given table is a view that is known to read the target. */
  default boolean isReadByView(OpenJdbcConnection database, JdbcTable view) throws SQLException {
    return false;
  }

  /** Returns a checksum of the target's rows, with which a concurrent change is detected. */
  String fingerprint(OpenJdbcConnection database) throws SQLException;

  /**
   * Returns the SQL for comparing a stored column exactly with a {@link #parameter}, regardless of
   * collation or padding.
   */
  String comparable(String column, StructField stored, ColumnType<?> declared, boolean isOrdered);

  /** Converts a constant to the form in which it is passed to the driver. */
  Object parameter(Object value);

  /** Returns a null-safe SQL condition that the stored value equals the staged one. */
  default String isSame(StagedColumn column, String stored, String staged) {
    return "(%1$s = %2$s OR (%1$s IS NULL AND %2$s IS NULL))"
        .formatted(column.value(this, staged), stored);
  }

  /**
   * Returns the condition under which an upsert takes a stored part of the key for the staged one.
   */
  default String hasSameKey(StagedColumn column, String stored, String staged) {
    return isSame(column, stored, staged);
  }

  /** Checks the deferred effects of the delete, after the new rows have been inserted. */
  default void finishDelete(OpenJdbcConnection database) throws SQLException {}

  /**
   * Runs a statement that should insert {@code rows} rows, and returns how many the database has
   * stored.
   */
  long insert(OpenJdbcConnection database, String sql, long rows) throws SQLException;

  /**
   * Updates the target's rows whose key occurs in the staging table, and inserts the other staged
   * rows.
   */
  void upsert(OpenJdbcConnection database, StagingTable staged, long count) throws SQLException;
}
