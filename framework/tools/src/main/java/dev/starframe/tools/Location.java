package dev.starframe.tools;

import dev.starframe.FixedSource;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.folder.DataFile;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.storage.folder.Listing;
import dev.starframe.internal.storage.jdbc.JdbcTable;
import dev.starframe.internal.storage.text.CsvCells;
import dev.starframe.io.Database;
import dev.starframe.io.Sources;
import dev.starframe.schema.Tag;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Where a table is, as the command line gives it. */
final class Location {
  private static final String TABLE = "table:";

  enum Kind {
    CSV,
    JSON_LINES,
    PARQUET,
    ORC,
    TABLE,
    JDBC
  }

  private final String text;
  private final Access access;
  private final Lazy<Seq<DataFile>> files;

  Location(String text, Access access) {
    this.text = text;
    this.access = access;
    this.files =
        Lazy.of(() -> Storage.attempt("read " + this, () -> Listing.of(text, access.spark())));
    if (text.startsWith("jdbc:")) {
      var unused = Database.at(text); // Refuses a password in the URL.
    }
  }

  String text() {
    return text;
  }

  Access access() {
    return access;
  }

  boolean isDatabase() {
    return text.startsWith("jdbc:");
  }

  Kind kind() {
    if (isDatabase() || text.startsWith(TABLE)) {
      return isDatabase() ? Kind.JDBC : Kind.TABLE;
    }
    String first = files.get().headOption().map(DataFile::path).getOrElse("");
    return first.endsWith(".parquet")
        ? Kind.PARQUET
        : first.endsWith(".orc")
            ? Kind.ORC
            : first.matches(".*\\.(jsonl?|ndjson)(\\.gz)?") ? Kind.JSON_LINES : Kind.CSV;
  }

  /** The tables here. A folder holds several, unless its files are the parts of one. */
  Seq<Location> tables() {
    if (text.startsWith(TABLE)) {
      return Vector.of(this);
    }
    Seq<DataFile> data =
        files.get().filter(file -> file.path().matches("(?i).*\\.(csv|tsv|parquet|orc)(\\.gz)?"));
    Seq<String> children =
        data.map(
                file ->
                    file.folders().isEmpty()
                        ? last(file.path(), '/')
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
        : children.map(child -> new Location(text.replaceFirst("/$", "") + "/" + child, access));
  }

  /** What the table is called, without its folder, schema or file extension. */
  String name() {
    return isDatabase() || text.startsWith(TABLE)
        ? TableName.parse(tableName()).parts().last()
        : last(text.replaceFirst("/+$", ""), '/').replaceFirst("\\.\\w+(\\.gz)?$", "");
  }

  <D> FixedSource<D> source(Tag<D> tag) {
    return switch (kind()) {
      case CSV -> Sources.csv(tag, text);
      case JSON_LINES -> Sources.jsonLines(tag, text);
      case PARQUET -> Sources.parquet(tag, text);
      case ORC -> Sources.orc(tag, text);
      case TABLE -> Sources.table(tag, tableName());
      case JDBC ->
          Sources.jdbc(
              tag,
              Vector.ofAll(access.login().entrySet())
                  .foldLeft(
                      Database.at(url()),
                      (database, it) -> database.property(it.getKey(), it.getValue())),
              tableName());
    };
  }

  /** The table as it is stored. The cells of a CSV file are text. */
  Dataset<Row> rows() {
    SparkSession spark = access.spark();
    return Storage.attempt(
        "read " + this,
        () ->
            switch (kind()) {
              case CSV -> CsvCells.read(spark, text);
              case JSON_LINES ->
                  throw new StorageException(
                      this
                          + " is JSON Lines. Records are declared from CSV, Parquet, ORC, a catalog"
                          + " or a database.");
              case PARQUET -> spark.read().option("mergeSchema", true).parquet(text);
              case ORC -> spark.read().option("mergeSchema", true).orc(text);
              case TABLE -> spark.table(TableName.parse(tableName()).quoted());
              case JDBC ->
                  new JdbcTable(url(), access.login(), TableName.parse(tableName())).rows(spark);
            });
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

  private static String last(String path, char separator) {
    return path.substring(path.lastIndexOf(separator) + 1);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Location location && text.equals(location.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }

  @Override
  public String toString() {
    return isDatabase()
        ? JdbcTable.shown(url()) + text.substring(url().length())
        : Hadoop.shown(text);
  }
}
