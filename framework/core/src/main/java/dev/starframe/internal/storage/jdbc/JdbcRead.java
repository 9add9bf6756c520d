package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Describes a read of a database table. It has no version, so each Spark job sees the rows that the
 * table has at that time.
 *
 * @param inSnapshot reads through several connections, each of which first runs the given statement
 *     to join a shared snapshot
 */
public record JdbcRead(JdbcReadSchema columns, Option<Function<String, Dataset<Row>>> inSnapshot)
    implements SourceRead {
  private JdbcTable table() {
    return columns.table();
  }

  @Override
  public Dataset<Row> rows(Supplier<Dataset<Row>> opened, ReadContext context) {
    return context
        .cleanUp()
        .filter(unused -> inSnapshot.isDefined())
        .flatMap(cleanUp -> PostgresSnapshot.export(table(), cleanUp))
        .map(statement -> inSnapshot.get().apply(statement))
        .getOrElse(opened);
  }

  @Override
  public Optional<Version> version() {
    return Optional.empty();
  }

  @Override
  public boolean isRepeatable() {
    return false;
  }

  /**
   * Whether this reads the given table, directly or through a PostgreSQL view. A name without a
   * schema matches that name in any schema.
   */
  public boolean readsTable(JdbcTable other) {
    JdbcTable table = table();
    int shared = Math.min(table.name().parts().size(), other.name().parts().size());
    return qualifiedName(table, shared).equals(qualifiedName(other, shared))
        || (other.isPostgres()
            && qualifiedName(table, 0).equals(qualifiedName(other, 0))
            && isViewOf(other));
  }

  private boolean isViewOf(JdbcTable other) {
    JdbcTable table = table();
    return StorageErrors.attempt(
        "describe " + table,
        () -> {
          try (var database = new OpenJdbcConnection(table)) {
            return DatabaseDialect.of(other).isReadByView(database, table);
          }
        });
  }

  private static LineageDatasetName qualifiedName(JdbcTable table, int parts) {
    return JdbcLineageNames.of(
        table.url().replaceFirst("//localhost\\b", "//127.0.0.1"),
        table.name().parts().takeRight(parts));
  }

  /**
   * Leaves out generated columns, because the database recomputes them when the rows are rewritten.
   */
  @Override
  public Seq<String> undeclaredColumns(Tag<?> tag) {
    Seq<String> undeclared = SchemaMapping.undeclared(tag.fields(), columns.schema());
    return undeclared.isEmpty()
        ? undeclared
        : undeclared.removeAll(
            StorageErrors.attempt("describe " + table(), columns::generatedColumns));
  }
}
