package dev.starframe.internal.storage.jdbc.write;

import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.ColumnAlignment;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.jdbc.DatabaseDialect;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.storage.jdbc.OpenJdbcConnection;
import dev.starframe.internal.storage.jdbc.SqlCondition;
import dev.starframe.internal.storage.jdbc.StagedColumn;
import dev.starframe.internal.storage.jdbc.StagingTable;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.DataTypes;

/**
 * An atomic write to a database table. A Spark job fills a staging table, and a single transaction
 * then copies its rows into the target.
 *
 * <p>That transaction also deletes the first staged row. If the connection is lost during the
 * commit, that row's absence shows that the commit succeeded.
 */
final class JdbcWrite implements PendingWrite {
  private final JdbcTable table;
  private final DatabaseDialect dialect;
  private final WriteJob write;
  private final boolean exists;
  private final Option<Seq<TargetColumn>> targetColumns;
  private final String seenAt;
  private final StagingTable staged;

  /** Holds the rows that an upsert deletes. */
  private final Option<StagingTable> stagedDeletes;

  private long count;
  private long firstRow;
  private boolean isCreatedEmpty;
  private boolean isCommitting;
  private boolean isCommitted;

  /** The target's columns are absent for a new table whose types Spark chooses. */
  JdbcWrite(
      JdbcTable table,
      Supplier<JdbcTable> newStaging,
      WriteJob write,
      boolean exists,
      Option<Seq<TargetColumn>> targetColumns,
      String seenAt) {
    this.table = table;
    this.dialect = DatabaseDialect.of(table);
    this.write = write;
    this.exists = exists;
    this.targetColumns =
        targetColumns.map(
            all ->
                all.map(
                    column ->
                        SchemaMapping.field(write.tag(), column.field().name())
                            .map(field -> column.accepting(field.type()))
                            .getOrElse(column)));
    this.seenAt = seenAt;
    Supplier<StagingTable> staging =
        () ->
            StagingTable.of(
                newStaging.get(),
                dialect,
                write,
                aligned(write).schema(),
                this.targetColumns.getOrElse(Vector.empty()));
    this.staged = staging.get();
    this.stagedDeletes = write.deleted().map(unused -> staging.get());
  }

  private Dataset<Row> aligned(WriteJob guarded) {
    return targetColumns
        .map(all -> DataTypes.createStructType(all.map(TargetColumn::field).toJavaList()))
        .map(schema -> ColumnAlignment.suppliedColumns(guarded, schema, table.toString()))
        .getOrElse(guarded.rows());
  }

  @Override
  public void stage() throws SQLException {
    var limits = new ArrayList<Seq<UnstorableValues>>();
    try (var database = new OpenJdbcConnection(table)) {
      for (StagingTable each : stagingTables()) {
        dialect.createStaging(database, each, aligned(write));
      }
      if (write.batchMarker().isDefined()) {
        new JdbcBatchMarkers(table, write.batchMarker().get().stream()).prepare(database);
      }
      for (StagedColumn column : staged.columns()) {
        limits.add(
            dialect
                .unstorableValues(database, staged, column)
                .appendAll(
                    column.targetColumn().toVector().flatMap(TargetColumn::unstorableValues)));
      }
    }
    staged.fill(
        aligned(
            write.withValidText().rejecting(field -> limits.get(write.fields().indexOf(field)))));
    stagedDeletes.forEach(deletes -> deletes.fill(aligned(write.withRows(write.deleted().get()))));
    try (var database = new OpenJdbcConnection(table)) {
      Seq<String> rows =
          database
              .query(
                  "SELECT COUNT(DISTINCT %s), MIN(%1$s) FROM %s"
                      .formatted(staged.rowNumberColumn(), staged.sql()))
              .head();
      count = Long.parseLong(rows.get(0));
      firstRow = count == 0 ? 0 : Long.parseLong(rows.get(1));
    }
  }

  @Override
  public void commit() throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      isCreatedEmpty = !exists && dialect.createEmpty(database, write);
      dialect.begin(database, staged);
      database.connection().setAutoCommit(false);
      if (exists && !write.conflictChecks().isEmpty()) {
        dialect.excludeWriters(database);
        write.requireUnchanged(table);
      }
      if (exists && write.mode() == Mode.UPSERT) {
        requireSameMatches(database);
        if (stagedDeletes.isDefined()) {
          dialect.delete(database, SqlCondition.of(hasKeyIn(stagedDeletes.get())), seenAt);
        }
        dialect.upsert(database, staged, count);
      } else {
        insert(database);
        requireUniqueKeys(database);
      }
      if (write.batchMarker().isDefined()) {
        BatchMarker marker = write.batchMarker().get();
        new JdbcBatchMarkers(table, marker.stream()).add(database, marker);
      }
      deleteFirstRow(database);
      isCommitting = true;
      database.connection().commit();
      isCommitted = true;
    }
  }

  /** Deletes the rows that the write mode replaces, and inserts the staged rows. */
  private void insert(OpenJdbcConnection database) throws SQLException {
    boolean deletes = exists && write.mode().replaces();
    if (deletes) {
      dialect.delete(database, replacedRows(), seenAt);
    }
    if (deletes
        && write.mode() == Mode.REPLACE_PARTITIONS
        && count == 0
        && database.queryLong("SELECT COUNT(*) FROM " + target()) > 0) {
      throw PartitionPaths.noRowsToReplaceWith(table);
    }
    String rows =
        " SELECT " + values(staged.columns()) + " FROM " + dialect.deduplicatedRows(staged) + " s";
    String into = target() + staged.columns().map(StagedColumn::target).mkString(" (", ", ", ")");
    long kept =
        !exists && !isCreatedEmpty
            ? database.execute("CREATE TABLE " + into + " AS" + rows)
            : dialect.insert(database, "INSERT INTO " + into + rows, count);
    if (kept != count) {
      throw new StorageException(
          "%s would get %s rows, but the job made %s. %s"
              .formatted(
                  table,
                  kept,
                  count,
                  kept > count
                      ? "A task ran twice, so write again."
                      : "A trigger or a rule leaves some out."));
    }
    if (deletes) {
      dialect.finishDelete(database);
    }
  }

  /**
   * Checks a dimension's key in the database, since a type such as {@code citext} or {@code uuid}
   * treats different strings as the same key.
   */
  private void requireUniqueKeys(OpenJdbcConnection database) throws SQLException {
    Seq<StagedColumn> key = key(staged);
    if (!hasOwnEquality() || !WriteJob.isDimension(write.tag())) {
      return;
    }
    String stored = key.map(StagedColumn::target).mkString(", ");
    String repeated =
        "SELECT COUNT(*) FROM (SELECT 1 FROM %s WHERE (%s) IN (SELECT %s FROM %s s) GROUP BY %2$s HAVING COUNT(*) > 1) repeated"
            .formatted(target(), stored, values(key), staged.sql());
    if (database.queryLong(repeated) > 0) {
      throw new DuplicateKeyException(
          "%s would have a key of %s twice, since it takes text that differs in letter case or spelling for one key. Say upsert() to replace it."
              .formatted(table, write.tag()),
          write.tag().name(),
          key.map(column -> column.field().name()).toJavaList(),
          List.of());
    }
  }

  /** Throws if the database matches more stored keys than the job did when it compared the rows. */
  private void requireSameMatches(OpenJdbcConnection database) throws SQLException {
    Option<Long> updates = write.difference().map(known -> known.upserts() - known.inserts());
    if (updates.isDefined()
        && hasOwnEquality()
        && database.queryLong(
                "SELECT COUNT(*) FROM %s WHERE %s".formatted(target(), hasKeyIn(staged)))
            > updates.get()) {
      throw new StorageException(
          "%s has one of the new keys in another letter case or spelling, so the order of their changes is not known. Give each key one spelling."
              .formatted(table));
    }
  }

  private static Seq<StagedColumn> key(StagingTable rows) {
    return rows.columns().filter(column -> column.field().isKey());
  }

  /** Whether the database may take two different strings for the same key. */
  private boolean hasOwnEquality() {
    return key(staged)
        .exists(
            column ->
                column.field().type().kind() == ColumnType.Kind.TEXT
                    && column
                        .targetColumn()
                        .flatMap(TargetColumn::cast)
                        .exists(type -> !type.matches("text|varchar|character varying")));
  }

  private String values(Seq<StagedColumn> columns) {
    return columns.map(column -> column.value(dialect)).mkString(", ");
  }

  private SqlCondition replacedRows() {
    if (write.where().isDefined()) {
      return SqlCondition.of(
          write.where().get(),
          table,
          column -> stagedColumn(column.name()).targetColumn().get().field());
    }
    return SqlCondition.of(write.mode() == Mode.OVERWRITE ? "1 = 1" : inPartitions());
  }

  private StagedColumn stagedColumn(String field) {
    return staged.columns().find(column -> column.field().name().equals(field)).get();
  }

  private String inPartitions() {
    Seq<StagedColumn> levels = write.partitionBy().map(this::stagedColumn);
    return "EXISTS (SELECT 1 FROM (SELECT DISTINCT %s FROM %s) starframe_new WHERE %s)"
        .formatted(
            levels.map(StagedColumn::staged).mkString(", "),
            staged.sql(),
            levels
                .map(
                    level ->
                        dialect.isSame(
                            level,
                            target() + "." + level.target(),
                            "starframe_new." + level.staged()))
                .mkString(" AND "));
  }

  private String hasKeyIn(StagingTable rows) {
    return "EXISTS (SELECT 1 FROM %s starframe_gone WHERE %s)"
        .formatted(
            rows.sql(),
            key(rows)
                .map(
                    column ->
                        dialect.hasSameKey(
                            column,
                            target() + "." + column.target(),
                            "starframe_gone." + column.staged()))
                .mkString(" AND "));
  }

  private Seq<StagingTable> stagingTables() {
    return stagedDeletes.toVector().prepend(staged);
  }

  private long deleteFirstRow(OpenJdbcConnection database) throws SQLException {
    return database.execute(
        "DELETE FROM %s WHERE %s = %s".formatted(staged.sql(), staged.rowNumberColumn(), firstRow));
  }

  /**
   * Finds out whether the commit succeeded, by deleting the first staged row again. That delete
   * waits for a commit that is still in progress. After a failed write, a target that was just
   * created is dropped if it is empty.
   */
  @Override
  public boolean resolveFailure(Exception failure) throws SQLException {
    if (isCommitted || !(isCommitting || isCreatedEmpty)) {
      return isCommitted;
    }
    try (var database = new OpenJdbcConnection(table)) {
      database.connection().setAutoCommit(false);
      if (isCommitting && count == 0) {
        throw new SQLException("no staged row can tell", failure);
      }
      if (isCommitting && deleteFirstRow(database) == 0) {
        isCommitted = true;
      } else if (isCreatedEmpty && database.queryLong("SELECT COUNT(*) FROM " + target()) == 0) {
        database.connection().rollback();
        database.execute("DROP TABLE " + target());
        database.connection().commit();
        isCreatedEmpty = false;
      }
    }
    return isCommitted;
  }

  /**
   * The SQL states stand for a serialization failure, a deadlock, and a table that another writer
   * has just created.
   */
  @Override
  public boolean isConflict(Exception failure) {
    return failure instanceof SQLException sql
        && (String.valueOf(sql.getSQLState()).matches("40001|40P01|42S01|42P07")
            || String.valueOf(sql.getMessage()).contains("pg_type_typname_nsp_index"));
  }

  @Override
  public WriteResult result() {
    return WriteResult.written(() -> OptionalLong.of(count), Optional::empty);
  }

  @Override
  public String recoveryAdvice() {
    if (!isCommitting) {
      return "No row was written, but the new table may be there. Drop it, and write again.";
    }
    return count == 0
        ? "The job made no rows, so it is safe to write again."
        : "Nothing was written if the table %s still has a row with %s = %s, and everything otherwise. Drop that table then."
            .formatted(staged, staged.rowNumberColumn(), firstRow);
  }

  @Override
  public void discard() throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      for (StagingTable each : stagingTables()) {
        if (DatabaseDialect.of(each.table()).exists(database)) {
          database.execute("DROP TABLE " + each.sql());
        }
      }
    }
  }

  private String target() {
    return table.sql(table.name());
  }
}
