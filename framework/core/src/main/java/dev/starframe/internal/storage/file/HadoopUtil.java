package dev.starframe.internal.storage.file;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RemoteIterator;
import org.apache.spark.sql.SparkSession;

/** Helpers for Hadoop's file systems and paths. */
public final class HadoopUtil {
  private static final Pattern OBJECT_STORE = Pattern.compile("(s3[an]?|gs|wasbs?|oss|cosn|obs):");

  private HadoopUtil() {}

  /**
   * Whether the path is on an object store, where folders are only name prefixes. There every call
   * is a slow request, a file appears atomically, a rename copies, and one listing can return
   * everything below a folder.
   */
  public static boolean isObjectStore(Object path) {
    return OBJECT_STORE.matcher(path.toString()).lookingAt();
  }

  /** Returns the Hadoop configuration with the session's settings. */
  public static Configuration configuration(SparkSession spark) {
    return SparkRuntime.of(spark).hadoopConfiguration();
  }

  /**
   * Returns the path's file system. Local checksum files are ignored, because they go stale when
   * someone edits the file.
   */
  public static FileSystem fileSystem(Path path, Configuration configuration) throws IOException {
    FileSystem fileSystem = path.getFileSystem(configuration);
    return fileSystem instanceof LocalFileSystem local ? local.getRawFileSystem() : fileSystem;
  }

  public static Option<FileStatus> status(FileSystem fileSystem, Path path) throws IOException {
    try {
      return Option.of(fileSystem.getFileStatus(path));
    } catch (FileNotFoundException missing) {
      return Option.none();
    }
  }

  @SuppressWarnings(
      "deprecation") // On S3, isDirectory takes half as many requests as getFileStatus.
  static boolean isFolder(FileSystem fileSystem, Path path) throws IOException {
    return fileSystem.isDirectory(path);
  }

  /** Returns a folder's entries, or none if it does not exist. */
  public static Seq<FileStatus> children(FileSystem fileSystem, Path folder) throws IOException {
    try {
      return Vector.of(fileSystem.listStatus(folder));
    } catch (FileNotFoundException missing) {
      return Vector.empty();
    }
  }

  /**
   * Returns the first entries of a folder without listing all of it, or nothing if it does not
   * exist. As in Hadoop, a file is its own only entry.
   */
  static Option<Seq<FileStatus>> firstChildren(FileSystem fileSystem, Path folder, int count)
      throws IOException {
    Option<Seq<FileStatus>> first = listOnce(fileSystem, folder, count);
    // S3A calls a folder empty if it gets its first file between two of the listing's requests.
    return first.exists(Seq::isEmpty) ? listOnce(fileSystem, folder, count) : first;
  }

  private static Option<Seq<FileStatus>> listOnce(FileSystem fileSystem, Path folder, int count)
      throws IOException {
    try {
      var first = new ArrayList<FileStatus>();
      for (RemoteIterator<FileStatus> all = fileSystem.listStatusIterator(folder);
          first.size() < count && all.hasNext(); ) {
        first.add(all.next());
      }
      return Option.of(Vector.ofAll(first));
    } catch (FileNotFoundException missing) {
      return Option.none();
    }
  }

  /**
   * Moves a file or folder, and creates the destination's parents. It throws if the destination
   * exists, because Hadoop would move a folder into it.
   */
  public static void move(FileSystem fileSystem, Path from, Path to) throws IOException {
    fileSystem.mkdirs(to.getParent());
    if (fileSystem.exists(to)) {
      throw failedRename(from, to);
    }
    rename(fileSystem, from, to);
  }

  /** Like {@link #move}, for a destination that is known to be free and whose parent exists. */
  public static void rename(FileSystem fileSystem, Path from, Path to) throws IOException {
    if (!fileSystem.rename(from, to)) {
      throw failedRename(from, to);
    }
  }

  private static IOException failedRename(Path from, Path to) {
    return new IOException(
        "renaming "
            + Passwords.redacted(from.toString())
            + " to "
            + Passwords.redacted(to.toString())
            + " failed");
  }

  /**
   * Deletes recursively, and throws on the failures that Hadoop reports only by returning false.
   */
  public static void delete(FileSystem fileSystem, Path path) throws IOException {
    if (!fileSystem.delete(path, true) && fileSystem.exists(path)) {
      throw new IOException("deleting " + Passwords.redacted(path.toString()) + " failed");
    }
  }

  /**
   * Resolves a relative path. It may contain a colon, which Hadoop would otherwise read as the end
   * of a scheme.
   */
  public static Path resolve(Path folder, String relative) {
    return new Path(folder, "./" + relative);
  }
}
