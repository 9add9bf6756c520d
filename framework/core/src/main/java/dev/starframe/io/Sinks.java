package dev.starframe.io;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.folder.FolderTarget;
import dev.starframe.internal.storage.jdbc.write.JdbcTarget;
import dev.starframe.internal.storage.table.DeltaPathTarget;
import dev.starframe.internal.storage.table.TableTarget;
import dev.starframe.internal.storage.text.write.CsvFormat;
import dev.starframe.internal.storage.text.write.JsonLinesFormat;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import org.apache.spark.sql.SparkSession;

/**
 * Creates the built-in sinks. A sink stores the root's columns by name, and by default refuses a
 * target that exists. {@link StorageSink} has the other modes. Creating a sink writes nothing.
 *
 * <pre>{@code
 * totals.writeTo(Sinks.parquet(DailyTotal_.tag(), "out/daily_totals").overwrite());
 * }</pre>
 *
 * <p>A path is the Hadoop path of a folder. A path with a password is refused, since Hadoop repeats
 * paths in its errors.
 */
public final class Sinks {
  private Sinks() {}

  /**
   * Returns a sink that writes Parquet files to a folder.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> StorageSink<D> parquet(Tag<D> tag, String path) {
    return new StorageSink<>(
        tag, new FolderTarget(Passwords.requireNoneInPath(path), ColumnarFormat.PARQUET));
  }

  /**
   * Returns a sink that writes ORC files to a folder.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> StorageSink<D> orc(Tag<D> tag, String path) {
    return new StorageSink<>(
        tag, new FolderTarget(Passwords.requireNoneInPath(path), ColumnarFormat.ORC));
  }

  /**
   * Returns a sink that writes CSV files to a folder, by RFC 4180, in UTF-8 and with a header in
   * each file. Null is written as an empty cell, and empty text as {@code ""}.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> StorageSink<D> csv(Tag<D> tag, String path) {
    return new StorageSink<>(
        tag, new FolderTarget(Passwords.requireNoneInPath(path), CsvFormat.PLAIN));
  }

  /**
   * Returns a sink that writes CSV files which are safe to open in a spreadsheet. They have a
   * byte-order mark, and an apostrophe before text that would be taken for a formula. Read them
   * back with {@link CsvSource#forSpreadsheets}.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> StorageSink<D> csvForSpreadsheets(Tag<D> tag, String path) {
    return new StorageSink<>(
        tag, new FolderTarget(Passwords.requireNoneInPath(path), CsvFormat.FOR_SPREADSHEETS));
  }

  /**
   * Returns a sink that writes files with one JSON object on each line to a folder.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> StorageSink<D> jsonLines(Tag<D> tag, String path) {
    return new StorageSink<>(
        tag, new FolderTarget(Passwords.requireNoneInPath(path), new JsonLinesFormat()));
  }

  /**
   * Returns a sink for a table of an Iceberg catalog. A write creates the table if it is missing.
   *
   * @throws PipelineException if the table name is malformed
   */
  public static <D> StorageSink<D> iceberg(Tag<D> tag, String name) {
    return new StorageSink<>(tag, new TableTarget(TableName.parse(name), TableTarget.Kind.ICEBERG));
  }

  /**
   * Returns a sink for a Delta table. A write creates the table if it is missing.
   *
   * @param nameOrPath a path if it contains a slash, and a table name otherwise
   * @throws PipelineException if the name is malformed, or the path holds a password
   */
  public static <D> StorageSink<D> delta(Tag<D> tag, String nameOrPath) {
    return new StorageSink<>(
        tag,
        DeltaPathTarget.isPath(nameOrPath)
            ? new DeltaPathTarget(Passwords.requireNoneInPath(nameOrPath))
            : new TableTarget(TableName.parse(nameOrPath), TableTarget.Kind.DELTA));
  }

  /**
   * Returns a sink for a table of the session's metastore. A write creates a missing table in
   * Parquet.
   *
   * @throws PipelineException if the table name is malformed
   */
  public static <D> StorageSink<D> hive(Tag<D> tag, String name) {
    return new StorageSink<>(tag, new TableTarget(TableName.parse(name), TableTarget.Kind.HIVE));
  }

  /**
   * Returns a sink for a database table. A write creates the table if it is missing. The database
   * user must be allowed to create a staging table beside it.
   *
   * @throws PipelineException if the table name is malformed
   */
  public static <D> StorageSink<D> jdbc(Tag<D> tag, Database database, String name) {
    return new StorageSink<>(tag, new JdbcTarget(database.table(name)));
  }

  /**
   * Finishes a write to a folder that was committed, but stopped before all files were in place. It
   * does nothing if there is none, and the next write to the folder does the same. Do not call it
   * while a writer on another machine is active.
   *
   * @throws StorageException if the folder cannot be read or changed
   */
  public static void recover(SparkSession spark, String path) {
    WriteProtocol.recover(
        spark, new FolderTarget(Passwords.requireNoneInPath(path), ColumnarFormat.PARQUET));
  }
}
