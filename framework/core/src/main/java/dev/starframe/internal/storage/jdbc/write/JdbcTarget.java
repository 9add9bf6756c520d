package dev.starframe.internal.storage.jdbc.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.WriterId;
import dev.starframe.internal.storage.jdbc.DatabaseDialect;
import dev.starframe.internal.storage.jdbc.JdbcRead;
import dev.starframe.internal.storage.jdbc.JdbcScan;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.storage.jdbc.OpenJdbcConnection;
import dev.starframe.internal.storage.jdbc.PostgresColumns;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.UUID;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** A database table as the target of a write. */
public record JdbcTarget(JdbcTable table) implements WriteTarget {
  private static final String STAGING_PREFIX = "starframe_staging_";

  @Override
  public boolean exists(SparkSession spark) throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      DatabaseMetaData metadata = database.connection().getMetaData();
      Seq<String> parts = table.name().parts();
      requireNotTruncated(parts.takeRight(1), metadata.getMaxTableNameLength());
      requireNotTruncated(parts.init().takeRight(1), metadata.getMaxSchemaNameLength());
      return DatabaseDialect.of(table.resolved(database)).exists(database);
    }
  }

  @Override
  public LineageDatasetName lineageName(SparkSession spark) {
    JdbcTable resolved = Try.of(table::resolved).getOrElse(table);
    return resolved.lineageName(
        PostgresColumns.of(spark, resolved, Vector.empty())
            .map(PostgresColumns::databaseAndSchema));
  }

  @Override
  public PendingWrite prepareCreate(WriteJob write, WriterId writer) throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      Seq<String> names = write.fields().map(Field::name);
      names.forEach(table::sql);
      requireNotTruncated(names, database.connection().getMetaData().getMaxColumnNameLength());
      JdbcTable resolved = table.resolved(database);
      return new JdbcWrite(
          resolved,
          stagingTablesBeside(resolved, database),
          write,
          false,
          DatabaseDialect.of(resolved).columnsOfNewTable(database, write),
          "");
    }
  }

  @Override
  public PendingWrite prepareChange(WriteJob write, WriterId writer) throws SQLException {
    if (write.mode() == Mode.REPLACE_PARTITIONS && write.partitionBy().isEmpty()) {
      throw new PipelineException(
          "To replace partitions of " + table + ", name their columns with partitionBy(...).");
    }
    try (var database = new OpenJdbcConnection(table)) {
      JdbcTable resolved = table.resolved(database);
      DatabaseDialect dialect = DatabaseDialect.of(resolved);
      return new JdbcWrite(
          resolved,
          stagingTablesBeside(resolved, database),
          write,
          true,
          Option.of(dialect.targetColumns(database, write)),
          dialect.historyPosition(database));
    }
  }

  @Override
  public boolean canUpsert() {
    return table.isPostgres() || table.isMySql();
  }

  @Override
  public WriteTarget sibling(String suffix) {
    return new JdbcTarget(
        new JdbcTable(
            table.url(),
            table.properties(),
            table.name().sibling(table.name().parts().last() + suffix)));
  }

  @Override
  public Seq<Field<?, ?>> absentColumns(SparkSession spark, Tag<?> tag) throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      return SchemaMapping.notYetStored(
          tag, DatabaseDialect.of(table.resolved(database)).columnNames(database));
    }
  }

  @Override
  public void addColumns(SparkSession spark, Tag<?> tag, Seq<Field<?, ?>> fields)
      throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      DatabaseDialect dialect = DatabaseDialect.of(table.resolved(database));
      database.execute(
          "ALTER TABLE "
              + dialect.target()
              + fields
                  .map(
                      field ->
                          " ADD "
                              + table.sql(field.name())
                              + " "
                              + dialect.typeOfAddedColumn(tag, field))
                  .mkString(","));
    }
  }

  @Override
  public Option<SourceRelation> read(SparkSession spark, Tag<?> tag) {
    return Option.of(new JdbcScan(spark, table, tag).read(Option.none()));
  }

  /**
   * Returns the reads of this table, each with a test of whether the table has changed since now. A
   * job that starts later sees the rows that were fingerprinted here, or newer ones.
   */
  @Override
  public Seq<TargetRead> readsOfTarget(SparkSession spark, Seq<SourceRead> reads)
      throws SQLException {
    if (!reads.exists(JdbcRead.class::isInstance)) {
      return Vector.empty();
    }
    JdbcTable resolved = table.resolved();
    Seq<SourceRead> own =
        reads.filter(read -> read instanceof JdbcRead other && other.readsTable(resolved));
    if (own.isEmpty()) {
      return Vector.empty();
    }
    String seen = fingerprint(resolved);
    return own.map(read -> new TargetRead(read, () -> !fingerprint(resolved).equals(seen)));
  }

  private static String fingerprint(JdbcTable table) {
    return StorageErrors.attempt(
        "read " + table,
        () -> {
          try (var database = new OpenJdbcConnection(table)) {
            return DatabaseDialect.of(table).fingerprint(database);
          }
        });
  }

  @Override
  public Option<Seq<BatchMarker>> batchMarkers(SparkSession spark, String stream)
      throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      return Option.of(new JdbcBatchMarkers(table.resolved(database), stream).all(database));
    }
  }

  /**
   * Throws if the database would truncate one of the names. A limit of zero means that there is
   * none.
   */
  private void requireNotTruncated(Seq<String> names, int limit) {
    for (String name : names) {
      int length = table.isPostgres() ? name.getBytes(UTF_8).length : name.length();
      if (limit > 0 && length > limit) {
        throw new StorageException(
            "The name %s has a length of %s, and the database would cut it to %s. Shorten it."
                .formatted(name, length, limit));
      }
    }
  }

  /** Returns a supplier of names that no table has. */
  private static Supplier<JdbcTable> stagingTablesBeside(
      JdbcTable table, OpenJdbcConnection database) throws SQLException {
    int limit = database.connection().getMetaData().getMaxTableNameLength();
    return () -> {
      String name = STAGING_PREFIX + UUID.randomUUID().toString().replace("-", "");
      return new JdbcTable(
          table.url(),
          table.properties(),
          table
              .name()
              .sibling(limit > 0 && limit < name.length() ? name.substring(0, limit) : name));
    };
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
