package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.table.DeltaPathTarget;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import io.vavr.control.Option;
import java.time.LocalDate;

/**
 * Creates the built-in sources. Creating one reads nothing. Its {@code read()} checks the schema,
 * and fixes what is committed at that moment as the frame's {@link AnnotatedDataFrame#version
 * version}. A database and a view have no version.
 *
 * <pre>{@code
 * var measurements = Sources.parquet(DeviceMeasurement_.tag(), "data/measurements").read(spark);
 * var countries = Sources.csv(Country_.tag(), "data/countries.csv").read(spark);
 * }</pre>
 *
 * <p>All sources match columns by name, ignoring case, spaces, hyphens and underscores, and they
 * ignore extra columns. A path is the Hadoop path of a file, a folder or a glob. A path with a
 * password is refused, since Hadoop repeats paths in its errors.
 */
public final class Sources {
  private Sources() {}

  /**
   * Returns a source of the CSV files at a path. The dialect is detected for each file.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> CsvSource<D> csv(Tag<D> tag, String path) {
    return new CsvSource<>(tag, Passwords.requireNoneInPath(path), ReadOptions.NONE);
  }

  /**
   * Returns a source of the files at a path, which have one JSON object on each line.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> JsonLinesSource<D> jsonLines(Tag<D> tag, String path) {
    return new JsonLinesSource<>(tag, Passwords.requireNoneInPath(path), ReadOptions.NONE);
  }

  /**
   * Returns a source of the Parquet files at a path.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> FixedSource<D> parquet(Tag<D> tag, String path) {
    return new ColumnarSource<>(tag, Passwords.requireNoneInPath(path), ColumnarFormat.PARQUET);
  }

  /**
   * Returns a source of the ORC files at a path.
   *
   * @throws PipelineException if the path holds a password
   */
  public static <D> FixedSource<D> orc(Tag<D> tag, String path) {
    return new ColumnarSource<>(tag, Passwords.requireNoneInPath(path), ColumnarFormat.ORC);
  }

  /**
   * Returns a source for a table in one of the session's catalogs, such as Iceberg or Hive. Put
   * backticks around a part of the name that contains a dot.
   *
   * @throws PipelineException if the table name is malformed
   */
  public static <D> TableSource<D> table(Tag<D> tag, String name) {
    TableName table = TableName.parse(name);
    return new TableSource<>(tag, table.toString(), spark -> table);
  }

  /**
   * Returns a source for a Delta table.
   *
   * @param nameOrPath a path if it contains a slash, and a table name otherwise
   * @throws PipelineException if the name is malformed, or the path holds a password
   */
  public static <D> TableSource<D> delta(Tag<D> tag, String nameOrPath) {
    var folder = new DeltaPathTarget(Passwords.requireNoneInPath(nameOrPath));
    return DeltaPathTarget.isPath(nameOrPath)
        ? new TableSource<>(tag, folder.toString(), folder::name)
        : table(tag, nameOrPath);
  }

  /**
   * Returns a source for a database table.
   *
   * @param name the table's name as the database stores it, with its schema if needed
   * @throws PipelineException if the table name is malformed
   */
  public static <D> JdbcSource<D> jdbc(Tag<D> tag, Database database, String name) {
    return new JdbcSource<>(tag, database.table(name), Option.none());
  }

  /**
   * Returns a calendar dimension with a row for each day from the first to the last. {@link
   * CalendarSource} lists the components that its record may have.
   *
   * @throws PipelineException if the last day is before the first, or a year is not from 1 to 9999
   */
  public static <D> CalendarSource<D> calendar(Tag<D> tag, LocalDate first, LocalDate last) {
    return new CalendarSource<>(tag, first, last, Option.none());
  }
}
