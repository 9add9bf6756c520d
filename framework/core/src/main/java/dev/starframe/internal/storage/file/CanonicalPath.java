package dev.starframe.internal.storage.file;

import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.control.Try;
import java.io.File;
import java.net.URI;
import java.util.HashMap;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The path of a file or folder, normalized so that it equals every other spelling of it and every
 * link to it.
 */
public final class CanonicalPath {
  private final String path;

  /** The normalized path, which always ends in a slash. */
  private final String text;

  private CanonicalPath(String path, String text) {
    this.path = path;
    this.text = text;
  }

  public static CanonicalPath of(SparkSession spark, String path) {
    URI uri = FileLineageNames.qualified(spark, path);
    return new CanonicalPath(
        path,
        uri.getScheme().equals("file")
            ? "file:"
                + Try.of(() -> new File(uri.getPath()).getCanonicalPath()).getOrElse(uri.getPath())
                + "/"
            : FileLineageNames.namespace(uri) + uri.getPath() + "/");
  }

  /** Whether the other path is this one or lies below it. */
  public boolean contains(CanonicalPath other) {
    return other.text.startsWith(text);
  }

  /**
   * Whether a listing of this folder includes the other path's files, which it does not if they are
   * hidden.
   */
  public boolean listingIncludes(CanonicalPath other) {
    return contains(other)
        && !Glob.levelsOf(other.text.substring(text.length())).exists(FileListing::isHidden);
  }

  /** Returns those of the files that are at or below this path. */
  public Seq<DataFile> filesWithin(SparkSession spark, Seq<DataFile> files) {
    var folders = new HashMap<String, String>();
    return files.filter(
        file ->
            (folders.computeIfAbsent(file.folder(), folder -> of(spark, folder).text)
                    + file.name()
                    + "/")
                .startsWith(text));
  }

  /** Lists the data files that are at or below this path now. */
  public Seq<DataFile> files(SparkSession spark) {
    var folder = new Path(path);
    return StorageErrors.attempt(
        "list " + Passwords.redacted(path),
        () ->
            FileListing.listFolder(
                HadoopUtil.fileSystem(folder, HadoopUtil.configuration(spark)), folder));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CanonicalPath that && text.equals(that.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return text;
  }
}
