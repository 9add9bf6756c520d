package dev.starframe.internal.storage.folder;

import dev.starframe.fault.StorageException;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.ArrayList;
import java.util.function.Consumer;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The files that a path, a folder or a glob stands for. Names that start with a dot or an
 * underscore are skipped in folders.
 */
public final class Listing {
  static final String MARKER = "_SUCCESS";

  private Listing() {}

  /** Is empty only for a folder to which no rows were written. */
  public static Seq<DataFile> of(String location, Configuration configuration) throws IOException {
    var path = new Path(location);
    FileSystem files = Hadoop.fileSystem(path, configuration);
    boolean literal = files.exists(path);
    FolderJournal.requireSettled(files, path);
    FileStatus[] roots =
        literal ? new FileStatus[] {files.getFileStatus(path)} : files.globStatus(path);
    if (roots == null || roots.length == 0) {
      throw new StorageException("There is no file or folder " + Hadoop.shown(location) + ".");
    }
    Seq<DataFile> found = Vector.empty();
    for (FileStatus root : roots) {
      if (literal || !isHidden(root)) {
        found = found.appendAll(under(files, root, "", entry -> {}));
      }
    }
    if (found.isEmpty() && !(literal && files.exists(new Path(path, MARKER)))) {
      throw new StorageException(Hadoop.shown(location) + " holds no data file.");
    }
    return found.sortBy(DataFile::path);
  }

  /** The data files of a folder that may be missing. The visitor sees the hidden entries too. */
  public static Seq<DataFile> in(FileSystem files, Path folder, Consumer<FileStatus> visitor)
      throws IOException {
    Option<FileStatus> root = Hadoop.status(files, folder);
    return root.isEmpty()
        ? Vector.empty()
        : under(files, root.get(), "", visitor).sortBy(DataFile::path);
  }

  public static Seq<DataFile> in(FileSystem files, Path folder) throws IOException {
    return in(files, folder, entry -> {});
  }

  private static Seq<DataFile> under(
      FileSystem files, FileStatus root, String folders, Consumer<FileStatus> visitor)
      throws IOException {
    if (!root.isDirectory()) {
      return Vector.of(new DataFile(root.getPath().toString(), root.getLen(), folders));
    }
    var found = new ArrayList<DataFile>();
    for (FileStatus child : files.listStatus(root.getPath())) {
      visitor.accept(child);
      if (!isHidden(child)) {
        under(
                files,
                child,
                child.isDirectory() ? folders + child.getPath().getName() + "/" : folders,
                visitor)
            .forEach(found::add);
      }
    }
    return Vector.ofAll(found);
  }

  private static boolean isHidden(FileStatus file) {
    String name = file.getPath().getName();
    return name.startsWith(".") || (name.startsWith("_") && !name.contains("="));
  }
}
