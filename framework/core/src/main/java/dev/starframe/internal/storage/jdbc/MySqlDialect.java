package dev.starframe.internal.storage.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.MySqlColumn;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * The dialect for MySQL and MariaDB.
 *
 * <p>A task's connection has the user's SQL mode, time zone and character set, under which the
 * server may silently alter a value. So values are staged in forms that none of these settings
 * affect, and a single connection in strict mode converts them.
 */
record MySqlDialect(JdbcTable table) implements DatabaseDialect {
  /**
   * The column of the staging table in which an upsert flags the rows whose key is already in the
   * target.
   */
  static final String FOUND = "starframe_found";

  private static final int INDEXED_BYTES = 150;
  private static final int MAX_INDEX_COLUMNS = 16;
  private static final Pattern SHORT_TEXT = Pattern.compile("(?:var)?char\\((\\d)\\)");
  private static final long A_YEAR_IN_SECONDS = 365L * 24 * 60 * 60;

  /** The codes of the warnings that a value was truncated or replaced. */
  private static final Set<String> VALUE_CHANGED_WARNINGS =
      Set.of("1264", "1265", "1292", "1300", "1366", "1406");

  /**
   * Turns on strict mode. It preserves {@code NO_BACKSLASH_ESCAPES}, because the driver has already
   * noted that setting.
   */
  private static final String STRICT_SESSION =
      """
      SET sql_safe_updates = 0, sql_mode = CONCAT(
        'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO,NO_ENGINE_SUBSTITUTION',
        IF(@@sql_mode LIKE '%NO_BACKSLASH_ESCAPES%', ',NO_BACKSLASH_ESCAPES', ''))
      """;

  @Override
  public boolean exists(OpenJdbcConnection database) throws SQLException {
    return !storageEngine(database).isEmpty();
  }

  /**
   * Returns a row with the target's storage engine and whether it supports transactions. Both are
   * empty for a view, and there is no row if the table does not exist.
   */
  private Seq<Seq<String>> storageEngine(OpenJdbcConnection database) throws SQLException {
    return database.query(
        "SELECT engine, (SELECT transactions FROM information_schema.engines e WHERE e.engine ="
            + " t.engine) FROM information_schema.tables t WHERE "
            + MySqlColumn.catalogFilter(table.name()));
  }

  private Seq<MySqlColumn> columns(OpenJdbcConnection database) throws SQLException {
    return MySqlColumn.fromCatalogRows(database.query(MySqlColumn.query(table.name())));
  }

  @Override
  public Seq<TargetColumn> targetColumns(OpenJdbcConnection database, WriteJob write)
      throws SQLException {
    Seq<String> engine = storageEngine(database).head();
    if (engine.head().isEmpty()) {
      throw new StorageException(table + " is a view. Write to the table behind it.");
    }
    if (!engine.last().equals("YES")) {
      throw new StorageException(
          "%s is stored by %s, which has no transactions, so a failed write could leave a part. Change it with ALTER TABLE ... ENGINE = InnoDB."
              .formatted(table, engine.head()));
    }
    return slots(database, write, columns(database));
  }

  @Override
  public Option<Seq<TargetColumn>> columnsOfNewTable(OpenJdbcConnection database, WriteJob write)
      throws SQLException {
    return Option.of(slots(database, write, newColumns(write)));
  }

  @Override
  public String typeOfAddedColumn(Tag<?> tag, Field<?, ?> field) {
    return MySqlColumn.forField(field, tag).definition();
  }

  private static Seq<MySqlColumn> newColumns(WriteJob write) {
    return write.fields().map(field -> MySqlColumn.forField(field, write.tag()));
  }

  private static Seq<TargetColumn> slots(
      OpenJdbcConnection database, WriteJob write, Seq<MySqlColumn> columns) throws SQLException {
    // Since MariaDB 11.5, timestamps are unsigned and so reach beyond 2038.
    boolean areUnsigned =
        database.queryLong(
                "SELECT FROM_UNIXTIME(2147483648) IS NOT NULL AND VERSION() LIKE '%MariaDB%'")
            == 1;
    long lastSecond = areUnsigned ? (1L << Integer.SIZE) - 1 : Integer.MAX_VALUE;
    return columns.map(
        column ->
            column.toTargetColumn(
                SchemaMapping.field(write.tag(), column.name()).map(Field::type), lastSecond));
  }

  /**
   * Makes the row number the primary key. That rejects the rows of a task that runs twice, and some
   * servers require a primary key anyway.
   */
  @Override
  public void createStaging(OpenJdbcConnection database, StagingTable staged, Dataset<Row> rows)
      throws SQLException {
    Seq<String> key =
        staged
            .columns()
            .filter(column -> column.field().isKey())
            .take(MAX_INDEX_COLUMNS)
            .map(
                column ->
                    column.staged()
                        + (stagedType(column).equals("longblob") ? "(" + INDEXED_BYTES + ")" : ""));
    database.execute(
        staged
            .columns()
            .map(column -> column.staged() + " " + stagedType(column))
            .append(staged.rowNumberColumn() + " bigint PRIMARY KEY")
            .append(FOUND + " boolean")
            .appendAll(Option.when(!key.isEmpty(), key.mkString("INDEX (", ", ", ")")))
            .mkString("CREATE TABLE " + staged.sql() + " (", ", ", ")" + tableOptions()));
  }

  private static String stagedType(StagedColumn column) {
    DataType type = column.type();
    // Short text is not staged as a blob. Each blob takes 40 bytes of a row, so 200 of them exceed
    // InnoDB's row size.
    Matcher shortText =
        SHORT_TEXT.matcher(
            column
                .targetColumn()
                .map(targetColumn -> SchemaMapping.declaredType(targetColumn.field()))
                .getOrElse(""));
    if (shortText.matches()) {
      return "varbinary(" + 4 * Integer.parseInt(shortText.group(1)) + ")";
    }
    return switch (type.typeName()) {
      case "boolean", "byte", "short", "integer", "long" -> "bigint";
      case "float", "double" -> "double";
      case "string", "binary" -> "longblob";
      case "timestamp" -> "decimal(16, 6)";
      case "timestamp_ntz" -> "datetime(6)";
      default -> type.simpleString();
    };
  }

  @Override
  public Seq<UnstorableValues> unstorableValues(
      OpenJdbcConnection database, StagingTable staged, StagedColumn column) {
    return Vector.empty();
  }

  /**
   * Stages a string as its bytes, an instant as seconds since 1970, and dates and local times as
   * text.
   */
  @Override
  public Column toStaged(Column value, DataType type, Supplier<ZoneId> jvmZone) {
    return switch (type.typeName()) {
      case "boolean", "byte", "short" -> value.cast(DataTypes.IntegerType);
      case "float" -> value.cast(DataTypes.DoubleType);
      case "string" -> value.cast(DataTypes.BinaryType);
      case "timestamp" ->
          functions
              .unix_micros(value)
              .cast(DataTypes.createDecimalType(19, 0))
              .multiply(new BigDecimal("0.000001"));
      case "date", "timestamp_ntz" -> value.cast(DataTypes.StringType);
      default -> value;
    };
  }

  @Override
  public String fromStaged(String column, DataType type) {
    return switch (type.typeName()) {
      case "string" -> "CONVERT(" + column + " USING utf8mb4)";
      case "timestamp" -> "FROM_UNIXTIME(" + column + ")";
      default -> column;
    };
  }

  /**
   * If the server requires a primary key, adds an invisible one, which {@code SELECT *} does not
   * return.
   */
  @Override
  public boolean createEmpty(OpenJdbcConnection database, WriteJob write) throws SQLException {
    boolean needsKey =
        database
            .query(
                "SHOW VARIABLES WHERE variable_name IN ('sql_require_primary_key',"
                    + " 'innodb_force_primary_key')")
            .exists(setting -> setting.last().equals("ON"));
    database.execute(
        newColumns(write)
            .map(column -> table.sql(column.name()) + " " + column.definition())
            .appendAll(
                Option.when(needsKey, "starframe_id bigint AUTO_INCREMENT INVISIBLE PRIMARY KEY"))
            .mkString("CREATE TABLE " + target() + " (", ", ", ")" + tableOptions()));
    return true;
  }

  @Override
  public String tableOptions() {
    return " ENGINE = InnoDB";
  }

  /**
   * Uses {@code REPEATABLE READ}, at which a statement also locks the gaps between the rows that it
   * reads. The session keeps its time zone, since defaults and triggers use it. It switches to UTC
   * only if a staged instant is ambiguous in that zone.
   */
  @Override
  public void begin(OpenJdbcConnection database, StagingTable staged) throws SQLException {
    database.connection().setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
    database.execute(STRICT_SESSION);
    // With the statistics from when the staging table was empty, MySQL would scan the target for
    // each staged row.
    database.query("ANALYZE TABLE " + staged.sql());
    for (StagedColumn column :
        staged.columns().filter(it -> it.type().equals(DataTypes.TimestampType))) {
      String ambiguous =
          "SELECT 1 FROM %s WHERE NOT UNIX_TIMESTAMP(FROM_UNIXTIME(%s)) <=> %2$s LIMIT 1"
              .formatted(staged.sql(), column.staged());
      if (!database.query(ambiguous).isEmpty()) {
        database.execute("SET time_zone = '+00:00'");
      }
    }
  }

  /**
   * Takes a named lock that serializes Starframe's writers to this table. With row locks alone,
   * they could deadlock.
   */
  void lock(OpenJdbcConnection database) throws SQLException {
    String name =
        "SHA2(LOWER(CONCAT('starframe ', %s, '.', %s)), 224)"
            .formatted(
                "CAST(" + MySqlColumn.schemaOf(table.name()) + " AS BINARY)",
                MySqlColumn.literal(table.name().parts().last().toLowerCase(Locale.ROOT)));
    if (!database
        .query("SELECT GET_LOCK(%s, %s)".formatted(name, A_YEAR_IN_SECONDS))
        .head()
        .head()
        .equals("1")) {
      throw new SQLException("the wait for another writer was ended");
    }
  }

  /** Scans the table itself instead of an index, which locks all rows and the gaps between them. */
  @Override
  public void excludeWriters(OpenJdbcConnection database) throws SQLException {
    lock(database);
    database.query("SELECT COUNT(*) FROM " + target() + " USE INDEX () LOCK IN SHARE MODE");
  }

  @Override
  public void delete(OpenJdbcConnection database, SqlCondition condition, String seenAt)
      throws SQLException {
    lock(database);
    for (MySqlForeignKey key :
        MySqlForeignKey.referringTo(table, database).filter(MySqlForeignKey::cascadesOnDelete)) {
      key.requireNoReferenceToDeleted(database, condition);
    }
    database.execute(
        "DELETE FROM %s WHERE %s".formatted(target(), condition.sql()), condition.values());
  }

  @Override
  public String fingerprint(OpenJdbcConnection database) throws SQLException {
    String row =
        columns(database)
            .map(
                column -> {
                  String value =
                      "CAST(%s AS BINARY)"
                          .formatted(
                              column.selectExpression(
                                  table.sql(column.name()), DataTypes.NullType));
                  return "COALESCE(%s, '-')"
                      .formatted(
                          column.sparkType(Option.none()).typeName().matches("string|binary")
                              ? "SHA2(" + value + ", 224)"
                              : value);
                })
            .mkString("CONCAT_WS(',', ", ", ", ")");
    return database
        .query(
            "SELECT COUNT(*), SUM(CAST(CONV(LEFT(SHA2(%s, 224), 15), 16, 10) AS UNSIGNED)) FROM %s"
                .formatted(row, target()))
        .mkString();
  }

  @Override
  public String comparable(
      String column, StructField stored, ColumnType<?> declared, boolean isOrdered) {
    return exact(column, declared);
  }

  /**
   * Returns the SQL that converts a stored value to its staged form, in which no collation or time
   * zone can make different values equal.
   */
  private static String exact(String column, ColumnType<?> declared) {
    String text = "CONVERT(" + column + " USING utf8mb4)";
    return switch (declared.sparkType().typeName()) {
      case "string" ->
          "CAST("
              + (declared.kind() == ColumnType.Kind.UUID ? "LOWER(" + text + ")" : text)
              + " AS BINARY)";
      case "boolean" -> "(" + column + " <> 0)";
      case "timestamp" -> "UNIX_TIMESTAMP(" + column + ")";
      default -> column;
    };
  }

  @Override
  public Object parameter(Object value) {
    // MariaDB accepts a comparison with such a date without an error, but matches no row.
    if (value instanceof Temporal time
        && time.isSupported(ChronoField.YEAR)
        && (time.get(ChronoField.YEAR) < 1 || time.get(ChronoField.YEAR) > MySqlColumn.LAST_YEAR)) {
      throw new PipelineException(
          "replaceWhere(...) compares with a date outside the years 1 to 9999, which %s does not have. Leave that bound out."
              .formatted(table));
    }
    if (value instanceof Instant instant) {
      return BigDecimal.valueOf(instant.getEpochSecond())
          .add(BigDecimal.valueOf(instant.getNano(), 9));
    }
    if (value instanceof String text) {
      return text.getBytes(UTF_8);
    }
    return value instanceof Temporal ? value.toString() : value;
  }

  /**
   * For text, adds a second comparison in the column's own collation. It is looser than the exact
   * one, but lets the server use the target's index.
   */
  @Override
  public String isSame(StagedColumn column, String stored, String staged) {
    ColumnType<?> type = column.field().type();
    if (column.targetColumn().flatMap(TargetColumn::cast).isDefined()) {
      return "(%s <=> %s)".formatted(stored, column.value(this, staged));
    }
    boolean isPadded =
        column.targetColumn().exists(targetColumn -> SchemaMapping.isPadded(targetColumn.field()));
    return "(%s <=> %s%s)"
        .formatted(
            exact(stored, type),
            isPadded ? "RTRIM(" + staged + ")" : staged,
            column
                .targetColumn()
                .flatMap(TargetColumn::collation)
                .filter(
                    collation -> type.kind() != ColumnType.Kind.UUID || collation.endsWith("_ci"))
                .map(
                    collation ->
                        " AND %s <=> CONVERT(%s USING %s) COLLATE %s"
                            .formatted(
                                stored,
                                fromStaged(staged, column.type()),
                                collation.replaceFirst("_.*", ""),
                                collation))
                .getOrElse(""));
  }

  /**
   * Also fails on a warning, because strict mode still truncates some values with only a note, such
   * as the trailing spaces of a text.
   */
  @Override
  public long insert(OpenJdbcConnection database, String sql, long rows) throws SQLException {
    long changed = database.execute(sql);
    Option<Seq<String>> warning =
        database.query("SHOW WARNINGS").find(it -> VALUE_CHANGED_WARNINGS.contains(it.get(1)));
    if (warning.isDefined()) {
      throw new SQLException(warning.get().last());
    }
    return changed;
  }

  @Override
  public void upsert(OpenJdbcConnection database, StagingTable staged, long count)
      throws SQLException {
    new MySqlUpsert(this, staged).run(database, count);
  }
}
