package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.storage.file.ConnectGlobSearch;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileAccess;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.file.ManagedFolders;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.io.IOException;
import java.net.URI;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Lists and deletes the files under a table's location, which a Spark Connect client may be unable
 * to reach.
 */
public final class TableFiles {
  private TableFiles() {}

  public static boolean isReachable(SparkSession spark, TableDescription table) {
    return FileAccess.of(spark).reaches(path(table));
  }

  /**
   * Lists the files for a write, or none if they are unreachable. It throws if another system, such
   * as Delta, manages the folder.
   */
  public static Seq<DataFile> files(SparkSession spark, TableDescription table) throws IOException {
    return isReachable(spark, table)
        ? FileListing.listFolder(fileSystem(spark, table), path(table), ManagedFolders::requireNone)
        : Vector.empty();
  }

  /**
   * Lists all files of the table, so that a write can tell whether another has changed them. A
   * client that cannot reach them asks the server.
   *
   * @param reachable the result of {@link #files}
   */
  public static Seq<DataFile> all(
      SparkSession spark, TableDescription table, Seq<DataFile> reachable) {
    Seq<DataFile> inside =
        isReachable(spark, table)
            ? reachable
            : ConnectGlobSearch.filesIn(table.detail("Location"), spark).sortBy(DataFile::path);
    return inside.appendAll(outsideLocation(spark, table));
  }

  /** Lists the files for a read, for which it does not matter who manages the folder. */
  public static Seq<DataFile> list(SparkSession spark, TableDescription table) throws IOException {
    return FileListing.listFolder(fileSystem(spark, table), path(table));
  }

  /**
   * Returns the files of partitions outside the table's location, as far as Spark's built-in
   * readers report them. Their sizes and times are not known, and are zero.
   */
  public static Seq<DataFile> outsideLocation(SparkSession spark, TableDescription table) {
    if (table.partitions().isEmpty()) {
      return Vector.empty();
    }
    spark.catalog().refreshTable(table.name().quoted());
    return Try.of(() -> Vector.of(spark.table(table.name().quoted()).inputFiles()))
        .getOrElse(Vector.empty()) // A table that has become unreadable can still be replaced.
        .map(file -> new Path(URI.create(file)))
        .sorted()
        .map(file -> new DataFile(file.toString(), 0, 0, file.getParent() + "/"))
        .filter(file -> isOutside(table, file));
  }

  public static boolean isOutside(TableDescription table, DataFile file) {
    return !file.path().startsWith(path(table) + "/");
  }

  public static void delete(SparkSession spark, TableDescription table, String folder)
      throws IOException {
    HadoopUtil.delete(fileSystem(spark, table), HadoopUtil.resolve(path(table), folder));
  }

  private static FileSystem fileSystem(SparkSession spark, TableDescription table)
      throws IOException {
    return HadoopUtil.fileSystem(path(table), HadoopUtil.configuration(spark));
  }

  private static Path path(TableDescription table) {
    return new Path(table.detail("Location"));
  }
}
