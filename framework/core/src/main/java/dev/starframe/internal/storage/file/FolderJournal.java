package dev.starframe.internal.storage.file;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.WriteJournal;
import dev.starframe.internal.storage.WriterId;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.time.Duration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * The hidden folder that holds the lock requests, staged files and commit plans of writes to a
 * target folder. Each entry is named {@code KIND-WRITER}. A write is committed once its {@link
 * FolderCommitPlan} is stored here.
 *
 * <p>The journal is inside the target, so a writer needs no other permissions, and new files
 * inherit the target's group, ACL and encryption. It is next to the target only if that is a file,
 * and in stored formats 1 and 2.
 */
public final class FolderJournal implements WriteJournal {
  public static final String FOLDER_NAME = "_starframe";

  private static final String SIBLING_SUFFIX = ".starframe";
  private static final String LOCK_PREFIX = "claim-";
  private static final String PLAN_PREFIX = "ready-plan-";
  private static final String READY_PREFIX = "ready-";
  private static final Duration ABANDONED_AFTER = Duration.ofDays(7);

  private final FileSystem fileSystem;
  private final Path target;
  private final Path journalFolder;
  private final boolean hasTarget;

  private FolderJournal(FileSystem fileSystem, Path target, Path journalFolder, boolean hasTarget) {
    this.fileSystem = fileSystem;
    this.target = target;
    this.journalFolder = journalFolder;
    this.hasTarget = hasTarget;
  }

  public static FolderJournal of(FileSystem fileSystem, Path path) throws IOException {
    Path target = LocalFiles.resolveLinks(fileSystem, fileSystem.makeQualified(path));
    if (target.isRoot()) {
      throw new StorageException(
          "Cannot write to %s, which is the root of its file system. Choose a folder in it."
              .formatted(Passwords.redacted(path.toString())));
    }
    Option<Seq<FileStatus>> entries = HadoopUtil.firstChildren(fileSystem, target, 2);
    boolean isBeside =
        entries.exists(some -> some.exists(entry -> entry.getPath().depth() == target.depth()))
            || hasPlan(fileSystem, siblingJournal(target));
    return new FolderJournal(
        fileSystem,
        target,
        isBeside ? siblingJournal(target) : new Path(target, FOLDER_NAME),
        entries.exists(FolderJournal::isMoreThanJournal));
  }

  /**
   * Whether the target exists. A folder that holds only a journal does not count, because an
   * unfinished first write created it.
   */
  public static boolean exists(FileSystem fileSystem, Path target) throws IOException {
    return HadoopUtil.firstChildren(fileSystem, target, 2).exists(FolderJournal::isMoreThanJournal);
  }

  private static boolean isMoreThanJournal(Seq<FileStatus> entries) {
    return entries.size() != 1 || !entries.head().getPath().getName().equals(FOLDER_NAME);
  }

  private static Path siblingJournal(Path target) {
    return HadoopUtil.resolve(target.getParent(), "." + target.getName() + SIBLING_SUFFIX);
  }

  private static boolean hasPlan(FileSystem fileSystem, Path journalFolder) throws IOException {
    try {
      return HadoopUtil.isFolder(fileSystem, journalFolder)
          && !namesAfter(HadoopUtil.children(fileSystem, journalFolder), READY_PREFIX).isEmpty();
    } catch (AccessControlException | AccessDeniedException denied) {
      return false;
    }
  }

  /**
   * Throws if a write to the path is half published. A reader does not complete it, because the
   * writer may still be running.
   */
  static void requireFullyPublished(FileSystem fileSystem, Path path) throws IOException {
    Path target = LocalFiles.resolveLinks(fileSystem, fileSystem.makeQualified(path));
    if (!target.isRoot()
        && (hasPlan(fileSystem, new Path(target, FOLDER_NAME))
            || hasPlan(fileSystem, siblingJournal(target)))) {
      throw halfPublished(path.toString());
    }
  }

  static StorageException halfPublished(String target) {
    return new StorageException(
        "A write to %s is half published. If its job has ended, finish it with Sinks.recover(...)."
            .formatted(Passwords.redacted(target)));
  }

  /** Returns the target's name, if the given name is that of a journal next to its target. */
  static Option<String> targetOf(String name) {
    return Option.when(
        name.startsWith(".")
            && name.endsWith(SIBLING_SUFFIX)
            && name.length() > SIBLING_SUFFIX.length() + 1,
        () -> name.substring(1, name.length() - SIBLING_SUFFIX.length()));
  }

  /**
   * Returns globs, relative to a folder, that find unfinished writes to it or to its children that
   * match the given glob.
   */
  static Seq<String> patterns(String child) {
    return Vector.of(FOLDER_NAME, "." + child + SIBLING_SUFFIX)
        .map(journalFolder -> journalFolder + "/" + READY_PREFIX + "*");
  }

  public FileSystem files() {
    return fileSystem;
  }

  public Path target() {
    return target;
  }

  public boolean isInside() {
    return journalFolder.getName().equals(FOLDER_NAME);
  }

  public Path entry(String kind, String writerId) {
    return new Path(journalFolder, kind + "-" + writerId);
  }

  public Path plan(String writerId) {
    return new Path(journalFolder, PLAN_PREFIX + writerId);
  }

  @Override
  public Seq<String> lockRequests() throws IOException {
    return namesAfter(entries(), LOCK_PREFIX);
  }

  @Override
  public void addLockRequest(String writerId) throws IOException {
    try {
      fileSystem.create(new Path(journalFolder, LOCK_PREFIX + writerId)).close();
    } catch (IOException emptyFolderWasJustRemoved) {
      fileSystem.create(new Path(journalFolder, LOCK_PREFIX + writerId)).close();
    }
  }

  @Override
  public void removeLockRequest(String writerId) throws IOException {
    HadoopUtil.delete(fileSystem, new Path(journalFolder, LOCK_PREFIX + writerId));
    deleteIfEmpty();
  }

  private void deleteIfEmpty() throws IOException {
    LocalFiles.deleteIfEmpty(fileSystem, journalFolder);
    if (!hasTarget && isInside()) {
      LocalFiles.deleteIfEmpty(fileSystem, target);
    }
  }

  @Override
  public boolean hasUnfinishedWrite() throws IOException {
    return hasPlan(fileSystem, journalFolder);
  }

  /**
   * The age of a leftover comes from the writer id in its name, because folders on an object store
   * have no reliable time.
   */
  @Override
  public void recover() throws IOException {
    Seq<FileStatus> entries = entries();
    Seq<String> committed = namesAfter(entries, PLAN_PREFIX);
    for (String name :
        namesAfter(entries, READY_PREFIX)
            .filter(name -> !name.startsWith("plan-"))
            .removeAll(committed)) {
      planForFormatOne(name);
      committed = committed.append(name);
    }
    for (String writerId : committed) {
      FolderCommitPlan.read(this, writerId).resume();
      discard(writerId);
    }
    for (FileStatus leftover : entries) {
      String name = leftover.getPath().getName();
      if (WriterId.isPresumedDead(name.substring(name.indexOf('-') + 1), ABANDONED_AFTER)) {
        HadoopUtil.delete(fileSystem, leftover.getPath());
      }
    }
  }

  /**
   * Creates the plan for a write in stored format 1, which has none and commits by renaming its
   * output to {@code ready-MODE-ID}.
   */
  private void planForFormatOne(String name) throws IOException {
    var ready = new Path(journalFolder, READY_PREFIX + name);
    Seq<String> outdated = Vector.empty();
    if (name.startsWith("OVERWRITE-")) {
      outdated = Vector.of("");
    } else if (name.startsWith("REPLACE_PARTITIONS-")) {
      outdated = FileListing.listFolder(fileSystem, ready).map(DataFile::folders).distinct();
    }
    new FolderCommitPlan(this, name, ready, outdated).commit();
  }

  /**
   * Removes a writer's entries, except its lock request. Its write must be published or never
   * committed.
   */
  public void discard(String writerId) throws IOException {
    Seq<Path> entries = entries().map(FileStatus::getPath);
    Seq<Path> own =
        entries.filter(
            entry ->
                entry.getName().endsWith("-" + writerId)
                    && !entry.getName().startsWith(LOCK_PREFIX));
    for (Path entry : own) {
      HadoopUtil.delete(fileSystem, entry);
    }
    if (own.size() == entries.size()) {
      deleteIfEmpty();
    }
  }

  private Seq<FileStatus> entries() throws IOException {
    return HadoopUtil.children(fileSystem, journalFolder);
  }

  /** Returns the names that start with the prefix, without it. */
  private static Seq<String> namesAfter(Seq<FileStatus> entries, String prefix) {
    return entries
        .map(entry -> entry.getPath().getName())
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()));
  }
}
