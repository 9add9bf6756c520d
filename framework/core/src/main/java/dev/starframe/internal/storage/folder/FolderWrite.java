package dev.starframe.internal.storage.folder;

import dev.starframe.fault.StorageException;
import dev.starframe.fault.WriteOutcome;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteJournal;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FolderCommitPlan;
import dev.starframe.internal.storage.file.FolderJournal;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.partition.PartitionFilter;
import dev.starframe.internal.storage.partition.PartitionFolderNamer;
import dev.starframe.internal.storage.partition.PartitionValueParser;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Passwords;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;

/**
 * A write to a folder. It lists the target before the job runs, and again under the commit lock to
 * detect other writers' changes.
 */
final class FolderWrite implements PendingWrite {
  private enum Progress {
    UNTOUCHED,
    COMMITTING,
    COMMITTED
  }

  private final FolderTarget target;
  private final WriteJob write;
  private final FolderJournal journal;
  private final FileSystem fileSystem;
  private final String writerId;
  private final PartitionValueParser values;
  private final Option<PartitionFilter> filter;
  private final FolderWriteResult result;
  private final TargetFiles listedBefore;
  private final Option<FileFormat.Writer> matchingWriter;
  private final FileFormat.Writer fileWriter;
  private Progress progress = Progress.UNTOUCHED;

  private Option<StagedFiles> stagedFiles = Option.none();
  private Option<WriteResult> published = Option.none();

  FolderWrite(FolderTarget target, WriteJob write, FolderJournal journal, String writerId)
      throws IOException {
    this.target = target;
    this.write = write;
    this.journal = journal;
    this.fileSystem = journal.files();
    this.writerId = writerId;
    this.values =
        new PartitionValueParser(
            write.partitionBy().map(name -> SchemaMapping.field(write.tag(), name).get().type()));
    this.filter = write.where().map(it -> new PartitionFilter(it, write.partitionBy(), target));
    this.result = new FolderWriteResult(write, target.format());
    if (keepsOtherRows() && !journal.isInside()) {
      throw new StorageException(target + " is a file, and a sink adds only to a folder.");
    }
    // Any partition may be replaced, and detecting a concurrent change to it needs a listing from
    // before the job.
    this.listedBefore =
        write.mode() == Mode.REPLACE_PARTITIONS
            ? TargetFiles.all(fileSystem, journal.target())
            : listTarget(Vector.empty());
    if (keepsOtherRows()) {
      requireSamePartitions(listedBefore);
    }
    // Existing files whose schema cannot be matched do not matter if all of them end up being
    // replaced.
    this.matchingWriter =
        write.mode().replacesSome()
            ? Try.of(() -> writerMatching(listedBefore.files())).toOption()
            : Option.of(writerMatching(keepsOtherRows() ? listedBefore.files() : Vector.empty()));
    this.fileWriter =
        matchingWriter.isDefined() ? matchingWriter.get() : writerMatching(Vector.empty());
  }

  private boolean keepsOtherRows() {
    return write.mode() == Mode.APPEND || write.mode().replacesSome();
  }

  /** Lists the partitions that are replaced or get rows, and the folders above them. */
  private TargetFiles listTarget(Seq<String> written) throws IOException {
    Predicate<String> leadsToWritten = values.overlapsAnyOf(written);
    return TargetFiles.of(
        fileSystem,
        journal.target(),
        folder -> {
          boolean isAbove = PartitionPaths.namesIn(folder).size() < write.partitionBy().size();
          return !keepsOtherRows()
              || (filter.isDefined() && (isAbove || meetsCondition(folder)))
              || leadsToWritten.test(folder);
        });
  }

  private void requireSamePartitions(TargetFiles found) {
    Seq<String> folders = found.files().map(DataFile::partition).distinct();
    // Readers of a partitioned folder skip a file such as README.md next to the partitions.
    for (String folder : folders.filter(it -> !it.isEmpty() || holdsRows(found.files(), folders))) {
      PartitionPaths.requireSameColumns(
          write.partitionBy(), PartitionPaths.namesIn(folder), target);
    }
    Option<String> ambiguous =
        found.partitions().find(it -> write.mode().replacesSome() && values.isAmbiguous(it));
    if (ambiguous.isDefined()) {
      throw new StorageException(
          "It is not clear which partition of %s the folder %s holds. Rename it, with dates as 2026-03-04."
              .formatted(target, ambiguous.get()));
    }
  }

  private static boolean holdsRows(Seq<DataFile> found, Seq<String> folders) {
    Seq<String> extensions =
        found.filter(file -> !file.partition().isEmpty()).map(DataFile::extension).distinct();
    return folders.size() == 1
        || found.exists(
            file -> file.partition().isEmpty() && extensions.contains(file.extension()));
  }

  private FileFormat.Writer writerMatching(Seq<DataFile> existing) throws IOException {
    Configuration configuration = HadoopUtil.configuration(write.spark());
    return target
        .format()
        .writerFor(
            write,
            target.format().detectedFormat().selectFiles(existing, configuration),
            configuration);
  }

  @Override
  public Option<WriteJournal> journal() {
    return Option.of(journal);
  }

  @Override
  public void stage() throws IOException {

    stagedFiles =
        Option.of(
            StagedFiles.writeTo(fileSystem, journal.entry("staging", writerId), write, fileWriter));
  }

  @Override
  public void commit() throws IOException {
    write.requireUnchanged(target);
    TargetFiles now = listTarget(stagedFiles.get().partitions());
    if (keepsOtherRows()) {
      requireSamePartitions(now);
    }
    StagedFiles staged =
        stagedFiles
            .get()
            .withPartitionsRenamed(
                new PartitionFolderNamer(values, write.partitionBy(), keptPartitions(now)),
                journal.entry("spelled", writerId));
    stagedFiles = Option.of(staged);
    var replacedEntries = new ReplacedEntries(journal, now, staged);
    Seq<String> entries =
        keepsOtherRows()
            ? replacedEntries.partitions(replacedFiles(staged, now))
            : allEntries(replacedEntries, now);
    var plan =
        new FolderCommitPlan(
            journal,
            writerId,
            staged.folder(),
            entries.appendAll(replacedEntries.supersededMarkers(write.batchMarker())));
    new FolderBatchMarkers(fileSystem, staged.folder()).add(write.batchMarker().toVector());

    progress = Progress.COMMITTING;
    plan.commit();
    progress = Progress.COMMITTED;
    plan.publish();
    finish();
  }

  /**
   * Returns the partition folders whose names are reused. Even an overwrite keeps a folder, to
   * preserve its owner and permissions.
   */
  private Seq<String> keptPartitions(TargetFiles now) {

    return keepsOtherRows()
        ? now.partitions()
        : now.partitions()
            .filter(
                folder ->
                    !HadoopUtil.isObjectStore(journal.target())
                        && PartitionPaths.namesIn(folder).equals(write.partitionBy()));
  }

  private Seq<String> allEntries(ReplacedEntries replacedEntries, TargetFiles now)
      throws IOException {
    if (!now.agreesWith(listedBefore)
        || (!now.topLevelNames().isEmpty() && write.mode() != Mode.OVERWRITE)) {
      throw StorageErrors.concurrentWrite(target);
    }
    return replacedEntries.everything();
  }

  /**
   * Returns the files to remove. It throws if another writer has changed them, or has added files
   * that the staged ones do not match.
   */
  private Seq<DataFile> replacedFiles(StagedFiles staged, TargetFiles now) throws IOException {
    Seq<String> written = write.mode() == Mode.APPEND ? Vector.empty() : staged.partitions();
    if (write.mode() == Mode.REPLACE_PARTITIONS
        && written.isEmpty()
        && !now.partitions().isEmpty()) {
      throw PartitionPaths.noRowsToReplaceWith(target);
    }
    Predicate<DataFile> isReplaced =
        values.inAnyOf(
            written.appendAll(
                now.files().map(DataFile::partition).distinct().filter(this::meetsCondition)));
    Seq<DataFile> replaced = now.files().filter(isReplaced);
    if (!replaced.equals(listedBefore.files().filter(isReplaced))) {
      throw StorageErrors.concurrentWrite(target);
    }
    if ((matchingWriter.isEmpty() || !now.agreesWith(listedBefore))
        && !writerMatching(now.files().reject(isReplaced)).equals(fileWriter)) {
      throw StorageErrors.concurrentWrite(target);
    }
    // A partition that the earlier sample missed may hold files that are incompatible with the new
    // ones. This throws if so.
    var unused =
        writerMatching(
            now.files().filter(values.inAnyOf(staged.partitions())).reject(listedBefore::covers));
    return replaced;
  }

  private boolean meetsCondition(String partition) {
    return filter.exists(it -> it.matches(PartitionPaths.valuesIn(partition)));
  }

  @Override
  public boolean resolveFailure(Exception failure) throws IOException {
    if (progress != Progress.UNTOUCHED && fileSystem.exists(journal.plan(writerId))) {
      progress = Progress.COMMITTED;
      FolderCommitPlan.read(journal, writerId).resume();
    }
    if (progress == Progress.COMMITTED) {
      finish();
    }
    return progress == Progress.COMMITTED;
  }

  /**
   * Records the result and refreshes Spark's caches. Spark drops a cached frame that it cannot list
   * again, which must not fail the write.
   */
  private void finish() {
    published =
        Option.of(
            result.of(journal, stagedFiles.get(), !keepsOtherRows() || listedBefore.isComplete()));
    Stream.of(target.location(), journal.target().toString())
        .distinct()
        .forEach(path -> Try.run(() -> write.spark().catalog().refreshByPath(path)));
  }

  @Override
  public WriteResult result() {
    return published.get();
  }

  @Override
  public WriteOutcome unresolvedOutcome() {
    return progress == Progress.COMMITTED ? WriteOutcome.NEEDS_RECOVERY : WriteOutcome.UNKNOWN;
  }

  @Override
  public String recoveryAdvice() {
    return progress == Progress.COMMITTED
        ? "Everything was written, but not all is in place. Do not write it again: call"
            + " Sinks.recover(...)."
        : "If %s exists, everything was written: call Sinks.recover(...). If not, write again."
            .formatted(Passwords.redacted(journal.plan(writerId).toString()));
  }

  @Override
  public void discard() throws IOException {
    journal.discard(writerId);
  }
}
