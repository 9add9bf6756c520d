package dev.starframe.tools;

import dev.starframe.FixedSource;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.storage.text.UntypedCsvReader;
import dev.starframe.internal.util.Passwords;
import dev.starframe.io.Database;
import dev.starframe.io.Sources;
import dev.starframe.schema.Tag;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/**
 * A location from the command line: a path, {@code table:NAME}, or a JDBC URL with an optional
 * {@code #TABLE}.
 */
final class TableLocation {
  private static final String TABLE = "table:";

  enum Format {
    CSV,
    JSON_LINES,
    PARQUET,
    ORC,
    TABLE,
    JDBC
  }

  private final String text;
  private final ConnectionOptions options;
  private final Lazy<Seq<DataFile>> files;

  TableLocation(String text, ConnectionOptions options) {
    this.text = text.startsWith("jdbc:") ? text : Passwords.requireNoneInPath(text);
    this.options = options;
    this.files =
        Lazy.of(
            () ->
                StorageErrors.attempt("read " + this, () -> FileListing.of(text, options.spark())));
    if (text.startsWith("jdbc:")) {
      var unused = Database.at(text); // Refuses a password in the URL.
    }
  }

  String text() {
    return text;
  }

  ConnectionOptions options() {
    return options;
  }

  boolean isDatabase() {
    return text.startsWith("jdbc:");
  }

  Format format() {
    if (isDatabase() || text.startsWith(TABLE)) {
      return isDatabase() ? Format.JDBC : Format.TABLE;
    }
    String first = files.get().headOption().map(DataFile::path).getOrElse("");
    return first.endsWith(".parquet")
        ? Format.PARQUET
        : first.endsWith(".orc")
            ? Format.ORC
            : first.matches(".*\\.(jsonl?|ndjson)(\\.gz)?") ? Format.JSON_LINES : Format.CSV;
  }

  /**
   * Returns the tables at this location. Each child of a folder is a table, unless the children are
   * the part files or partitions of one table.
   */
  Seq<TableLocation> listTables() {
    if (text.startsWith(TABLE)) {
      return Vector.of(this);
    }
    Seq<DataFile> data =
        files.get().filter(file -> file.path().matches("(?i).*\\.(csv|tsv|parquet|orc)(\\.gz)?"));
    Seq<String> children =
        data.map(
                file ->
                    file.folders().isEmpty()
                        ? afterLast(file.path(), '/')
                        : file.folders().substring(0, file.folders().indexOf('/')))
            .distinct();
    boolean single =
        children.forAll(
                child ->
                    child.startsWith("part-")
                        || child.contains("=")
                        || text.endsWith("/" + child)
                        || text.equals(child))
            || text.contains("*");
    return single
        ? Vector.of(this)
        : children.map(
            child -> new TableLocation(text.replaceFirst("/$", "") + "/" + child, options));
  }

  /** Returns the table's name without its folder, schema or file extension. */
  String name() {
    return isDatabase() || text.startsWith(TABLE)
        ? TableName.parse(tableName()).parts().last()
        : afterLast(text.replaceFirst("/+$", ""), '/').replaceFirst("\\.\\w+(\\.gz)?$", "");
  }

  <D> FixedSource<D> source(Tag<D> tag) {
    return switch (format()) {
      case CSV -> Sources.csv(tag, text).charset(options.charset());
      case JSON_LINES -> Sources.jsonLines(tag, text).charset(options.charset());
      case PARQUET -> Sources.parquet(tag, text);
      case ORC -> Sources.orc(tag, text);
      case TABLE -> Sources.table(tag, tableName());
      case JDBC ->
          Sources.jdbc(
              tag,
              Vector.ofAll(options.credentials().entrySet())
                  .foldLeft(
                      Database.at(url()),
                      (database, it) -> database.property(it.getKey(), it.getValue())),
              tableName());
    };
  }

  /** Reads the table without a record. All columns of a CSV file are text. */
  Dataset<Row> read() {
    SparkSession spark = options.spark();
    return StorageErrors.attempt(
        "read " + this,
        () ->
            switch (format()) {
              case CSV -> UntypedCsvReader.read(spark, text, options.charset());
              case JSON_LINES ->
                  throw new StorageException(
                      this
                          + " is JSON Lines. Records are declared from CSV, Parquet, ORC, a catalog"
                          + " or a database.");
              case PARQUET -> readColumnar(spark, "parquet");
              case ORC -> readColumnar(spark, "orc");
              case TABLE -> spark.table(TableName.parse(tableName()).quoted());
              case JDBC ->
                  new JdbcTable(url(), options.credentials(), TableName.parse(tableName()))
                      .rows(spark);
            });
  }

  /**
   * Reads Parquet or ORC. Spark would read the partition value 007 as the number 7, so a partition
   * column that holds such a code is read as text.
   */
  private Dataset<Row> readColumnar(SparkSession spark, String format) {
    Dataset<Row> inferred = spark.read().format(format).option("mergeSchema", true).load(text);
    Seq<String> codes =
        files
            .get()
            .map(DataFile::folders)
            .distinct()
            .flatMap(folders -> Vector.of(folders.split("/", -1)))
            .map(folder -> folder.split("=", 2))
            .filter(parts -> parts.length == 2 && InferredCsvType.isCode(parts[1]))
            .map(parts -> parts[0]);
    Seq<StructField> fields =
        Vector.of(inferred.schema().fields())
            .map(
                field ->
                    codes.contains(field.name()) && field.dataType() instanceof NumericType
                        ? DataTypes.createStructField(field.name(), DataTypes.StringType, true)
                        : field);
    return codes.isEmpty()
        ? inferred
        : spark
            .read()
            .format(format)
            .schema(DataTypes.createStructType(fields.asJava()))
            .load(text);
  }

  String url() {
    return text.replaceFirst("#.*", "");
  }

  private String tableName() {
    if (isDatabase() && !text.contains("#")) {
      throw new StorageException(this + " names no table. Add #TABLE to the URL.");
    }
    return text.substring(isDatabase() ? text.indexOf('#') + 1 : TABLE.length());
  }

  private static String afterLast(String path, char separator) {
    return path.substring(path.lastIndexOf(separator) + 1);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TableLocation location && text.equals(location.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return isDatabase()
        ? JdbcTable.urlWithoutOptions(url()) + text.substring(url().length())
        : Passwords.redacted(text);
  }
}
