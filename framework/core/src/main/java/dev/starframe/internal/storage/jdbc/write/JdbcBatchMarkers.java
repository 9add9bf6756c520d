package dev.starframe.internal.storage.jdbc.write;

import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.jdbc.DatabaseDialect;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.storage.jdbc.OpenJdbcConnection;
import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.SQLException;

/**
 * Records which micro-batch of a stream has been written, so that a retry does not write it twice.
 *
 * <p>The markers are in a table beside the target, with a row for each write of the latest
 * micro-batch. Each stream has its own table, so that two users never need privileges on the same
 * one.
 */
record JdbcBatchMarkers(JdbcTable target, String stream) {
  private JdbcTable table() {
    return new JdbcTable(
        target.url(),
        target.properties(),
        target.name().sibling("starframe_stream_" + Names.digest(stream)));
  }

  private String sql() {
    return target.sql(table().name());
  }

  /**
   * Returns the prefix that distinguishes this target's markers from those of the stream's other
   * targets.
   */
  private String prefix() {
    return Names.longDigest(target.name().parts().last()) + " ";
  }

  Seq<BatchMarker> all(OpenJdbcConnection database) throws SQLException {
    return DatabaseDialect.of(table()).exists(database) ? stored(database) : Vector.empty();
  }

  private Seq<BatchMarker> stored(OpenJdbcConnection database) throws SQLException {
    return database
        .query("SELECT mark FROM " + sql() + " WHERE mark LIKE ?", prefix() + "%")
        .flatMap(row -> BatchMarker.parse(row.head().substring(prefix().length())));
  }

  /**
   * Creates the marker table if it is missing, and tolerates another thread doing so concurrently.
   * It must be called outside a transaction.
   */
  void prepare(OpenJdbcConnection database) throws SQLException {
    try {
      if (!DatabaseDialect.of(table()).exists(database)) {
        database.execute(
            "CREATE TABLE "
                + sql()
                + " (mark VARCHAR(180) NOT NULL PRIMARY KEY)"
                + DatabaseDialect.of(target).tableOptions());
      }
    } catch (SQLException failure) {
      if (!DatabaseDialect.of(table()).exists(database)) {
        throw failure;
      }
    }
  }

  /**
   * Adds a marker, and deletes those that it supersedes. It must be called in the transaction that
   * stores the rows.
   */
  void add(OpenJdbcConnection database, BatchMarker marker) throws SQLException {
    for (BatchMarker old :
        stored(database).filter(other -> marker.supersedes(other) || marker.equals(other))) {
      database.execute("DELETE FROM " + sql() + " WHERE mark = ?", prefix() + old);
    }
    database.execute("INSERT INTO " + sql() + " (mark) VALUES (?)", prefix() + marker);
  }
}
