package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.jdbc.types.MySqlColumn;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.sql.SQLException;
import java.util.Set;

/**
 * A foreign key that references a MySQL table, from any database on the same server.
 *
 * @param referring the quoted names of the child's columns
 * @param referred the quoted names of the parent's columns
 * @param cascadesOnDelete whether deleting a parent row changes the child's rows
 * @param cascadesOnUpdate whether updating a parent row changes the child's rows
 */
record MySqlForeignKey(
    JdbcTable parent,
    TableName child,
    Seq<String> referring,
    Seq<String> referred,
    boolean cascadesOnDelete,
    boolean cascadesOnUpdate,
    boolean isSelfReferencing) {
  private static final String QUERY =
      """
      SELECT k.table_schema, k.table_name, k.constraint_name, k.column_name, k.referenced_column_name,
        r.delete_rule, r.update_rule,
        k.table_schema = k.referenced_table_schema AND k.table_name = k.referenced_table_name
      FROM information_schema.key_column_usage k JOIN information_schema.referential_constraints r
        ON r.constraint_schema = k.constraint_schema AND r.constraint_name = k.constraint_name
          AND r.table_name = k.table_name
      WHERE k.referenced_table_schema = %s AND k.referenced_table_name = %s
      """;
  private static final Set<String> CASCADING_RULES = Set.of("CASCADE", "SET NULL", "SET DEFAULT");

  static Seq<MySqlForeignKey> referringTo(JdbcTable table, OpenJdbcConnection database)
      throws SQLException {
    return database
        .query(
            QUERY.formatted(
                MySqlColumn.schemaOf(table.name()),
                MySqlColumn.literal(table.name().parts().last())))
        .groupBy(row -> row.take(3))
        .values()
        .map(
            rows ->
                new MySqlForeignKey(
                    table,
                    new TableName(rows.head().take(2)),
                    rows.map(row -> table.sql(row.get(3))),
                    rows.map(row -> table.sql(row.get(4))),
                    CASCADING_RULES.contains(rows.head().get(5)),
                    CASCADING_RULES.contains(rows.head().get(6)),
                    rows.head().get(7).equals("1")))
        .toVector();
  }

  /** Throws if a row that is to be deleted is referenced by a row that stays. */
  void requireNoReferenceToDeleted(OpenJdbcConnection database, SqlCondition deleted)
      throws SQLException {
    String rows =
        "SELECT %s FROM %s WHERE %s"
            .formatted(referred.mkString(", "), parent.sql(parent.name()), deleted.sql());
    requireUnreferenced(
        database,
        isSelfReferencing ? "(%s) AND NOT (%s)".formatted(rows, deleted.sql()) : "(" + rows + ")",
        isSelfReferencing
            ? deleted.parameters().appendAll(deleted.parameters())
            : deleted.parameters());
  }

  /**
   * Throws if a child row references one of the values that the query returns, which are about to
   * be updated.
   */
  void requireNoReferenceToUpdated(OpenJdbcConnection database, String query) throws SQLException {
    requireUnreferenced(database, "(" + query + ")", Vector.empty());
  }

  private void requireUnreferenced(
      OpenJdbcConnection database, String among, Seq<Object> parameters) throws SQLException {
    String query =
        "SELECT 1 FROM %s WHERE (%s) IN %s LIMIT 1 LOCK IN SHARE MODE"
            .formatted(
                parent.sql(isSelfReferencing ? parent.name() : child),
                referring.mkString(", "),
                among);
    if (!database.query(query, parameters.toJavaArray()).isEmpty()) {
      throw StandardSqlDialect.cascadeError(
          parent, Vector.of(parent.name().toString(), child.toString()));
    }
  }
}
