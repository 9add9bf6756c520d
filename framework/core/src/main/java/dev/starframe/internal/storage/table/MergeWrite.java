package dev.starframe.internal.storage.table;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.OptionalLong;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A write that runs one {@link MergeStatement}. A merge reads its source twice, so the rows are
 * materialized first.
 */
final class MergeWrite extends TransactionalWrite {
  private static final String ANY_SCHEMA = "write.spark.accept-any-schema";

  private final TableHistory commitHistory;
  private final MergeStatement merge;
  private final StatementSourceView source;
  private final boolean tracksLatestCommit;
  private Option<Long> lastSeenCommit;
  private Option<Dataset<Row>> materialized = Option.none();
  private long count;

  MergeWrite(WriteJob write, TableName table, TableDescription description, String writerId) {
    super(write, table, description, writerId);
    this.commitHistory =
        history.getOrElseThrow(
            () ->
                new StorageException(
                    table
                        + " is neither an Iceberg nor a Delta table, so it cannot change single"
                        + " rows."));
    if (description.hasProperty("write.merge.isolation-level", "snapshot")) {
      throw new StorageException(
          table
              + " has write.merge.isolation-level = snapshot, under which two writers could both"
              + " insert a row. Unset that.");
    }
    if (description.hasProperty(ANY_SCHEMA, "true")) {
      throw new StorageException(
          "This write needs a MERGE, and Spark cannot merge into %s, which has %s. Unset that."
              .formatted(table, ANY_SCHEMA));
    }
    this.merge =
        write.mode() == Mode.UPSERT
            ? UpsertMerge.of(write, table, description)
            : new ReplacingMerge(
                write, description, TableColumnMapping.toInsert(write, description, table));
    this.source = new StatementSourceView(spark, writerId);
    this.tracksLatestCommit =
        write.mode() == Mode.REPLACE_PARTITIONS || !commitHistory.labelsStatements();
    this.lastSeenCommit = tracksLatestCommit ? commitHistory.current(description) : Option.none();
  }

  @Override
  public void stage() {
    materialized = Option.of(source.materialize(write, merge.rows()));
    count = source.count(write);
    if (write.mode() == Mode.REPLACE_PARTITIONS
        && count == 0
        && !spark.table(table.quoted()).isEmpty()) {
      throw PartitionPaths.noRowsToReplaceWith(table);
    }
    if (write.mode() == Mode.REPLACE_PARTITIONS && !commitHistory.latest().equals(lastSeenCommit)) {
      throw StorageErrors.concurrentWrite(table);
    }
    lastSeenCommit = tracksLatestCommit ? commitHistory.latest() : lastSeenCommit;
  }

  @Override
  public void commit() {
    if (write.mode() == Mode.UPSERT && write.difference().isEmpty() && changesNothing()) {
      write.requireUnchanged(table);
      return;
    }
    // The check comes first, since it would hide the size of the source from Spark.
    String view = source.register(merge.source(withConflictChecks(materialized.get())));
    try {
      commitHistory.run(
          "MERGE INTO %s t USING %s s ON %s".formatted(table.quoted(), view, merge.clauses()),
          label);
    } finally {
      Try.run(this::refresh);
    }
  }

  private boolean changesNothing() {
    CatalogUtil.refresh(spark, table);
    return merge.changesNothing(spark.table(table.quoted()), materialized.get(), count);
  }

  @Override
  boolean mayBeUnlabelled() {
    return !commitHistory.labelsStatements() && !commitHistory.latest().equals(lastSeenCommit);
  }

  @Override
  public WriteResult result() {
    long rows = count;
    return WriteResult.written(
        () -> OptionalLong.of(rows),
        () ->
            commitHistory
                .commitBy(label.writerId())
                .<Version>map(commit -> new Version.Snapshot(commit.id()))
                .toJavaOptional());
  }

  @Override
  public void discard() {
    source.discard();
  }
}
