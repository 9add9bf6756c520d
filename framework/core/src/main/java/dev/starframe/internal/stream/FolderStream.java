package dev.starframe.internal.stream;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.Glob;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Comparator;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connector.read.InputPartition;
import org.apache.spark.sql.connector.read.PartitionReaderFactory;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
import org.apache.spark.sql.connector.read.streaming.Offset;
import org.apache.spark.sql.connector.read.streaming.ReadLimit;
import org.apache.spark.sql.connector.read.streaming.SupportsTriggerAvailableNow;
import org.jspecify.annotations.Nullable;

/**
 * A Structured Streaming source that groups the files that arrive in a folder into micro-batches.
 * Spark tracks the offsets, but gets no rows from it. Each micro-batch instead gets its files from
 * {@link #plannedFiles}, and reads them as a batch source would.
 */
public final class FolderStream implements MicroBatchStream, SupportsTriggerAvailableNow {
  /** The number of a batch of files. Its JSON is the same as that of Spark's own file source. */
  private static final class LogOffset extends Offset {
    private final long number;

    LogOffset(long number) {
      this.number = number;
    }

    @Override
    public String json() {
      return "{\"logOffset\":" + number + "}";
    }
  }

  private static final long NO_OFFSET = -1;

  private final SparkSession spark;
  private final FileSystem fileSystem;
  private final Path folder;
  private final int maxFilesPerBatch;
  private Option<ProcessedFileLog> log = Option.none();
  private Option<Seq<DataFile>> available = Option.none();
  private Seq<ProcessedFile> planned = Vector.empty();

  /** Fails if the location is not a folder, or if it holds a table. */
  public FolderStream(SparkSession spark, String location, int maxFilesPerBatch)
      throws IOException {
    var locationPath = new Path(location);
    this.spark = spark;
    this.fileSystem = HadoopUtil.fileSystem(locationPath, HadoopUtil.configuration(spark));
    this.folder = fileSystem.makeQualified(locationPath);
    this.maxFilesPerBatch = maxFilesPerBatch;
    if (!HadoopUtil.status(fileSystem, folder).exists(FileStatus::isDirectory)) {
      throw new StorageException(
          Passwords.redacted(location)
              + " is no folder. A stream watches one that exists, and takes no glob.");
    }
    var unused = list();
  }

  /**
   * Lists the completely written files in the folder, ordered by modification time and then by
   * path.
   */
  public Seq<DataFile> list() {
    Callable<Seq<DataFile>> listing =
        () -> FileListing.listWatchedFolder(spark, fileSystem, folder);
    // A subfolder may be moved away while it is listed, so try once more.
    return StorageErrors.attempt(
            "watch " + this,
            () ->
                Try.ofCallable(listing)
                    .recoverWith(FileNotFoundException.class, gone -> Try.ofCallable(listing))
                    .get())
        .sorted(Comparator.comparingLong(DataFile::modified).thenComparing(DataFile::path));
  }

  /**
   * Opens the log of processed files. It is called when the query starts, with this source's folder
   * in the checkpoint.
   */
  FolderStream openLog(String checkpointFolder) {
    var path = new Path(checkpointFolder);
    log =
        Option.of(
            StorageErrors.attempt(
                "read the checkpoint " + Passwords.redacted(checkpointFolder),
                () ->
                    new ProcessedFileLog(
                        HadoopUtil.fileSystem(path, HadoopUtil.configuration(spark)),
                        path,
                        this::list)));
    return this;
  }

  @Override
  public void prepareForTriggerAvailableNow() {
    available = Option.of(list());
  }

  /**
   * Assigns new files to the next batch. If a batch was logged just before a crash, it is the next
   * one again. An empty file is skipped until it has content.
   */
  @Override
  public @Nullable Offset latestOffset(Offset start, ReadLimit limit) {
    long last = batchNumber(start);
    if (!log.get().between(last, last + 1).isEmpty()) {
      return new LogOffset(last + 1);
    }
    Seq<DataFile> newFiles =
        available.getOrElse(this::list).filter(this::isNew).take(maxFilesPerBatch);
    addToLog(newFiles.map(file -> ProcessedFile.of(file, last + 1)));
    return !newFiles.isEmpty() ? new LogOffset(last + 1) : last == NO_OFFSET ? null : start;
  }

  private boolean isNew(DataFile file) {
    Option<ProcessedFile> read = log.get().find(file.path());
    // Check the file again, because the listing may be older than the batch that read it.
    if (read.exists(
        processed ->
            !processed.isUnchanged(file)
                && currentState(processed.path()).exists(now -> !processed.isUnchanged(now)))) {
      throw new StorageException(
          file
              + " has changed since the stream read it. Move it out of the folder, and bring the"
              + " rows that have not been read under a new name.");
    }
    return read.isEmpty() && file.length() > 0;
  }

  @Override
  public InputPartition[] planInputPartitions(Offset start, Offset end) {
    planned = log.get().between(batchNumber(start), batchNumber(end));
    return new InputPartition[0];
  }

  /**
   * Returns the files of the batch that Spark has planned, in their present state and in the order
   * of their arrival.
   */
  public Seq<DataFile> plannedFiles() {
    Seq<ProcessedFile> processed =
        planned
            .reject(file -> FileListing.isSkippedByStream(dataFile(file.path(), 0, 0)))
            .sorted(
                Comparator.comparingLong(ProcessedFile::arrived)
                    .thenComparing(ProcessedFile::path));
    Seq<DataFile> now =
        processed.map(
            file ->
                currentState(file.path())
                    .getOrElseThrow(
                        () ->
                            new StorageException(
                                dataFile(file.path(), 0, 0)
                                    + " is gone, but its batch is not finished. Put it back, or put"
                                    + " an empty file in its place to go on without it.")));
    addToLog(processed.zipWith(now, ProcessedFile::withStateOf).removeAll(processed));
    return now.filter(file -> file.length() > 0);
  }

  /**
   * Fails if a file has changed while its micro-batch ran. A file that is gone is accepted, since
   * the user's code may have moved it away.
   */
  public void requireUnchanged(Seq<DataFile> read) {
    Option<DataFile> changed =
        read.find(file -> currentState(file.path()).exists(now -> !now.equals(file)));
    if (changed.isDefined()) {
      throw new StorageException(
          changed.get()
              + " has changed while its batch was read. Move files in whole, and start the stream"
              + " again.");
    }
  }

  private Option<DataFile> currentState(String path) {
    return StorageErrors.attempt(
            "watch " + this, () -> HadoopUtil.status(fileSystem, new Path(path)))
        .map(status -> dataFile(path, status.getLen(), status.getModificationTime()));
  }

  private DataFile dataFile(String path, long length, long modified) {
    Seq<String> folders =
        Glob.levelsOf(new Path(path).toUri().getPath()).drop(folder.depth()).dropRight(1);
    return new DataFile(path, length, modified, folders.map(name -> name + "/").mkString());
  }

  private void addToLog(Seq<ProcessedFile> processed) {
    StorageErrors.attempt(
        "write to the checkpoint of " + this,
        () -> {
          log.get().add(processed);
          return processed;
        });
  }

  private static long batchNumber(Offset offset) {
    return ((LogOffset) offset).number; // Spark passes back only offsets that this stream created.
  }

  @Override
  public Offset initialOffset() {
    return new LogOffset(NO_OFFSET);
  }

  @Override
  public Offset deserializeOffset(String json) {
    if (!json.matches("\\{\"logOffset\":-?\\d+}")) {
      throw new StorageException(
          "The checkpoint is that of another kind of stream. Give each stream its own.");
    }
    return new LogOffset(Long.parseLong(json.replaceAll("[^-\\d]", "")));
  }

  @Override
  public Offset latestOffset() {
    throw new UnsupportedOperationException(
        "Spark passes the start to a source that limits its batches.");
  }

  @Override
  public PartitionReaderFactory createReaderFactory() {
    return partition -> {
      throw new IllegalStateException("There is no partition to read.");
    };
  }

  @Override
  public void commit(Offset end) {}

  @Override
  public void stop() {}

  @Override
  public String toString() {
    return Passwords.redacted(folder.toString());
  }
}
