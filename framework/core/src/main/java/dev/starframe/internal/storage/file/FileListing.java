package dev.starframe.internal.storage.file;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Lists the data files of a path, folder or glob. Inside folders, it skips names that start with a
 * dot or an underscore, and files that Hadoop is still copying.
 */
public final class FileListing {
  public static final String SUCCESS_FILE = "_SUCCESS";

  /**
   * Matches the suffixes that browsers and transfer tools add to a file's name until it is
   * complete.
   */
  private static final Pattern IN_PROGRESS_NAME =
      Pattern.compile(
          "(?i).*/[^/]+\\.\\w+(\\.(?:tmp|part|partial|filepart|crdownload|inprogress))");

  /**
   * The raw result of searching a path.
   *
   * @param logs entries that may show that another system, such as Delta, manages a folder
   * @param hasNoRows whether the path is the output folder of a write that had no rows
   */
  public record SearchResult(Seq<DataFile> files, Seq<Path> logs, boolean hasNoRows) {}

  /** Is called for each entry of a folder, including hidden ones. */
  public interface Visitor {
    void visit(FileStatus entry) throws IOException;
  }

  private FileListing() {}

  /**
   * Returns the files to read. The result is empty only for the output folder of a write that had
   * no rows.
   */
  public static Seq<DataFile> of(String location, SparkSession spark) throws IOException {
    Seq<DataFile> files = withUnfinished(location, spark);
    requireFinished(location, files);
    return files;
  }

  /**
   * Like {@link #of}, but returns files that are still being copied instead of failing. They matter
   * only if their partition is read.
   */
  public static Seq<DataFile> withUnfinished(String location, SparkSession spark)
      throws IOException {
    SearchResult found = FileAccess.of(spark).search(location);
    Seq<DataFile> files = found.files().distinctBy(DataFile::path).sortBy(DataFile::path);
    if (files.size() == 1 && files.head().isAt(new Path(location))) {
      return files; // The user named exactly this file.
    }
    if (files.isEmpty()
        && !found.hasNoRows()
        && found.logs().forAll(log -> ManagedFolders.of(log).isEmpty())) {
      throw new StorageException(Passwords.redacted(location) + " holds no data file.");
    }
    return ManagedFolders.readable(files, found.logs(), spark);
  }

  /**
   * Whether the file is named like one that is still being copied, and the location does not ask
   * for that suffix.
   */
  public static boolean isUnfinished(String location, DataFile file) {
    Matcher unfinished = IN_PROGRESS_NAME.matcher(file.path());
    return unfinished.matches() && !location.replaceFirst("/+$", "").endsWith(unfinished.group(1));
  }

  public static void requireFinished(String location, Seq<DataFile> files) {
    Option<DataFile> unfinished = files.find(it -> isUnfinished(location, it));
    if (unfinished.isDefined()) {
      throw new StorageException(
          unfinished.get()
              + " is named like a file that is still being copied. Wait for it, rename it, or read"
              + " a glob that leaves it out.");
    }
  }

  /**
   * Returns the complete files that a watched folder has now. It throws if the folder holds a
   * table.
   */
  public static Seq<DataFile> listWatchedFolder(
      SparkSession spark, FileSystem fileSystem, Path folder) throws IOException {
    var logs = new ArrayList<Path>();
    Seq<DataFile> found =
        listFolder(
            fileSystem,
            folder,
            entry -> logs.addAll(ManagedFolders.logsAt(fileSystem, entry).toJavaList()));
    return ManagedFolders.readable(found, Vector.ofAll(logs), spark)
        .reject(FileListing::isSkippedByStream);
  }

  /**
   * Whether a stream skips the file, because it is hidden or still being copied. The latter appears
   * again under its final name.
   */
  public static boolean isSkippedByStream(DataFile file) {
    return IN_PROGRESS_NAME.matcher(file.path()).matches()
        || Glob.levelsOf(file.folders() + file.name()).exists(FileListing::isHidden);
  }

  /** Returns the folder's {@code _SUCCESS} file, with which a job marks its output as complete. */
  public static Option<DataFile> successFile(FileSystem fileSystem, Path folder)
      throws IOException {
    return HadoopUtil.status(fileSystem, new Path(folder, SUCCESS_FILE))
        .map(status -> DataFile.of(status, ""));
  }

  /** Returns the data files below a folder, or none if the folder does not exist. */
  public static Seq<DataFile> listFolder(FileSystem fileSystem, Path folder, Visitor visitor)
      throws IOException {
    var found = new ArrayList<DataFile>();
    collectFiles(fileSystem, FolderTree.below(fileSystem, folder), folder, "", visitor, found);
    return Vector.ofAll(found).sortBy(DataFile::path);
  }

  public static Seq<DataFile> listFolder(FileSystem fileSystem, Path folder) throws IOException {
    return listFolder(fileSystem, folder, entry -> {});
  }

  static Seq<DataFile> under(FileSystem fileSystem, FileStatus root, Visitor visitor)
      throws IOException {
    return root.isDirectory()
        ? listFolder(fileSystem, root.getPath(), visitor)
        : Vector.of(DataFile.of(root, ""));
  }

  private static void collectFiles(
      FileSystem fileSystem,
      FolderTree tree,
      Path folder,
      String folders,
      Visitor visitor,
      List<DataFile> found)
      throws IOException {
    LocalFiles.requireNoLinkCycle(fileSystem, folder);
    for (FileStatus child : tree.children(folder)) {
      String name = child.getPath().getName();
      visitor.visit(child);
      if (isHidden(name)) {
        continue;
      }
      if (child.isDirectory()) {
        collectFiles(fileSystem, tree, child.getPath(), folders + name + "/", visitor, found);
      } else {
        found.add(DataFile.of(child, folders));
      }
    }
  }

  /**
   * Whether readers skip this name. {@code _$folder$} marks a folder on S3, and {@code ~$} starts
   * the lock file of a document that is open in Excel.
   */
  public static boolean isHidden(String name) {
    return name.startsWith(".")
        || (name.startsWith("_") && !name.contains("="))
        || name.endsWith("._COPYING_")
        || name.endsWith("_$folder$")
        || name.startsWith("~$");
  }
}
