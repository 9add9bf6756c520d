package dev.starframe.internal.storage.file;

import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FutureIO;

/**
 * A data file as a listing found it.
 *
 * @param modified the modification time in milliseconds
 * @param folders the relative path from the source's folder to the file's folder
 */
public record DataFile(String path, long length, long modified, String folders)
    implements Serializable {
  public static DataFile of(FileStatus status, String folders) {
    return new DataFile(
        status.getPath().toString(), status.getLen(), status.getModificationTime(), folders);
  }

  /**
   * Whether the status has the same size and modification time. Object stores are compared in
   * seconds, because S3 reports milliseconds only in listings.
   */
  public boolean hasSameSizeAndTime(FileStatus status) {
    long unit = HadoopUtil.isObjectStore(path) ? 1000 : 1;
    return status.getLen() == length && status.getModificationTime() / unit == modified / unit;
  }

  /** Returns the paths in the form that Spark's readers take, which is that of globs. */
  public static String[] patterns(Seq<DataFile> files) {
    return files.map(file -> Glob.escaped(file.path())).toJavaArray(String[]::new);
  }

  public String name() {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  public String folder() {
    return path.substring(0, path.lastIndexOf('/') + 1);
  }

  /** Returns the source's folder, with a trailing slash. */
  public String root() {
    return folder().substring(0, folder().length() - folders.length());
  }

  /**
   * Whether the path, which may be relative, names this file itself rather than a folder above it.
   */
  boolean isAt(Path other) {
    String named = other.toUri().getPath().replaceFirst("^(\\.\\./)+", "");
    return path.endsWith(named) && (other.isAbsolute() || !folder().endsWith("/" + named + "/"));
  }

  /** Returns the extension with its dot, or an empty string. */
  public String extension() {
    int dot = path.lastIndexOf('.');
    return dot > path.lastIndexOf('/') ? path.substring(dot) : "";
  }

  /** Returns the relative path down to the last {@code name=value} folder. */
  public String partition() {
    return folders.substring(
        0, folders.contains("=") ? folders.indexOf('/', folders.lastIndexOf('=')) + 1 : 0);
  }

  /** Whether a stream from {@link #open} is decompressed, and so cannot seek. */
  public static boolean isCompressed(InputStream content) {
    return !(content instanceof FSDataInputStream);
  }

  /**
   * Opens the file without decompressing it. Passing the length saves an object store one request.
   */
  public FSDataInputStream openRaw(FileSystem fileSystem) throws IOException {
    return HadoopUtil.isObjectStore(path)
        ? FutureIO.awaitFuture(
            fileSystem
                .openFile(new Path(path))
                .opt("fs.option.openfile.length", Long.toString(length))
                .build())
        : fileSystem.open(new Path(path));
  }

  /** Opens the decompressed content at an offset in that content. */
  public InputStream open(Configuration configuration, long offset) throws IOException {
    FSDataInputStream raw = openRaw(HadoopUtil.fileSystem(new Path(path), configuration));
    try {
      InputStream content = Compression.decompress(raw, this, configuration);
      if (isCompressed(content)) {
        content.skipNBytes(offset);
      } else {
        raw.seek(offset);
      }
      return content;
    } catch (IOException | RuntimeException e) {
      raw.close();
      throw e;
    }
  }

  @Override
  public String toString() {
    return Passwords.redacted(path).replaceFirst("^file:", "");
  }
}
