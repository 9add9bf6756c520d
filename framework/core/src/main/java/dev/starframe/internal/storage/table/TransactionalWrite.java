package dev.starframe.internal.storage.table;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.DataFault;
import io.vavr.control.Option;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A write to an existing table in a catalog such as Iceberg's or Delta's, as one transaction of the
 * table format.
 */
abstract sealed class TransactionalWrite implements PendingWrite permits WriterV2Write, MergeWrite {
  final WriteJob write;
  final SparkSession spark;
  final TableName table;
  final Option<TableHistory> history;
  final TableHistory.CommitLabel label;
  private boolean damaged;

  TransactionalWrite(
      WriteJob write, TableName table, TableDescription description, String writerId) {
    this.write = write;
    this.spark = write.spark();
    this.table = table;
    this.history = TableHistory.of(spark, table, description);
    this.label = new TableHistory.CommitLabel(writerId, write.batchMarker());
  }

  /**
   * Uses Spark's {@code DataFrameWriterV2} if that implements the write mode correctly, and a
   * {@code MERGE} otherwise.
   */
  static PendingWrite of(
      WriteJob write, TableName table, TableDescription description, String writerId) {
    Option<String> bucket =
        description
            .partitions()
            .find(it -> write.mode() == Mode.REPLACE_PARTITIONS && it.startsWith("bucket("));
    if (bucket.isDefined()) {
      throw new StorageException(
          "%s is partitioned by %s, and replacing a bucket would delete the rows of other values in it. Say replaceWhere(...), overwrite() or append()."
              .formatted(table, bucket.get()));
    }
    if (write.mode() != Mode.UPSERT) {
      var direct = new WriterV2Write(write, table, description, writerId);
      if (direct.supportsWrite()) {
        return direct;
      }
    }
    return new MergeWrite(write, table, description, writerId);
  }

  /**
   * Makes the statement that reads the rows fail if the write has read the table, and it has
   * changed since.
   */
  final Dataset<Row> withConflictChecks(Dataset<Row> rows) {
    return write.conflictChecks().isEmpty()
        ? rows
        : SparkRuntime.of(rows.sparkSession())
            .checkedBeforeJob(rows, () -> write.requireUnchanged(table));
  }

  /** Whether this write may have made a commit that does not carry its label. */
  abstract boolean mayBeUnlabelled();

  /**
   * Refreshes an Iceberg table, because another thread may have put it into the catalog's cache
   * during the write.
   */
  final void refresh() {
    history
        .filter(IcebergHistory.class::isInstance)
        .map(IcebergHistory.class::cast)
        .forEach(IcebergHistory::refresh);
  }

  @Override
  public final boolean resolveFailure(Exception failure) throws IOException {
    if (DataFault.findCause(failure).isPresent()) {
      return false;
    }
    TableHistory commits =
        history.getOrElseThrow(() -> new IOException("it keeps no snapshots", failure));
    Option<TableHistory.Commit> commit = commits.commitBy(label.writerId());
    if (commit.isDefined()) {
      damaged = !commits.isIntact(commit.get().id());
      if (damaged) {
        throw new IOException("its snapshot does not read", failure);
      }
      return true;
    }
    if (IcebergHistory.isCommitStateUnknown(failure) || mayBeUnlabelled()) {
      throw new IOException("no snapshot shows what happened", failure);
    }
    return false;
  }

  @Override
  public final boolean isConflict(Exception failure) {
    return TableHistory.isConflict(failure);
  }

  @Override
  public final String recoveryAdvice() {
    if (damaged) {
      return IcebergHistory.damagedSnapshotAdvice(table);
    }
    return history
        .filter(TableHistory::labelsStatements)
        .orElse(history.filter(unused -> this instanceof WriterV2Write))
        .map(it -> it.recoveryAdvice(label.writerId()))
        .getOrElse(
            "Either everything was written or nothing. Look at the table's history before you write"
                + " again.");
  }
}
