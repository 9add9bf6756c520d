package dev.starframe.internal.storage.text;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.Size;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.storage.folder.DataFile;
import dev.starframe.internal.storage.folder.FileAddress;
import dev.starframe.internal.storage.folder.FolderValues;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.storage.folder.Listing;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.term.Spark;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.io.EOFException;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/** A distributed read of text files. The driver reads only the start of the first few. */
public record TextScan(
    Tag<?> tag, String location, TextFormat format, ReadOptions options, Selection selection)
    implements Serializable {
  /** What becomes of bad rows. */
  public enum Selection {
    /** They stop the run. */
    ALL,
    /** They are left out. */
    ACCEPTED,
    /** They are all that is delivered, as file, line, column, problem and text. */
    REJECTS
  }

  private static final int FILES_SAMPLED = 8;
  private static final int COMPRESSION = 10;

  /** The output is the tag of the rows delivered. */
  public Stored stored(SparkSession spark, Tag<?> output) throws IOException {
    Spark.requireClassic(spark, "Reading CSV or JSON Lines");
    Configuration configuration = Hadoop.configuration(spark);
    Seq<DataFile> files = Listing.of(location, spark);
    long rowLength = Long.MAX_VALUE;
    for (DataFile file : files.take(FILES_SAMPLED)) {
      rowLength = Math.min(rowLength, inspect(file, configuration));
    }
    long bytes =
        files.map(DataFile::length).sum().longValue()
            * (files.isEmpty() || new TextFile(files.head(), configuration, options).isSplittable()
                ? 1
                : COMPRESSION);
    var size = new Size(1 + bytes / rowLength, files.isEmpty() ? 0 : rowLength);
    Stored stored =
        Stored.inWireForm(output, Hadoop.shown(location), rows(spark, files, output))
            .sized(() -> Option.of(size))
            .at(() -> FileAddress.of(spark, location));
    return selection == Selection.REJECTS
        ? stored
        : FolderValues.indexed(stored, files, options, Option.of(kept -> rows(spark, kept, tag)));
  }

  /** Checks the file's columns, and returns the average length of its first lines. */
  private long inspect(DataFile data, Configuration configuration) {
    try {
      var file = new TextFile(data, configuration, options);
      RowReader reader =
          format.reader(tag, file, FolderValues.of(tag, data, options).names(), options);
      if (selection == Selection.ALL) {
        reader.checkSample();
      }
      Tokenizer lines = file.sample(0, Tokenizer.NONE, Tokenizer.NONE);
      int count = 0;
      while (lines.next()) {
        count++;
      }
      return Math.max(1, lines.offset() / Math.max(1, count));
    } catch (IOException e) {
      throw unreadable(data, e);
    }
  }

  /**
   * An RDD, because Spark would size a dataset of file names by those names, and broadcast a huge
   * file.
   */
  private Dataset<Row> rows(SparkSession spark, Seq<DataFile> files, Tag<?> output) {
    JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    List<List<Portion>> tasks =
        Portion.tasks(
            files,
            Spark.bytes(spark, "spark.sql.files.maxPartitionBytes"),
            context.defaultParallelism());
    var configuration = new SerializableConfiguration(Hadoop.configuration(spark));
    JavaRDD<Row> rows =
        context
            .parallelize(tasks, Math.max(1, tasks.size()))
            .flatMap(
                portions ->
                    new TaskRows(
                        portions.iterator(), portion -> open(portion, configuration.value())));
    return spark.createDataFrame(rows, Wire.schema(output.fields(), true));
  }

  private PortionRows open(Portion portion, Configuration configuration) {
    try {
      return new PortionRows(this, portion, configuration);
    } catch (IOException e) {
      throw unreadable(portion.file(), e);
    }
  }

  static StorageException unreadable(DataFile file, IOException failure) {
    String reason =
        failure instanceof CharacterCodingException
            ? "it has bytes that are no text in its charset. Name the right charset(...)"
            : failure instanceof EOFException
                ? "it ends too soon"
                : String.valueOf(failure.getMessage());
    return new StorageException("Cannot read " + file + ": " + reason + ".", failure);
  }
}
