package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.JdbcTimeLimits;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.term.TimeConversions;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.Date;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/** The dialect for all other databases. It relies on standard SQL and on the driver's metadata. */
record StandardSqlDialect(JdbcTable table) implements DatabaseDialect {
  private static final String END_OF_TEXT = "|";

  /**
   * The statements that create an empty table from a query: in standard SQL, in Oracle and in SQL
   * Server.
   */
  private static final List<String> CREATE_AS_SELECT_FORMS =
      List.of(
          "CREATE TABLE %s AS (SELECT %s %s) WITH NO DATA",
          "CREATE TABLE %s AS SELECT %s %s", "SELECT %2$s INTO %1$s %3$s");

  private static final Set<String> CASCADING_RULES =
      Set.of(
          "" + DatabaseMetaData.importedKeyCascade,
          "" + DatabaseMetaData.importedKeySetNull,
          "" + DatabaseMetaData.importedKeySetDefault);

  static StorageException cascadeError(JdbcTable table, Seq<String> tables) {
    return new StorageException(
        "Replacing rows of %s would change other rows too, by a foreign key, a trigger or inheritance. The tables are %s."
            .formatted(table, tables.mkString(", ")));
  }

  /**
   * Tries to query the table. Databases have no common error code for a missing table, so after a
   * failure the driver's list of tables decides.
   */
  @Override
  public boolean exists(OpenJdbcConnection database) throws SQLException {
    try {
      database.query(selectNoRows(target()));
      return true;
    } catch (SQLException failure) {
      if (!Objects.toString(failure.getSQLState(), "42").matches("(42|S0).*")
          || findInMetadata(database).isDefined()) {
        throw failure;
      }
      return false;
    }
  }

  /** Returns the catalog, schema and name of the target, if the driver lists it. */
  private Option<Seq<String>> findInMetadata(OpenJdbcConnection database) throws SQLException {
    Seq<String> parts = table.name().parts();
    Connection connection = database.connection();
    String schema =
        parts.size() > 1
            ? parts.get(parts.size() - 2)
            : Objects.toString(connection.getSchema(), connection.getCatalog());
    return OpenJdbcConnection.rows(
            connection.getMetaData().getTables(null, null, parts.last(), null))
        .map(row -> row.take(3))
        .filter(row -> row.get(2).equalsIgnoreCase(parts.last()))
        .sortBy(row -> !row.get(2).equals(parts.last()))
        .find(
            row ->
                schema == null
                    || (row.get(1).isEmpty() ? row.get(0) : row.get(1)).equalsIgnoreCase(schema));
  }

  @Override
  public Seq<TargetColumn> targetColumns(OpenJdbcConnection database, WriteJob write)
      throws SQLException {
    StructField[] fields = table.rows(write.spark()).schema().fields();
    try (Statement statement = database.connection().createStatement();
        ResultSet noRows = statement.executeQuery(selectNoRows(target()))) {
      ResultSetMetaData columns = noRows.getMetaData();
      var targetColumns = new ArrayList<TargetColumn>();
      for (int i = 1; i <= fields.length; i++) {
        int type = columns.getColumnType(i);
        String name = columns.getColumnTypeName(i);
        targetColumns.add(
            type == Types.TIME
                    || type == Types.TIME_WITH_TIMEZONE
                    || name.equalsIgnoreCase("smalldatetime")
                ? TargetColumn.unwritable(fields[i - 1].name(), name)
                : TargetColumn.of(fields[i - 1], Option.none(), secondDigits(columns, i)));
      }
      return Vector.ofAll(targetColumns);
    }
  }

  /**
   * Also checks the column types of a new table. Spark chooses them, and on some databases its
   * choice would round the values.
   */
  @Override
  public Seq<UnstorableValues> unstorableValues(
      OpenJdbcConnection database, StagingTable staged, StagedColumn column) throws SQLException {
    try (Statement statement = database.connection().createStatement();
        ResultSet noRows =
            statement.executeQuery(
                "SELECT %s FROM %s WHERE 1 = 0".formatted(column.staged(), staged.sql()))) {
      ResultSetMetaData chosen = noRows.getMetaData();
      boolean isFloatingPoint =
          column.type().equals(DataTypes.DoubleType) || column.type().equals(DataTypes.FloatType);
      if (isFloatingPoint
          && column.targetColumn().isEmpty()
          && (chosen.getColumnType(1) == Types.NUMERIC
              || chosen.getColumnType(1) == Types.DECIMAL)) {
        throw new StorageException(
            "Spark would create %s in %s as %s, which rounds. Create the table with a floating-point column, and append to it."
                .formatted(column.field().name(), table, chosen.getColumnTypeName(1)));
      }
      return JdbcTimeLimits.of(column.type(), staged.jvmZone())
          .appendAll(
              Option.when(
                  table.isH2() && JdbcTimeLimits.isTime(column.type()),
                  () -> JdbcTimeLimits.inH2(column.type())))
          .appendAll(UnstorableValues.ofPrecision(secondDigits(chosen, 1), "the database"));
    }
  }

  /**
   * Returns the fractional digits of a second that a column keeps exactly. SQL Server's {@code
   * datetime} reports three, but counts in steps of 1/300 of a second.
   */
  private static int secondDigits(ResultSetMetaData columns, int column) throws SQLException {
    int type = columns.getColumnType(column);
    if (type != Types.TIMESTAMP && type != Types.TIMESTAMP_WITH_TIMEZONE) {
      return TargetColumn.MICROS;
    }
    int digits = columns.getScale(column);
    return digits == 3 && columns.getColumnTypeName(column).equalsIgnoreCase("datetime")
        ? 2
        : digits;
  }

  /**
   * Spark would hand a local time to the driver as an instant in UTC, which the driver renders in
   * the JVM's zone.
   */
  @Override
  public Column toStaged(Column value, DataType type, Supplier<ZoneId> jvmZone) {
    return type.equals(DataTypes.TimestampNTZType)
        ? TimeConversions.instant(TimeConversions.localMicros(value), jvmZone.get())
        : value;
  }

  @Override
  public String fromStaged(String column, DataType type) {
    return column;
  }

  @Override
  public void createStaging(OpenJdbcConnection database, StagingTable staged, Dataset<Row> rows)
      throws SQLException {
    if (!database.connection().getMetaData().supportsTransactions()) {
      throw new StorageException(
          table + " has no transactions, so a failed write could leave a part.");
    }
    if (staged.columns().forAll(column -> column.targetColumn().isEmpty())) {
      staged.createWithTypesOf(rows);
    } else {
      copyColumns(database, staged);
    }
  }

  /**
   * Creates the staging table with the target's own types and collations. The outer join removes
   * {@code NOT NULL} and {@code IDENTITY}.
   */
  private void copyColumns(OpenJdbcConnection database, StagingTable staged) throws SQLException {
    String columns =
        staged
            .columns()
            .map(column -> "b." + column.target() + " AS " + column.staged())
            .append("CAST(0 AS DECIMAL(19, 0)) AS " + staged.rowNumberColumn())
            .mkString(", ");
    String noRows = "FROM %1$s a LEFT JOIN %1$s b ON 1 = 0 WHERE 1 = 0".formatted(target());
    var failures = new ArrayList<SQLException>();
    for (String form : CREATE_AS_SELECT_FORMS) {
      try {
        database.execute(form.formatted(staged.sql(), columns, noRows));
        return;
      } catch (SQLException failure) {
        failures.add(failure);
      }
    }
    failures.stream().skip(1).forEach(failures.get(0)::addSuppressed);
    throw failures.get(0);
  }

  @Override
  public boolean createEmpty(OpenJdbcConnection database, WriteJob write) {
    table.create(write.spark(), write.rows().schema());
    return true;
  }

  @Override
  public void upsert(OpenJdbcConnection database, StagingTable staged, long count) {
    throw new IllegalStateException("The sink has refused an upsert into " + table);
  }

  @Override
  public void delete(OpenJdbcConnection database, SqlCondition condition, String seenAt)
      throws SQLException {
    useSerializableIsolation(database.connection());
    requireNoCascade(database);
    database.execute(
        "DELETE FROM %s WHERE %s".formatted(target(), condition.sql()), condition.values());
  }

  /**
   * Reads the whole table in a serializable transaction, which protects the rows that it has read
   * from other writers.
   */
  @Override
  public void excludeWriters(OpenJdbcConnection database) throws SQLException {
    useSerializableIsolation(database.connection());
    var unused = fingerprint(database);
  }

  private static void useSerializableIsolation(Connection connection) throws SQLException {
    if (connection.getTransactionIsolation() != Connection.TRANSACTION_SERIALIZABLE
        && connection
            .getMetaData()
            .supportsTransactionIsolationLevel(Connection.TRANSACTION_SERIALIZABLE)) {
      connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
    }
  }

  /**
   * Hashes the rows in this JVM as they arrive, without keeping them, because standard SQL has no
   * hash function.
   */
  @Override
  public String fingerprint(OpenJdbcConnection database) throws SQLException {
    long rows = 0;
    long sum = 0;
    try (Statement statement = database.connection().createStatement();
        ResultSet row = statement.executeQuery("SELECT * FROM " + target())) {
      for (int columns = row.getMetaData().getColumnCount(); row.next(); rows++) {
        var text = new StringBuilder();
        for (int column = 1; column <= columns; column++) {
          Object value =
              row.getMetaData().getColumnType(column) == Types.BLOB
                  ? Arrays.toString(row.getBytes(column))
                  : row.getString(column);
          text.append(value == null ? "\1" : value).append('\0');
        }
        sum += Long.parseUnsignedLong(Names.longDigest(text.toString()), 16);
      }
    }
    return rows + " " + sum;
  }

  /**
   * Appends a terminator to text, because SQL pads the shorter operand with spaces. Large objects
   * are cast to {@code VARCHAR}, since few databases can compare them.
   */
  @Override
  public String comparable(
      String column, StructField stored, ColumnType<?> declared, boolean isOrdered) {
    if (!declared.sparkType().equals(DataTypes.StringType)) {
      return column;
    }
    String declaredType = SchemaMapping.declaredType(stored);
    if (isOrdered) {
      throw new PipelineException(
          "%s orders text by rules of its own, so replaceWhere(...) can compare %s only for equality."
              .formatted(table, column));
    }
    String text =
        declaredType.startsWith("char(")
            ? "{fn RTRIM(" + column + ")}"
            : declaredType.startsWith("varchar(")
                ? column
                : "CAST(" + column + " AS VARCHAR(2000))";
    String terminated = "{fn CONCAT(" + text + ", '" + END_OF_TEXT + "')}";
    return declared.kind() == ColumnType.Kind.UUID ? "LOWER(" + terminated + ")" : terminated;
  }

  @Override
  public Object parameter(Object value) {
    if (value instanceof LocalDate day) {
      return Date.valueOf(day);
    }
    if (value instanceof LocalDateTime time) {
      return Timestamp.valueOf(time);
    }
    return value instanceof Instant instant
        ? Timestamp.from(instant)
        : value instanceof String text ? text + END_OF_TEXT : value;
  }

  /**
   * Throws if any row references the target through a foreign key that would change that row on a
   * delete.
   */
  void requireNoCascade(OpenJdbcConnection database) throws SQLException {
    Option<Seq<String>> listed = findInMetadata(database);
    if (listed.isEmpty()) {
      return;
    }
    Seq<String> name = listed.get();
    for (Seq<String> key :
        OpenJdbcConnection.rows(
            database
                .connection()
                .getMetaData()
                .getExportedKeys(orNull(name.get(0)), orNull(name.get(1)), name.get(2)))) {
      var referring =
          new TableName(
              Vector.of(key.get(5).isEmpty() ? key.get(4) : key.get(5), key.get(6)).remove(""));
      if (CASCADING_RULES.contains(key.get(10))
          && database.queryLong(
                  "SELECT COUNT(%s) FROM %s".formatted(table.sql(key.get(7)), table.sql(referring)))
              > 0) {
        throw cascadeError(table, Vector.of(table.name().toString(), referring.toString()));
      }
    }
  }

  @Override
  public long insert(OpenJdbcConnection database, String sql, long rows) throws SQLException {
    return database.execute(sql);
  }

  private static @Nullable String orNull(String part) {
    return part.isEmpty() ? null : part;
  }

  private static String selectNoRows(String table) {
    return "SELECT * FROM " + table + " WHERE 1 = 0";
  }
}
