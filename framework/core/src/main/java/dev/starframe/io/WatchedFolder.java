package dev.starframe.io;

import dev.starframe.FixedSource;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.text.StreamFormatInference;
import dev.starframe.internal.stream.FolderStream;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import org.apache.spark.sql.SparkSession;

/**
 * A stream of the files that arrive in a folder, from {@link AnnotatedStream#watch}. Each option
 * returns a new stream.
 *
 * <pre>{@code
 * AnnotatedStream.watch(spark, Sources.csv(Country_.tag(), "inbox"))
 *     .latestByKey()
 *     .catchUp("state/countries", (batch, number) ->
 *         batch.writeTo(Sinks.iceberg(Country_.tag(), "lake.geo.countries").upsert()));
 * }</pre>
 *
 * <p>Each file is read once, so move it into the folder when it is complete. A file that changes
 * after it was read stops the stream.
 *
 * @param <D> the record of the dataset
 */
public final class WatchedFolder<D> extends AnnotatedStream<D> {
  private static final int DEFAULT_MAX_FILES = 100;

  /** Returns a relation for each group of files. */
  interface Reader {
    Seq<SourceRelation> read(Seq<Seq<DataFile>> groups, StreamFormatInference folder);
  }

  /** The watched folder, and how its source reads files. */
  record Folder<D>(SparkSession spark, Tag<D> tag, String path, Reader reader) {
    FolderStream stream(int maxFiles) {
      return StorageErrors.attempt(
          "watch " + Passwords.redacted(path), () -> new FolderStream(spark, path, maxFiles));
    }
  }

  private final Folder<D> folder;
  private final int maxFiles;
  private final boolean keepsLatest;

  private WatchedFolder(Folder<D> folder, int maxFiles, boolean keepsLatest) {
    this.folder = folder;
    this.maxFiles = maxFiles;
    this.keepsLatest = keepsLatest;
  }

  static <D> WatchedFolder<D> of(SparkSession spark, FixedSource<D> source) {
    SparkRuntime.of(spark).requireJavaOnExecutors("A stream");
    if (source instanceof TextSource<D, ?> text) {
      return of(
          new Folder<>(spark, text.tag, text.path, (groups, all) -> text.read(spark, groups, all)));
    }
    if (source instanceof ColumnarSource<D> files) {
      return of(
          new Folder<>(
              spark, files.tag(), files.path(), (groups, all) -> files.read(spark, groups)));
    }
    throw new PipelineException(
        "Only Sources.csv, jsonLines, parquet and orc have a folder to watch. For a table, adopt"
            + " spark.readStream().table(...).");
  }

  private static <D> WatchedFolder<D> of(Folder<D> folder) {
    var unused = folder.stream(DEFAULT_MAX_FILES); // Refuses a wrong folder at once.
    return new WatchedFolder<>(folder, DEFAULT_MAX_FILES, false);
  }

  /**
   * Limits the number of files in a batch. The default is 100. The oldest files are taken first,
   * and those with equal times in the order of their names.
   *
   * @throws PipelineException if {@code most} is less than 1
   */
  public WatchedFolder<D> filesPerBatch(int most) {
    if (most < 1) {
      throw new PipelineException("A batch has one file or more, not " + most + ".");
    }
    return new WatchedFolder<>(folder, most, keepsLatest);
  }

  /**
   * If several files of a batch have the same key, keeps only that key's rows from the latest file,
   * as an upsert needs. Files are ordered by the time that they had when a batch first took them,
   * and then by name, so a repaired file keeps its place.
   *
   * @throws PipelineException if the record has no {@code @Key}
   */
  public WatchedFolder<D> latestByKey() {
    if (ColumnRef.keyOf(folder.tag).isEmpty()) {
      throw new PipelineException(
          "latestByKey() needs a key, and %s declares none. Mark it with @Key."
              .formatted(folder.tag));
    }
    return new WatchedFolder<>(folder, maxFiles, true);
  }

  @Override
  Tag<D> tag() {
    return folder.tag;
  }

  @Override
  BatchSource batchSource(String checkpoint) {
    if (CanonicalPath.of(folder.spark, folder.path)
        .listingIncludes(CanonicalPath.of(folder.spark, checkpoint))) {
      throw new PipelineException(
          "The checkpoint %s is inside the watched folder %s, so the stream would read it. Choose another place."
              .formatted(Passwords.redacted(checkpoint), Passwords.redacted(folder.path)));
    }
    return new FolderBatchSource(folder, folder.stream(maxFiles), keepsLatest);
  }
}
