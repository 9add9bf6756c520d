package dev.starframe.internal.storage.hive;

import dev.starframe.fault.StorageException;
import dev.starframe.fault.WriteOutcome;
import dev.starframe.internal.storage.ColumnAlignment;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteJournal;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.catalog.TableFiles;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.partition.PartitionFilter;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.Optional;
import java.util.OptionalLong;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A write to an existing metastore table. The job first fills a staging table, so that no check can
 * fail after the target is changed, and the insert can be completed after a crash.
 */
public final class HiveTableWrite implements PendingWrite {

  private final WriteJob write;
  private final TableDescription description;
  private final HiveJournal journal;
  private final String writerId;
  private final Dataset<Row> rows;
  private final Seq<DataFile> listedBefore;
  private Option<HiveInsert> insert = Option.none();
  private final Option<PartitionFilter> filter;
  private boolean written;
  private Optional<Version> version = Optional.empty();

  public HiveTableWrite(WriteJob write, TableDescription description, String writerId)
      throws IOException {
    this.write = write;
    this.description = description;
    this.journal = new HiveJournal(write.spark(), description.name());
    this.writerId = writerId;
    requireWritable();
    this.filter =
        write.where().map(it -> new PartitionFilter(it, description.partitions(), journal));
    Seq<UnstorableValues> limits = ColumnarFormat.PARQUET.unstorableValues(write.spark());
    this.rows =
        ColumnAlignment.allColumns(
            PartitionPaths.withValueChecks(write, description.partitions())
                .rejecting(field -> limits),
            description.schema(),
            journal.toString());
    this.listedBefore =
        write.mode() == Mode.APPEND
            ? Vector.empty()
            : TableFiles.all(
                write.spark(), description, TableFiles.files(write.spark(), description));
  }

  private void requireWritable() {
    String obstacle = null;
    if (description.isView()) {
      obstacle = "is a view. Write to the table behind it";
    } else if (description.hasProperty("transactional", "true")) {
      obstacle = "is a transactional table, which only Hive can write";
    } else if (description.skipsLines()) {
      obstacle =
          "has Hive skip lines of each file, which would be rows in the files that Spark writes";
    } else if (!description.isInFiles()) {
      obstacle =
          "is stored by " + description.provider() + ", not in files. Use that storage's own sink";
    }
    if (obstacle != null) {
      throw new StorageException(journal + " " + obstacle + ".");
    }
  }

  /** The staged columns are numbered, because the metastore rejects many column names. */
  @Override
  public void stage() {
    String[] numbered =
        Vector.range(0, rows.columns().length).map(i -> "c" + i).toJavaArray(String[]::new);
    journal.stage(rows.toDF(numbered), Vector.empty(), writerId, write.batchMarker());
    insert = Option.of(new HiveInsert(journal, write.mode(), writerId));
    if (RoundTripCheck.isNeeded(description)) {
      new RoundTripCheck(write.tag(), journal, insert.get().table())
          .run(insert.get().staged(), writerId);
    }
  }

  @Override
  public Option<WriteJournal> journal() {
    return Option.of(journal);
  }

  @Override
  public void commit() throws IOException {
    write.requireUnchanged(journal);
    written = insert.get().table().uncached(() -> insert.get().begin(listedBefore, filter));
    finish();
  }

  @Override
  public boolean resolveFailure(Exception failure) throws IOException {
    written = written || insert.get().table().uncached(insert.get()::resumeIfTouched);
    finish();
    return written;
  }

  /**
   * Sets the batch marker before it drops the plan, so that a recovery copies the marker if this
   * fails.
   */
  private void finish() {
    if (written) {
      new HiveBatchMarkers(write.spark(), journal.table()).add(write.batchMarker().toVector());
      version = HiveRead.versionOf(write.spark(), journal.table());
    }
    journal.drop(journal.plan(write.mode(), writerId));
  }

  @Override
  public WriteResult result() {
    return WriteResult.written(() -> OptionalLong.of(insert.get().count()), () -> version);
  }

  @Override
  public WriteOutcome unresolvedOutcome() {
    return written ? WriteOutcome.NEEDS_RECOVERY : WriteOutcome.UNKNOWN;
  }

  @Override
  public String recoveryAdvice() {
    return "If the table %s exists, all new rows are kept in %s: do not write them again, but call recover(spark) on this sink. If not, %s written."
        .formatted(
            journal.plan(write.mode(), writerId),
            journal.entry(HiveJournal.ROWS, writerId),
            written ? "everything was" : "nothing was");
  }

  @Override
  public void discard() {
    journal.discard(writerId);
  }
}
