package dev.starframe.internal.storage.jdbc;

import io.vavr.collection.Seq;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.sql.Connection;
import java.util.function.Consumer;

/**
 * Exports a PostgreSQL snapshot, so that several connections see the same state of the database.
 */
final class PostgresSnapshot {
  private PostgresSnapshot() {}

  /**
   * Exports a snapshot that lasts until the clean-up runs, and returns the statement with which
   * another connection joins it. Returns none if the URL lists several servers, if the server is a
   * standby, or if this JVM cannot reach it.
   */
  static Option<String> export(JdbcTable table, Consumer<AutoCloseable> cleanUp) {
    if (JdbcTable.urlWithoutOptions(table.url()).contains(",")) {
      return Option.none();
    }
    Option<String> userStatement = Option.of(table.properties().get("sessionInitStatement"));
    return Try.of(
            () -> {
              var database = new OpenJdbcConnection(table);
              cleanUp.accept(database);
              database.connection().setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
              database.connection().setAutoCommit(false);
              database.execute("SET LOCAL idle_in_transaction_session_timeout = 0");
              return database.query("SELECT pg_export_snapshot() WHERE NOT pg_is_in_recovery()");
            })
        .toOption()
        .flatMap(Seq::headOption)
        .map(
            id ->
                "BEGIN ISOLATION LEVEL REPEATABLE READ; SET TRANSACTION SNAPSHOT '%s'; %s"
                    .formatted(id.head(), userStatement.getOrElse("")));
  }
}
