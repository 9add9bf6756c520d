package dev.starframe.internal.storage.folder;

import dev.starframe.fault.StorageException;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.util.Comparator;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The files that come into a folder. Spark's file stream finds and remembers them, and opens none.
 */
public record Arrivals(SparkSession spark, Path folder) {
  /**
   * Spark would pass over a file that is a week older than the latest, as one that is moved in may
   * be.
   */
  private static final String ANY_AGE = "36500d";

  private static final String SCHEMA =
      "path string, modificationTime timestamp, length long, content binary";

  public static Arrivals in(SparkSession spark, String location) throws IOException {
    var given = new Path(location);
    FileSystem files = Hadoop.fileSystem(given, Hadoop.configuration(spark));
    if (!Hadoop.status(files, given).exists(FileStatus::isDirectory)) {
      throw new StorageException(
          Hadoop.shown(location)
              + " is no folder. A stream watches one that exists, and takes no glob.");
    }
    Path folder = files.makeQualified(given);
    var unused = Owners.readable(Listing.in(files, folder), Owners.logsIn(files, folder), spark);
    return new Arrivals(spark, folder);
  }

  public Dataset<Row> stream(int mostInABatch) {
    return spark
        .readStream()
        .format("binaryFile")
        .schema(SCHEMA)
        .option("recursiveFileLookup", true)
        .option("maxFileAge", ANY_AGE)
        .option("maxFilesPerTrigger", mostInABatch)
        .load(Glob.escaped(folder.toString()))
        .selectExpr("path", "length", "unix_millis(modificationTime)");
  }

  /** The files of one batch of the stream, the least recently modified first. */
  public Seq<DataFile> files(Dataset<Row> batch) {
    return files(Vector.ofAll(batch.collectAsList()), Map.of());
  }

  /** The same in the order of their arrival, which only the checkpoint knows after a repair. */
  public Seq<DataFile> filesAsTaken(Dataset<Row> batch, String checkpoint) throws IOException {
    Seq<Row> rows = Vector.ofAll(batch.collectAsList());
    return files(
        rows,
        rows.size() < 2
            ? Map.of()
            : TakenFiles.times(spark, checkpoint, rows.map(row -> row.getString(0)).toJavaSet()));
  }

  /** A file that is still being copied comes again under its final name. */
  private Seq<DataFile> files(Seq<Row> rows, Map<String, Long> taken) {
    return rows.sorted(
            Comparator.comparing((Row row) -> taken.getOrDefault(row.getString(0), row.getLong(2)))
                .thenComparing(row -> row.getString(0)))
        .map(row -> file(row.getString(0), row.getLong(1)))
        .reject(
            file ->
                Listing.isUnfinished(file)
                    || Glob.levelsOf(file.folders() + file.name()).exists(Listing::isHidden));
  }

  private DataFile file(String path, long length) {
    Seq<String> folders =
        Glob.levelsOf(new Path(path).toUri().getPath()).drop(folder.depth()).init();
    return new DataFile(path, length, folders.map(name -> name + "/").mkString());
  }
}
