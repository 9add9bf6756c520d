package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import io.vavr.collection.Seq;
import java.sql.SQLException;

/**
 * Upserts the staged rows into a MySQL table, with an update and an insert. It holds a lock, so the
 * target needs no unique index. A row that would not change is not updated, and so fires no
 * trigger.
 */
record MySqlUpsert(MySqlDialect mySql, StagingTable staged) {
  void run(OpenJdbcConnection database, long count) throws SQLException {
    mySql.lock(database);
    if (columns(true)
        .exists(column -> column.targetColumn().flatMap(TargetColumn::cast).isDefined())) {
      requireDistinctKeys(database);
    }
    String joined = "%s t JOIN %s s ON %s".formatted(mySql.target(), staged.sql(), areSame(true));
    // Flags the keys that exist with an inner join, which can use the index of either table. An
    // outer join could not.
    database.execute("UPDATE %s SET s.%s = TRUE".formatted(joined, MySqlDialect.FOUND));
    if (!columns(false).isEmpty()) {
      requireNoCascade(database, joined);
      mySql.insert(
          database,
          "UPDATE %s SET %s WHERE NOT %s"
              .formatted(
                  joined,
                  columns(false)
                      .map(column -> "t." + column.target() + " = " + value(column))
                      .mkString(", "),
                  areSame(false)),
          count);
    }
    mySql.insert(
        database,
        "INSERT INTO %s (%s) SELECT %s FROM %s s WHERE s.%s IS NULL"
            .formatted(
                mySql.target(),
                staged.columns().map(StagedColumn::target).mkString(", "),
                staged.columns().map(this::value).mkString(", "),
                staged.sql(),
                MySqlDialect.FOUND),
        count);
    long missing =
        count
            - database.queryLong(
                "SELECT COUNT(DISTINCT s.%s) FROM %s".formatted(staged.rowNumberColumn(), joined));
    if (missing != 0) {
      throw new StorageException(
          "%s would lack the keys of %s of the new rows. A trigger or the column's type changes them."
              .formatted(mySql.table(), missing));
    }
  }

  /**
   * Checks that the keys are still distinct after their cast, since a UUID or an IP address has
   * several spellings.
   */
  private void requireDistinctKeys(OpenJdbcConnection database) throws SQLException {
    String key =
        columns(true)
            .map(
                column ->
                    column.targetColumn().flatMap(TargetColumn::cast).isDefined()
                        ? value(column)
                        : "s." + column.staged())
            .mkString(", ");
    if (!database
        .query(
            "SELECT 1 FROM %s s GROUP BY %s HAVING COUNT(*) > 1 LIMIT 1"
                .formatted(staged.sql(), key))
        .isEmpty()) {
      throw new StorageException(
          "%s takes two of the new keys for one, since they are spellings of one value. Remove one."
              .formatted(mySql.table()));
    }
  }

  private void requireNoCascade(OpenJdbcConnection database, String joined) throws SQLException {
    for (MySqlForeignKey key :
        MySqlForeignKey.referringTo(mySql.table(), database)
            .filter(MySqlForeignKey::cascadesOnUpdate)) {
      Seq<StagedColumn> referred =
          columns(false).filter(column -> key.referred().contains(column.target()));
      if (!referred.isEmpty()) {
        key.requireNoReferenceToUpdated(
            database,
            "SELECT %s FROM %s WHERE NOT %s"
                .formatted(
                    key.referred().map(column -> "t." + column).mkString(", "),
                    joined,
                    areSame(referred)));
      }
    }
  }

  private Seq<StagedColumn> columns(boolean ofKey) {
    return staged.columns().filter(column -> column.field().isKey() == ofKey);
  }

  private String areSame(boolean ofKey) {
    return areSame(columns(ofKey));
  }

  private String areSame(Seq<StagedColumn> columns) {
    return columns
        .map(column -> mySql.isSame(column, "t." + column.target(), "s." + column.staged()))
        .mkString("(", " AND ", ")");
  }

  private String value(StagedColumn column) {
    return column.value(mySql, "s." + column.staged());
  }
}
