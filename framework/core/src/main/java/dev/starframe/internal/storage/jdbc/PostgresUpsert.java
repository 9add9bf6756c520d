package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.SQLException;
import java.util.function.Function;

/**
 * Upserts the staged rows into a PostgreSQL table, with an update and an insert. It holds a lock,
 * so the target needs no unique index. A row that would not change is not updated, and so fires no
 * trigger.
 */
record PostgresUpsert(PostgresDialect postgres, Seq<StagedColumn> columns, String staged) {
  void run(OpenJdbcConnection database, long count) throws SQLException {
    var unused = postgres.lock(database);
    if (database.queryLong(
            "SELECT count(*) FROM (SELECT DISTINCT %s FROM %s) keys"
                .formatted(list(key(), this::newValue), rows()))
        != count) {
      throw new StorageException(
          "%s takes two of the new keys for one, as it does for text that differs only in case or padding. Remove one."
              .formatted(postgres.table()));
    }
    update(database);
    String missing =
        "FROM %s WHERE NOT EXISTS (SELECT 1 FROM %s t WHERE %s)"
            .formatted(rows(), postgres.target(), keysMatch());
    Seq<Integer> all = Vector.range(0, columns.size());
    // The insert is skipped if it has no rows, because an identity column would reject it even
    // then.
    if (database.queryLong("SELECT count(*) " + missing) > 0) {
      database.execute(
          "INSERT INTO %s (%s) SELECT %s %s"
              .formatted(
                  postgres.target(), list(all, this::name), list(all, this::newValue), missing));
      requireNoneMissing(database.queryLong("SELECT count(*) " + missing));
    }
    postgres.finishDelete(database);
  }

  private void update(OpenJdbcConnection database) throws SQLException {
    Seq<Integer> nonKey = Vector.range(0, columns.size()).removeAll(key());
    if (nonKey.isEmpty()) {
      return;
    }
    // The rows are compared as text, since the json type has no equality operator.
    String differs =
        "%s AND CAST(ROW(%s) AS text) <> CAST(ROW(%s) AS text)"
            .formatted(keysMatch(), list(nonKey, this::stored), list(nonKey, this::newValue));
    long expected =
        database.queryLong(
            "SELECT count(*) FROM %s t, %s WHERE %s".formatted(postgres.target(), rows(), differs));
    long updated =
        postgres.executeWithoutCascade(
            database,
            "UPDATE %s t SET %s FROM %s WHERE %s"
                .formatted(
                    postgres.target(),
                    list(nonKey, i -> name(i) + " = " + newValue(i)),
                    rows(),
                    differs));
    requireNoneMissing(expected - updated);
  }

  private void requireNoneMissing(long missingRows) {
    if (missingRows != 0) {
      throw new StorageException(
          "%s would lack %s of the new rows. A trigger or a rule leaves them out, or their key is stored in another spelling."
              .formatted(postgres.table(), missingRows));
    }
  }

  private String keysMatch() {
    return key().map(i -> keyMatches(columns.get(i), stored(i), newValue(i))).mkString(" AND ");
  }

  /**
   * Compares one part of the key. A null-safe comparison cannot use an index, so only an optional
   * column gets one. A UUID that is stored as text may be in upper case.
   */
  static String keyMatches(StagedColumn column, String stored, String value) {
    boolean isUuidAsText =
        column.field().type().kind() == ColumnType.Kind.UUID
            && !column.targetColumn().flatMap(TargetColumn::cast).contains("uuid");
    return (isUuidAsText ? "lower(" + stored + ")" : stored)
        + (column.field().isOptional() ? " IS NOT DISTINCT FROM " : " = ")
        + value;
  }

  private Seq<Integer> key() {
    return Vector.range(0, columns.size()).filter(i -> columns.get(i).field().isKey());
  }

  private String rows() {
    return "(SELECT %s FROM %s s) n"
        .formatted(
            columns
                .zipWithIndex((column, i) -> column.value(postgres) + " AS v" + i)
                .mkString(", "),
            staged);
  }

  private String name(int field) {
    return columns.get(field).target();
  }

  private String stored(int field) {
    return "t." + name(field);
  }

  private String newValue(int field) {
    return "n.v" + field;
  }

  private static String list(Seq<Integer> positions, Function<Integer, String> sql) {
    return positions.map(sql).mkString(", ");
  }
}
