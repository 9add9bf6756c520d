package dev.starframe.internal.storage.text;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.source.SizeEstimate;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.columnar.ListedFilesRead;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.file.ParallelFileReads;
import dev.starframe.internal.storage.partition.FilePartitionValues;
import dev.starframe.internal.storage.text.parse.Delimiters;
import dev.starframe.internal.storage.text.parse.RowReader;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.parse.Tokenizer;
import dev.starframe.internal.storage.text.value.InferredFormat;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.EOFException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.CharacterCodingException;
import java.util.Objects;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/**
 * A distributed read of CSV or JSON Lines files. The driver reads only the start of some files, to
 * check their columns and infer their formats.
 */
public record TextScan(Tag<?> tag, String location, TextFormat format, ReadOptions options)
    implements Serializable {
  /** Which rows a scan returns. */
  public enum Selection {
    /** All rows. An invalid row fails the read. */
    ALL,
    /** The valid rows only. */
    ACCEPTED,
    /** The invalid rows only, each as its file, line, column, problem and text. */
    REJECTS
  }

  public static final String FEATURE = "Reading CSV or JSON Lines";

  private static final int FILES_CHECKED = 8;
  private static final int OBJECTS_CHECKED = 2;
  private static final int ASSUMED_COMPRESSION_RATIO = 10;

  /**
   * The files of a scan, with their inferred formats and estimated size. The valid rows and the
   * rejects of one read share an instance.
   */
  public final class Opened {
    private final SparkSession spark;
    private final Seq<DataFile> files;
    private final FormatInference inference;
    private final SizeEstimate size;

    private Opened(
        SparkSession spark,
        Seq<DataFile> files,
        Selection selection,
        FormatInference.Factory inferenceFactory)
        throws IOException {
      Configuration configuration = HadoopUtil.configuration(spark);
      this.spark = spark;
      this.files = files;
      boolean canPrune = FilePartitionValues.canPrune(tag, files);
      FileListing.requireFinished(location, canPrune ? Vector.empty() : files);
      Seq<DataFile> finished = files.reject(file -> FileListing.isUnfinished(location, file));
      int count =
          canPrune && HadoopUtil.isObjectStore(files.head().path())
              ? OBJECTS_CHECKED
              : FILES_CHECKED;
      Seq<Try<OpenTextFile>> tried =
          finished
              .take(count)
              .map(file -> Try.of(() -> openAndCheck(file, selection, configuration)));
      // If partitions can be pruned, an error in only some files is left to the tasks, since those
      // files may never be read.
      Seq<OpenTextFile> first =
          canPrune && tried.exists(Try::isSuccess)
              ? tried.flatMap(file -> file)
              : tried.map(Try::get);
      Seq<OpenTextFile> sampled = first.appendAll(sample(finished.drop(count), configuration));
      this.inference = inferenceFactory.of(TextScan.this, sampled, files, spark);
      long rowLength =
          first
              .map(file -> attempt(file.file().file(), () -> rowLength(file.file())))
              .min()
              .getOrElse(1L);
      long bytes =
          files.map(DataFile::length).sum().longValue()
              * (first.forAll(file -> file.file().isSplittable()) ? 1 : ASSUMED_COMPRESSION_RATIO);
      this.size = new SizeEstimate(1 + bytes / rowLength, rowLength);
    }

    private OpenTextFile openAndCheck(
        DataFile file, Selection selection, Configuration configuration) throws IOException {
      OpenTextFile open = attempt(file, () -> OpenTextFile.of(TextScan.this, file, configuration));
      RowReader reader = open.reader(column -> ambiguity -> InferredFormat.UNKNOWN);
      if (selection == Selection.ALL) {
        reader.checkSample();
      }
      return open;
    }

    /** Returns the relation of the selected rows, whose schema is {@code output}. */
    public SourceRelation relation(Tag<?> output, Selection selection) {
      return relation(output, selection, files);
    }

    /**
     * Returns the relation for a subset of the files. It still uses the formats that were inferred
     * from all of them.
     */
    public SourceRelation relation(Tag<?> output, Selection selection, Seq<DataFile> subset) {
      SourceRelation source =
          SourceRelation.inWireForm(
                  output,
                  Passwords.redacted(location),
                  rows(spark, subset, inference, output, selection))
              .withSize(() -> Option.of(size))
              .withLineageName(() -> FileLineageNames.of(spark, location))
              .withRead(
                  new ListedFilesRead(
                      spark,
                      location,
                      subset,
                      other -> undeclaredColumns(spark, subset, other),
                      Option.none()));
      return selection == Selection.REJECTS
          ? source
          : FilePartitionValues.withPartitionIndex(
              source,
              subset,
              options,
              Option.of(kept -> rows(spark, kept, inference, tag, selection)));
    }
  }

  /**
   * Checks the first few files and infers the formats. Invalid values in the sample are an error
   * only for {@link Selection#ALL}.
   */
  public Opened open(SparkSession spark, Seq<DataFile> files, Selection selection)
      throws IOException {
    return open(spark, files, selection, FormatInference::of);
  }

  /**
   * Opens the files of a micro-batch, with formats that are inferred from the stream's whole
   * folder.
   */
  public Opened open(SparkSession spark, Seq<DataFile> files, StreamFormatInference folder)
      throws IOException {
    return open(spark, files, Selection.ALL, folder::of);
  }

  private Opened open(
      SparkSession spark,
      Seq<DataFile> files,
      Selection selection,
      FormatInference.Factory inferenceFactory)
      throws IOException {
    SparkRuntime.of(spark).requireJavaOnExecutors(FEATURE);
    return new TextScan(tag, location, format, FilePartitionValues.options(options, spark))
    .new Opened(spark, files, selection, inferenceFactory);
  }

  /** Returns the relation of all rows of the files. */
  public SourceRelation read(SparkSession spark, Seq<DataFile> files) throws IOException {
    return open(spark, files, Selection.ALL).relation(tag, Selection.ALL);
  }

  /**
   * Opens a sample of the files, and ignores those that fail. Their error is reported when they are
   * read, which partition pruning may avoid.
   */
  Seq<OpenTextFile> sample(Seq<DataFile> files, Configuration configuration) {
    return ExistingFileSchema.sample(files)
        .flatMap(file -> Try.of(() -> OpenTextFile.of(this, file, configuration)));
  }

  /**
   * Returns the columns in the files that the record does not declare. For JSON Lines this reads
   * every line, since any of them may have a new key.
   */
  private Seq<String> undeclaredColumns(SparkSession spark, Seq<DataFile> files, Tag<?> record) {
    if (format == TextFormat.JSON_LINES) {
      StructType keys =
          spark
              .read()
              .option("recursiveFileLookup", true)
              .option("mode", "DROPMALFORMED")
              .json(DataFile.patterns(files))
              .schema();
      return SchemaMapping.undeclared(record.fields(), keys);
    }
    Seq<String> declared =
        Vector.ofAll(record.fields()).map(field -> Names.normalized(field.name()));
    return ParallelFileReads.of(
            spark,
            files,
            (file, configuration) ->
                attempt(
                    file,
                    () -> OpenTextFile.of(this, file, configuration).dialect().names().toVector()))
        .flatMap(names -> names)
        .reject(name -> name.isBlank() || declared.contains(Names.normalized(name)));
  }

  /** Returns the average length in bytes of the lines in the sample. */
  private static long rowLength(TextFile file) throws IOException {
    Tokenizer lines = file.sample(0, Delimiters.LINES);
    int count = 0;
    while (lines.next()) {
      count++;
    }
    return Math.max(1, lines.offset() / Math.max(1, count));
  }

  private Dataset<Row> rows(
      SparkSession spark,
      Seq<DataFile> files,
      FormatInference inference,
      Tag<?> output,
      Selection selection) {
    JavaRDD<Row> rows =
        SplitAssignment.of(spark, files)
            .map(
                (splits, configuration) ->
                    new TaskRowIterator(
                        splits.iterator(),
                        split ->
                            attempt(
                                split.file(),
                                () ->
                                    new SplitRowIterator(
                                        OpenTextFile.of(this, split.file(), configuration),
                                        split,
                                        inference,
                                        selection))));
    return spark.createDataFrame(rows, WireFormat.schema(output.fields(), true));
  }

  interface IoSupplier<T> {
    T run() throws IOException;
  }

  static <T> T attempt(DataFile file, IoSupplier<T> action) {
    try {
      return action.run();
    } catch (IOException e) {
      throw unreadable(file, e);
    }
  }

  static StorageException unreadable(DataFile file, IOException failure) {
    String reason =
        failure instanceof CharacterCodingException
            ? "it has bytes that are no text in its charset. Name the right charset(...)"
            : failure instanceof EOFException
                ? "it ends too soon"
                : Objects.requireNonNullElse(failure.getMessage(), failure.toString())
                    .replaceFirst("\\.$", "");
    return new StorageException("Cannot read " + file + ": " + reason + ".", failure);
  }
}
