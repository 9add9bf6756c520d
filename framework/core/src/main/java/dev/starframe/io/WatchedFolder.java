package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.folder.Arrivals;
import dev.starframe.internal.storage.folder.DataFile;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;

/** A stream of the files that come into a folder. Each option returns a new stream. */
public final class WatchedFolder<D> extends AnnotatedStream<D> {
  private static final int USUAL_FILES = 100;

  /** No column is named by underscores alone. */
  private static final String ARRIVAL = "_";

  private static final String LATEST = "__";

  /** What a source knows of its files. The reader makes a dataset of each group. */
  private record Folder<D>(
      Tag<D> tag, Arrivals arrivals, Function<Seq<Seq<DataFile>>, Seq<Stored>> reader) {}

  private final Folder<D> folder;
  private final int mostFiles;
  private final boolean keepsLatest;

  private WatchedFolder(Folder<D> folder, int mostFiles, boolean keepsLatest) {
    this.folder = folder;
    this.mostFiles = mostFiles;
    this.keepsLatest = keepsLatest;
  }

  static <D> WatchedFolder<D> of(SparkSession spark, FixedSource<D> source) {
    Spark.requireClassic(spark, "A stream");
    if (source instanceof TextSource<D, ?> text) {
      return of(spark, text.tag, text.path, groups -> text.read(spark, groups));
    }
    if (source instanceof ColumnarSource<D> files) {
      return of(spark, files.tag(), files.path(), groups -> files.read(spark, groups));
    }
    throw new PipelineException(
        "Only Sources.csv, jsonLines, parquet and orc have a folder to watch. For a table, adopt"
            + " spark.readStream().table(...).");
  }

  private static <D> WatchedFolder<D> of(
      SparkSession spark,
      Tag<D> tag,
      String path,
      Function<Seq<Seq<DataFile>>, Seq<Stored>> reader) {
    Arrivals arrivals =
        Storage.attempt("watch " + Hadoop.shown(path), () -> Arrivals.in(spark, path));
    return new WatchedFolder<>(new Folder<>(tag, arrivals, reader), USUAL_FILES, false);
  }

  /** Takes at most so many files in a batch, the oldest first. The default is 100. */
  public WatchedFolder<D> filesPerBatch(int most) {
    if (most < 1) {
      throw new PipelineException("A batch has one file or more, not " + most + ".");
    }
    return new WatchedFolder<>(folder, most, keepsLatest);
  }

  /**
   * Where several files of a batch have a key, keeps only the rows of the latest. A file counts
   * with the time that it had when a batch first took it, so a repair keeps its place. Give files
   * with one key different times: equal ones are in no set order across batches.
   */
  public WatchedFolder<D> latestByKey() {
    if (Ref.keyOf(folder.tag).isEmpty()) {
      throw new PipelineException(
          "latestByKey() needs a key, and %s declares none. Mark it with @Key."
              .formatted(folder.tag));
    }
    return new WatchedFolder<>(folder, mostFiles, true);
  }

  @Override
  Dataset<Row> rows() {
    return Storage.attempt(
        "watch " + Hadoop.shown(folder.arrivals.folder().toString()),
        () -> folder.arrivals.stream(mostFiles));
  }

  @Override
  void deliver(Dataset<Row> batch, String checkpoint, Consumer<AnnotatedDataFrame<D, Nil>> step) {
    Seq<DataFile> files =
        Storage.attempt(
            "list the batch at " + Hadoop.shown(checkpoint),
            () ->
                keepsLatest
                    ? folder.arrivals.filesAsTaken(batch, checkpoint)
                    : folder.arrivals.files(batch));
    if (!files.isEmpty()) {
      Seq<Stored> parts =
          folder.reader.apply(keepsLatest ? files.map(Vector::of) : Vector.of(files));
      step.accept(
          AnnotatedDataFrame.of(
              folder.tag,
              (parts.size() == 1 ? parts.head() : latest(parts)).as(Stored.Extent.BATCH)));
    }
  }

  private Stored latest(Seq<Stored> parts) {
    Dataset<Row> all =
        Spark.byHalves(
            parts.zipWithIndex(
                (part, i) ->
                    AnnotatedDataFrame.of(folder.tag, part)
                        .toDF()
                        .withColumn(ARRIVAL, functions.lit(i))),
            Dataset::union);
    Column[] key = Spark.array(Ref.keyOf(folder.tag).map(part -> Spark.column(part.name())));
    Dataset<Row> rows =
        all.withColumn(LATEST, functions.max(ARRIVAL).over(Window.partitionBy(key)))
            .where(functions.col(ARRIVAL).equalTo(functions.col(LATEST)))
            .drop(ARRIVAL, LATEST);
    return Stored.conforming(folder.tag, parts.head().location(), rows).at(parts.head()::address);
  }
}
