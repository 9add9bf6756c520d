package dev.starframe.internal.storage.jdbc;

import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.ArrayList;
import java.util.Objects;

/** A JDBC connection with helpers for running SQL. Closing it rolls back any open transaction. */
public final class OpenJdbcConnection implements AutoCloseable {
  private final Connection connection;

  public OpenJdbcConnection(JdbcTable table) throws SQLException {
    this.connection = table.connect();
  }

  public Connection connection() {
    return connection;
  }

  /** Executes a statement, and returns the number of rows that it changed. */
  public long execute(String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = prepare(sql, parameters)) {
      statement.execute();
      try {
        return statement.getLargeUpdateCount();
      } catch (UnsupportedOperationException | SQLFeatureNotSupportedException olderDriver) {
        return statement.getUpdateCount();
      }
    }
  }

  /** Executes a query, and returns its rows as text. Null becomes the empty string. */
  public Seq<Seq<String>> query(String sql, Object... parameters) throws SQLException {
    try (PreparedStatement statement = prepare(sql, parameters)) {
      return rows(statement.executeQuery());
    }
  }

  /** If setting a parameter fails, the statement stays open until the connection is closed. */
  private PreparedStatement prepare(String sql, Object... parameters) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    for (int i = 0; i < parameters.length; i++) {
      statement.setObject(i + 1, parameters[i]);
    }
    return statement;
  }

  public long queryLong(String sql) throws SQLException {
    return Long.parseLong(query(sql).head().head());
  }

  static Seq<Seq<String>> rows(ResultSet resultSet) throws SQLException {
    try (resultSet) {
      var rows = new ArrayList<Seq<String>>();
      while (resultSet.next()) {
        var cells = new ArrayList<String>();
        for (int column = 1; column <= resultSet.getMetaData().getColumnCount(); column++) {
          cells.add(Objects.toString(resultSet.getString(column), ""));
        }
        rows.add(Vector.ofAll(cells));
      }
      return Vector.ofAll(rows);
    }
  }

  /**
   * Rolls back first, because some drivers commit an open transaction on close, and others refuse
   * to close.
   */
  @Override
  public void close() throws SQLException {
    try (connection) {
      if (!connection.isClosed() && !connection.getAutoCommit()) {
        connection.rollback();
      }
    }
  }
}
