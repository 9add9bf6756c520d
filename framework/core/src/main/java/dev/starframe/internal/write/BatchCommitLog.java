package dev.starframe.internal.write;

import dev.starframe.internal.source.MicroBatch;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Records what the attempts at a micro-batch have done, so that a retry can skip it. Each entry is
 * an empty file in the folder {@code starframe/NUMBER} of the checkpoint. Only the folder of the
 * latest batch is kept.
 */
public final class BatchCommitLog {
  private static final String FOLDER = "starframe";

  /** The entry for a batch that was started by version 0.2.0, which kept no log. */
  private static final String UNRECORDED = "unrecorded";

  private final FileSystem fileSystem;
  private final Path folder;
  private final Seq<String> earlierEntries;
  private final Map<String, AtomicInteger> counts = new ConcurrentHashMap<>();

  private BatchCommitLog(SparkSession spark, MicroBatch batch) throws IOException {
    var root = new Path(batch.run().checkpoint(), FOLDER);
    this.fileSystem = HadoopUtil.fileSystem(root, HadoopUtil.configuration(spark));
    this.folder = new Path(root, Long.toString(batch.number()));
    this.earlierEntries =
        HadoopUtil.children(fileSystem, folder).map(entry -> entry.getPath().getName());
    for (long old : batchNumbers(fileSystem, root).filter(number -> number < batch.number())) {
      HadoopUtil.delete(fileSystem, new Path(root, Long.toString(old)));
    }
  }

  static BatchCommitLog of(SparkSession spark, MicroBatch batch) {
    return batch
        .shared()
        .computeIfAbsent(
            BatchCommitLog.class,
            () ->
                StorageErrors.attempt(
                    "read the checkpoint " + Passwords.redacted(batch.run().checkpoint()),
                    () -> new BatchCommitLog(spark, batch)));
  }

  /**
   * Creates the log before a stream starts. If the checkpoint is older than the log, its unfinished
   * batch is marked as unrecorded.
   */
  public static void prepare(SparkSession spark, String checkpoint) throws IOException {
    var root = new Path(checkpoint, FOLDER);
    FileSystem fileSystem = HadoopUtil.fileSystem(root, HadoopUtil.configuration(spark));
    if (!fileSystem.exists(root)) {
      Option<Long> pending =
          batchNumbers(fileSystem, new Path(checkpoint, "offsets"))
              .removeAll(batchNumbers(fileSystem, new Path(checkpoint, "commits")))
              .max();
      if (pending.isDefined()) {
        fileSystem.create(new Path(root, pending.get() + "/" + UNRECORDED)).close();
      }
      // An object store has no empty folders, so the folder needs a file.
      fileSystem.create(new Path(root, "_SUCCESS")).close();
    }
  }

  private static Seq<Long> batchNumbers(FileSystem fileSystem, Path folder) throws IOException {
    return HadoopUtil.children(fileSystem, folder)
        .map(entry -> entry.getPath().getName())
        .filter(name -> name.matches("\\d{1,18}"))
        .map(Long::valueOf);
  }

  /**
   * Appends a counter of how often this attempt has passed the name. A retry that makes the same
   * calls gets the same results.
   */
  String withCounter(String name) {
    return name
        + "x"
        + counts.computeIfAbsent(name, unused -> new AtomicInteger()).getAndIncrement();
  }

  /**
   * Finds the entries of earlier attempts that start with the prefix, and returns them without it.
   */
  Seq<String> earlierWithPrefix(String prefix) {
    return earlierEntries
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()));
  }

  boolean hasEarlier(String name) {
    return earlierEntries.contains(name);
  }

  boolean isUnrecorded() {
    return hasEarlier(UNRECORDED);
  }

  Path path(String name) {
    return new Path(folder, name);
  }

  void add(String name) {
    StorageErrors.attempt(
        "write to the checkpoint " + Passwords.redacted(folder.toString()),
        () -> {
          fileSystem.create(path(name)).close();
          return name;
        });
  }
}
