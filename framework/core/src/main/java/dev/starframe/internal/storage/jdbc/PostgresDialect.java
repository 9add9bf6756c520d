package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.JdbcTimeLimits;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.internal.storage.text.value.ValueFormatter;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * The dialect for PostgreSQL. Timestamps are staged as text, so that no JVM's time zone can shift
 * them.
 */
record PostgresDialect(JdbcTable table) implements DatabaseDialect {
  private static final String ATTEMPT_COLUMN = "starframe_task";

  /**
   * Returns a row for each table that this transaction has changed: its name, the number of updated
   * and deleted rows, the number of inserted rows, and whether it is an inheritance child to which
   * no trigger or rule routes inserts.
   */
  private static final String CHANGES =
      """
      SELECT CAST(CAST(relid AS regclass) AS text), n_tup_upd + n_tup_del, n_tup_ins,
        relid <> to_regclass(?) AND EXISTS (SELECT 1 FROM pg_inherits JOIN pg_class c ON c.oid = inhrelid
          WHERE inhrelid = relid AND NOT c.relispartition
            AND NOT EXISTS (SELECT 1 FROM pg_trigger WHERE tgrelid = inhparent AND tgtype & 7 = 7)
            AND NOT EXISTS (SELECT 1 FROM pg_rewrite WHERE ev_class = inhparent AND ev_type = '3'))
      FROM pg_stat_xact_user_tables WHERE n_tup_upd + n_tup_del + n_tup_ins > 0
      """;

  /**
   * Finds the tables that this transaction has truncated. The statistics do not count a truncation,
   * but its exclusive lock shows it.
   */
  private static final String TRUNCATED =
      """
      SELECT CAST(CAST(relation AS regclass) AS text) FROM pg_locks JOIN pg_class c ON c.oid = relation
      WHERE pid = pg_backend_pid() AND mode = 'AccessExclusiveLock' AND relkind = 'r' AND relpersistence <> 't'
      """;

  @Override
  public boolean exists(OpenJdbcConnection database) throws SQLException {
    return !database.query("SELECT to_regclass(?)", target()).head().head().isEmpty();
  }

  @Override
  public Seq<TargetColumn> targetColumns(OpenJdbcConnection database, WriteJob write)
      throws SQLException {
    return PostgresTypes.targetColumns(database, target(), write);
  }

  @Override
  public Seq<UnstorableValues> unstorableValues(
      OpenJdbcConnection database, StagingTable staged, StagedColumn column) {
    return column.type() instanceof ArrayType
        ? JdbcTimeLimits.of(column.type(), staged.jvmZone())
        : Vector.of(JdbcTimeLimits.DATES);
  }

  @Override
  public String typeOfAddedColumn(Tag<?> tag, Field<?, ?> field) {
    return sqlType(field.type(), field);
  }

  private String sqlType(ColumnType<?> type, Field<?, ?> field) {
    return switch (type.kind()) {
      case TEXT, CHAR, ENUM, UUID -> "text";
      case BYTE -> "smallint";
      case FLOAT -> "real";
      case DOUBLE -> "double precision";
      case BYTES -> "bytea";
      case INSTANT -> "timestamptz";
      case DATE_TIME -> "timestamp";
      case LIST -> sqlType(type.parts().get(0).type(), field) + "[]";
      case MAP, RECORD ->
          throw new StorageException(
              "%s cannot get the column %s, because PostgreSQL has no type for a map or a nested record."
                  .formatted(table, field.name()));
      default -> type.sparkType().sql();
    };
  }

  @Override
  public Column toStaged(Column value, DataType type, Supplier<ZoneId> jvmZone) {
    if (type.equals(DataTypes.TimestampType)) {
      return ValueFormatter.of(value, ColumnType.INSTANT);
    }
    return type.equals(DataTypes.TimestampNTZType)
        ? ValueFormatter.of(value, ColumnType.DATE_TIME)
        : value;
  }

  @Override
  public String fromStaged(String column, DataType type) {
    if (type.equals(DataTypes.TimestampType)) {
      return "CAST(" + column + " AS timestamptz)";
    }
    return type.equals(DataTypes.TimestampNTZType) ? "CAST(" + column + " AS timestamp)" : column;
  }

  /**
   * Adds a column with the transaction ID, which identifies a task attempt because each attempt is
   * one transaction. The replica identity is needed to delete from a table that is published for
   * logical replication.
   */
  @Override
  public void createStaging(OpenJdbcConnection database, StagingTable staged, Dataset<Row> rows)
      throws SQLException {
    staged.createFor(rows);
    database.execute(
        "ALTER TABLE %s ADD %s bigint DEFAULT txid_current(), REPLICA IDENTITY FULL"
            .formatted(staged.sql(), ATTEMPT_COLUMN));
  }

  /**
   * Keeps the earliest attempt of each task. All attempts of a task start with the same row number.
   */
  @Override
  public String deduplicatedRows(StagingTable staged) {
    return "(SELECT * FROM %1$s WHERE %2$s IN (SELECT min(%2$s) FROM (SELECT %2$s, min(%3$s) AS start FROM %1$s GROUP BY %2$s) attempts GROUP BY start))"
        .formatted(staged.sql(), ATTEMPT_COLUMN, staged.rowNumberColumn());
  }

  @Override
  public String historyPosition(OpenJdbcConnection database) throws SQLException {
    return Long.toString(database.queryLong("SELECT txid_current() % 4294967296"));
  }

  @Override
  public boolean createEmpty(OpenJdbcConnection database, WriteJob write) {
    return false;
  }

  /**
   * Uses {@code READ COMMITTED}. At a stricter level, a statement would not see what was committed
   * while it waited for its lock.
   */
  @Override
  public void begin(OpenJdbcConnection database, StagingTable staged) throws SQLException {
    database.connection().setTransactionIsolation(Connection.TRANSACTION_READ_COMMITTED);
  }

  @Override
  public void upsert(OpenJdbcConnection database, StagingTable staged, long count)
      throws SQLException {
    new PostgresUpsert(this, staged.columns(), deduplicatedRows(staged)).run(database, count);
  }

  @Override
  public String hasSameKey(StagedColumn column, String stored, String staged) {
    return PostgresUpsert.keyMatches(column, stored, column.value(this, staged));
  }

  @Override
  public void delete(OpenJdbcConnection database, SqlCondition condition, String seenAt)
      throws SQLException {
    boolean isReadableTable = lock(database);
    String any = "SELECT 1 FROM %s WHERE %s".formatted(target(), condition.sql());
    if (isReadableTable
        && !database
            .query(
                any + " AND age(xmin) BETWEEN 0 AND age(CAST('" + seenAt + "' AS xid)) LIMIT 1",
                condition.values())
            .isEmpty()) {
      throw StorageErrors.concurrentWrite(table);
    }
    executeWithoutCascade(
        database,
        "DELETE FROM %s WHERE %s".formatted(target(), condition.sql()),
        condition.values());
    if (isReadableTable && !database.query(any + " LIMIT 1", condition.values()).isEmpty()) {
      throw new StorageException(
          "A trigger or a rule of " + table + " keeps rows that were to be replaced.");
    }
  }

  /**
   * Always takes an advisory lock, and locks the table too if the user may. A user with only the
   * insert privilege may not, but the advisory lock still makes such writes exclude each other.
   */
  @Override
  public void excludeWriters(OpenJdbcConnection database) throws SQLException {
    Seq<String> facts =
        database
            .query(
                "SELECT relkind, has_table_privilege(oid, 'UPDATE, DELETE, TRUNCATE'),"
                    + " pg_advisory_xact_lock(CAST(oid AS bigint)) FROM pg_class WHERE oid ="
                    + " to_regclass(?)",
                target())
            .head();
    if ("rpv".contains(facts.get(0)) && facts.get(1).startsWith("t")) {
      database.execute("LOCK TABLE " + target() + " IN SHARE ROW EXCLUSIVE MODE");
    }
  }

  @Override
  public boolean isReadByView(OpenJdbcConnection database, JdbcTable view) throws SQLException {
    String sql =
        """
        WITH RECURSIVE behind(id) AS (SELECT CAST(to_regclass(?) AS oid) UNION
          SELECT refobjid FROM behind JOIN pg_rewrite r ON ev_class = id AND ev_type = '1' JOIN pg_depend ON objid = r.oid
          WHERE classid = to_regclass('pg_rewrite') AND refclassid = to_regclass('pg_class'))
        SELECT 1 FROM behind WHERE id = to_regclass(?)
        """;
    return !database.query(sql, view.sql(view.name()), target()).isEmpty();
  }

  @Override
  public String fingerprint(OpenJdbcConnection database) throws SQLException {
    return database
        .query(
            "SELECT count(*), sum(hashtextextended(CAST(ROW(t.*) AS text), 0)) FROM "
                + target()
                + " t")
        .mkString();
  }

  @Override
  public String comparable(
      String column, StructField stored, ColumnType<?> declared, boolean isOrdered) {
    if (!declared.sparkType().equals(DataTypes.StringType)) {
      return column;
    }
    String text = "CAST(" + column + " AS text) COLLATE \"C\"";
    return declared.kind() == ColumnType.Kind.UUID ? "LOWER(" + text + ")" : text;
  }

  @Override
  public Object parameter(Object value) {
    return value instanceof Instant instant ? instant.atOffset(ZoneOffset.UTC) : value;
  }

  /** Locks out other writers, and returns whether the target is a table that the user may read. */
  boolean lock(OpenJdbcConnection database) throws SQLException {
    Seq<String> facts =
        database
            .query(
                "SELECT relkind, has_table_privilege(oid, 'SELECT'),"
                    + " current_setting('track_counts') FROM pg_class WHERE oid = to_regclass(?)",
                target())
            .head();
    if ("rpv".contains(facts.get(0))) {
      database.execute("LOCK TABLE " + target() + " IN SHARE ROW EXCLUSIVE MODE");
    }
    if (!facts.get(2).equals("on")) {
      new StandardSqlDialect(table).requireNoCascade(database);
    }
    return "rp".contains(facts.get(0)) && facts.get(1).startsWith("t");
  }

  /** Runs the deferred triggers now. During the commit, their effects could not be checked. */
  @Override
  public void finishDelete(OpenJdbcConnection database) throws SQLException {
    executeWithoutCascade(database, "SET CONSTRAINTS ALL IMMEDIATE");
  }

  /**
   * Runs a statement, and returns the number of rows that it reports. Throws if it also updates or
   * deletes other rows, through a foreign key, a trigger or inheritance.
   */
  long executeWithoutCascade(OpenJdbcConnection database, String sql, Object... parameters)
      throws SQLException {
    Seq<Seq<String>> before = database.query(CHANGES, target());
    long reported = Math.max(0, database.execute(sql, parameters));
    Seq<Seq<String>> after = database.query(CHANGES, target());
    Seq<Seq<String>> changed =
        after.filter(
            it ->
                total(Vector.of(it), 1)
                    > total(before.filter(old -> old.head().equals(it.head())), 1));
    Seq<Seq<String>> truncated = database.query(TRUNCATED);
    if (total(after, 1) - total(before, 1) > reported
        || changed.exists(it -> it.get(3).startsWith("t"))
        || !truncated.isEmpty()) {
      throw StandardSqlDialect.cascadeError(
          table, changed.appendAll(truncated).map(Seq::head).sorted());
    }
    return reported;
  }

  /** Also counts the rows that a trigger inserts into another table instead of the target. */
  @Override
  public long insert(OpenJdbcConnection database, String sql, long rows) throws SQLException {
    long before = total(database.query(CHANGES, target()), 2);
    long inserted = database.execute(sql);
    String mayRoute =
        "SELECT 1 FROM pg_class WHERE oid = to_regclass(?) AND (relhassubclass OR relkind = 'v')";
    return inserted < rows && !database.query(mayRoute, target()).isEmpty()
        ? Math.min(rows, total(database.query(CHANGES, target()), 2) - before)
        : inserted;
  }

  private static long total(Seq<Seq<String>> changes, int column) {
    return changes.map(it -> Long.parseLong(it.get(column))).sum().longValue();
  }
}
