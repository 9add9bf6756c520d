package dev.starframe.internal.storage.file;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.net.URI;
import java.nio.file.AccessDeniedException;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;
import org.apache.spark.sql.SparkSession;

/**
 * Detects folders that a table format or a streaming query manages with a log of its files. They
 * cannot be treated as plain folders: the log would miss files that Starframe adds, and only the
 * log says which files are current.
 */
public final class ManagedFolders {
  /** A system that manages folders, with the name of its log and the source that reads its rows. */
  private enum Manager {
    STREAM("_spark_metadata", "a streaming query", ""),
    DELTA("_delta_log", "a Delta table", "Sources.delta(tag, \"%s\")"),
    HUDI(".hoodie", "a Hudi table", "Sources.table(...), by its name in the catalog"),
    ICEBERG("metadata", "an Iceberg table", "Sources.table(...), by its name in the catalog");

    private final String entry;
    private final String description;
    private final String source;

    Manager(String entry, String description, String source) {
      this.entry = entry;
      this.description = description;
      this.source = source;
    }
  }

  /** A folder and the system that manages it. */
  record ManagedFolder(Path folder, Manager manager) {
    boolean covers(DataFile file) {
      return file.path().startsWith(folder + "/");
    }

    StorageException error(String advice) {
      return new StorageException(
          "%s belongs to %s, which keeps a log of its files. %s."
              .formatted(Passwords.redacted(folder.toString()), manager.description, advice));
    }
  }

  /** Globs that match the files of each kind of log, relative to the managed folder. */
  static final Seq<String> PATTERNS =
      Vector.of(Manager.values())
          .map(owner -> owner.entry + (owner == Manager.ICEBERG ? "/*.metadata.json*" : "/*"));

  private static final Seq<Manager> WITH_HIDDEN_LOG =
      Vector.of(Manager.STREAM, Manager.DELTA, Manager.HUDI);
  private static final Pattern ICEBERG_LOG = Pattern.compile(".*\\d.*\\.metadata\\.json(\\.gz)?");
  private static final Pattern TABLE_FILE =
      Pattern.compile(".*(\\.(parquet|orc|avro)|\\.metadata\\.json(\\.gz)?)");

  private static final int MAX_ENTRIES_LISTED = 1000;

  private ManagedFolders() {}

  /** Returns the managed folder, if the entry is its log. */
  static Option<ManagedFolder> of(Path entry) {
    Path folder = entry.getParent();
    if (folder != null
        && folder.getName().equals(Manager.ICEBERG.entry)
        && ICEBERG_LOG.matcher(entry.getName()).matches()) {
      return Option.of(new ManagedFolder(folder.getParent(), Manager.ICEBERG));
    }
    return WITH_HIDDEN_LOG
        .find(owner -> owner.entry.equals(entry.getName()))
        .map(owner -> new ManagedFolder(folder, owner));
  }

  /**
   * Finds the logs in a folder. On an object store one request lists a small folder. Any other is
   * asked for each log by its name.
   */
  static Seq<Path> logsIn(FileSystem fileSystem, Path folder) throws IOException {
    Option<Seq<String>> listed =
        HadoopUtil.isObjectStore(folder)
            ? Option.of(
                    HadoopUtil.firstChildren(fileSystem, folder, MAX_ENTRIES_LISTED)
                        .getOrElse(Vector.empty()))
                .filter(entries -> entries.size() < MAX_ENTRIES_LISTED)
                .map(
                    entries ->
                        entries
                            .filter(FileStatus::isDirectory)
                            .map(entry -> entry.getPath().getName()))
            : Option.none();
    Seq<Path> logs = Vector.empty();
    for (Manager manager : Manager.values()) {
      var entry = new Path(folder, manager.entry);
      if (listed.isDefined()
          ? listed.get().contains(manager.entry)
          : HadoopUtil.isFolder(fileSystem, entry)) {
        logs = logs.appendAll(logsAt(fileSystem, entry));
      }
    }
    return logs;
  }

  static Seq<Path> logsAt(FileSystem fileSystem, FileStatus entry) throws IOException {
    return entry.isDirectory() ? logsAt(fileSystem, entry.getPath()) : Vector.empty();
  }

  private static Seq<Path> logsAt(FileSystem fileSystem, Path folder) throws IOException {
    Seq<Path> entries =
        folder.getName().equals(Manager.ICEBERG.entry)
            ? HadoopUtil.children(fileSystem, folder).map(FileStatus::getPath)
            : Vector.of(folder);
    return entries.filter(path -> of(path).isDefined()).take(1);
  }

  /** Rejects a write to the folder that contains this entry, if the entry is a log. */
  public static void requireNone(FileStatus entry) {
    requireNone(entry.getPath());
  }

  private static void requireNone(Path entry) {
    Option<ManagedFolder> managed = of(entry);
    if (managed.isDefined()) {
      throw managed.get().error("Write through that system, or to another folder");
    }
  }

  public static void requireNoneAbove(FileSystem fileSystem, Path target) throws IOException {
    for (Path folder = target.getParent(); folder != null; folder = folder.getParent()) {
      try {
        logsIn(fileSystem, folder).forEach(ManagedFolders::requireNone);
      } catch (AccessControlException | AccessDeniedException denied) {
        return;
      }
    }
  }

  /**
   * Returns the files that may be read as a plain folder. It throws if they belong to a table, and
   * drops those that a streaming query has not committed.
   */
  static Seq<DataFile> readable(Seq<DataFile> files, Seq<Path> logs, SparkSession spark) {
    Seq<DataFile> kept = files;
    for (ManagedFolder managed : logs.flatMap(ManagedFolders::of).distinct()) {
      if (managed.manager() == Manager.STREAM) {
        // Spark lists such a folder from its log. Only file names are compared, because the folder
        // may have been moved.
        Set<String> committed =
            Vector.of(spark.read().text(managed.folder().toString()).inputFiles())
                .map(file -> new Path(URI.create(file)).getName())
                .toJavaSet();
        kept =
            kept.filter(
                file ->
                    !managed.covers(file)
                        || !file.name().startsWith("part-")
                        || committed.contains(file.name()));
      } else if (files.isEmpty()
          || files.exists(
              file -> managed.covers(file) && TABLE_FILE.matcher(file.path()).matches())) {
        throw managed.error(
            "Read it with "
                + managed
                    .manager()
                    .source
                    .replace("%s", Passwords.redacted(managed.folder().toString())));
      }
    }
    return kept;
  }
}
