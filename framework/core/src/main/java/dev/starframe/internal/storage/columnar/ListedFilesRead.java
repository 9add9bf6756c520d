package dev.starframe.internal.storage.columnar;

import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileAccess;
import dev.starframe.internal.storage.file.FileBackedRead;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A read that is pinned to the files that its path had when it was opened. Their names, sizes and
 * modification times are its version.
 */
public final class ListedFilesRead implements FileBackedRead {

  private final SparkSession spark;
  private final String location;
  private final Seq<DataFile> files;
  private final Function<Tag<?>, Seq<String>> undeclaredColumns;
  private final Option<Supplier<Dataset<Row>>> reload;
  private volatile boolean isExported;

  /**
   * Pins the files of a listing.
   *
   * @param undeclaredColumns returns the files' columns that a record does not declare
   * @param reload opens the same files again. It is present if Spark lists them itself
   */
  public ListedFilesRead(
      SparkSession spark,
      String location,
      Seq<DataFile> files,
      Function<Tag<?>, Seq<String>> undeclaredColumns,
      Option<Supplier<Dataset<Row>>> reload) {
    this.spark = spark;
    this.location = location;
    this.files = files;
    this.undeclaredColumns = undeclaredColumns;
    this.reload = reload;
  }

  public static Version.FileList versionOf(Seq<DataFile> files) {
    return new Version.FileList(
        files.size(),
        files.map(DataFile::length).sum().longValue(),
        Names.longDigest(
            files
                .map(
                    file ->
                        file.folders() + file.name() + " " + file.length() + " " + file.modified())
                .mkString("\n")));
  }

  @Override
  public Optional<Version> version() {
    return Optional.of(versionOf(files));
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  /**
   * If the user has cached a dataset that is built on this read, Spark lists its files again after
   * a write. The pinned files are then opened anew.
   */
  @Override
  public Dataset<Row> rows(Supplier<Dataset<Row>> source, ReadContext context) {
    Lazy<Predicate<String>> isRead = Lazy.of(context.folders());
    Function<Seq<DataFile>, Seq<DataFile>> read =
        some -> some.filter(file -> isRead.get().test(file.folders()));
    FileListing.requireFinished(
        location, read.apply(files.filter(file -> FileListing.isUnfinished(location, file))));
    Option<DataFile> changed =
        read.apply(
                modified(files.size() > FileAccess.MAX_SINGLE_REQUESTS ? read.apply(files) : files))
            .headOption();
    if (changed.isDefined()) {
      throw StorageErrors.versionGone(
          Passwords.redacted(location), changed.get() + " has been changed");
    }
    Dataset<Row> opened = source.get();
    boolean isRelisted =
        isExported
            && reload.isDefined()
            && !ColumnarScan.hasInputFiles(opened, read.apply(files), files);
    isExported = isExported || context.isExported();
    return isRelisted ? reload.get().get() : opened;
  }

  /** Deleted files are not reported here, because a job that needs one fails anyway. */
  private Seq<DataFile> modified(Seq<DataFile> some) {
    return StorageErrors.attempt(
        "read " + Passwords.redacted(location),
        () -> FileAccess.of(spark).modified(location, some));
  }

  @Override
  public Seq<String> undeclaredColumns(Tag<?> tag) {
    return files
        .map(DataFile::folders)
        .distinct()
        .flatMap(PartitionPaths::namesIn)
        .filter(name -> SchemaMapping.field(tag, name).isEmpty())
        .appendAll(undeclaredColumns.apply(tag));
  }

  @Override
  public boolean reads(CanonicalPath folder) {
    return folder.contains(CanonicalPath.of(spark, location))
        || !folder.filesWithin(spark, files).isEmpty();
  }

  /** A path that can no longer be listed has changed too. */
  @Override
  public boolean hasChangedIn(CanonicalPath folder) {
    return !Try.of(() -> FileListing.withUnfinished(location, spark))
        .map(now -> folder.filesWithin(spark, now).equals(folder.filesWithin(spark, files)))
        .getOrElse(false);
  }
}
