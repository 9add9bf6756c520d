package dev.starframe.internal.storage.catalog;

import static java.util.stream.Collectors.joining;

import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.storage.file.HadoopUtil;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.HexFormat;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Helpers for resolving and querying tables in any Spark catalog. */
public final class CatalogUtil {
  public static final String SESSION_CATALOG = "spark_catalog";

  private CatalogUtil() {}

  /** Adds the catalog and namespace to a name, as Spark does for a table that is not temporary. */
  public static TableName qualified(SparkSession spark, TableName table) {
    Seq<String> parts = table.parts();
    if (parts.size() > 1 && parts.head().equalsIgnoreCase(SESSION_CATALOG)) {
      return new TableName(parts.tail().prepend(SESSION_CATALOG));
    }
    if (parts.size() > 1 && !spark.conf().get("spark.sql.catalog." + parts.head(), "").isEmpty()) {
      return table;
    }
    String database = parts.size() == 1 ? spark.catalog().currentDatabase() : "";
    Seq<String> namespace = database.isEmpty() ? Vector.empty() : TableName.parse(database).parts();
    return new TableName(parts.prependAll(namespace).prepend(spark.catalog().currentCatalog()));
  }

  /**
   * Looks the table up in {@code spark_catalog}. The result is empty for a temporary view, a path,
   * or a table of another catalog.
   */
  static Option<org.apache.spark.sql.catalog.Table> inSessionCatalog(
      SparkSession spark, TableName table) {
    if (nameInSessionCatalog(spark, table).isEmpty()) {
      return Option.none();
    }
    return Option.of(Try.of(() -> spark.catalog().getTable(table.quoted())).get())
        .filter(found -> !found.isTemporary());
  }

  /**
   * Returns the table's full name, unless it is a path or belongs to another catalog than {@code
   * spark_catalog}.
   */
  public static Option<TableName> nameInSessionCatalog(SparkSession spark, TableName table) {
    return Option.of(qualified(spark, table))
        .filter(
            full ->
                full.parts().head().equals(SESSION_CATALOG)
                    && full.parts().size() == 3
                    && !full.parts().last().contains("/"));
  }

  /**
   * Delta's catalog reports every path as a table, so a Delta path is checked by looking for its
   * log.
   */
  public static boolean exists(SparkSession spark, TableName table) throws IOException {
    if (!isDeltaPath(table)) {
      // Spark would first look for an unqualified name in spark_catalog.
      TableName full = qualified(spark, table);
      return spark
          .catalog()
          .tableExists((full.parts().head().equals(SESSION_CATALOG) ? table : full).quoted());
    }
    var log = new Path(table.parts().last(), "_delta_log");
    return HadoopUtil.children(HadoopUtil.fileSystem(log, HadoopUtil.configuration(spark)), log)
        .exists(entry -> entry.getPath().getName().matches("\\d+\\.json"));
  }

  /**
   * Refreshes Spark's cached metadata. Spark cannot refresh a Delta path, but Delta reads its log
   * for each query anyway.
   */
  public static void refresh(SparkSession spark, TableName table) {
    if (!isDeltaPath(table)) {
      spark.catalog().refreshTable(table.quoted());
    }
  }

  private static boolean isDeltaPath(TableName table) {
    Seq<String> parts = table.parts().takeRight(2);
    return parts.size() == 2
        && parts.head().equalsIgnoreCase("delta")
        && parts.last().contains("/");
  }

  /**
   * Returns the table's OpenLineage name, which is based on its metastore's URI if there is one,
   * and otherwise on its location.
   */
  public static LineageDatasetName lineageName(
      SparkSession spark, TableName table, TableDescription description) {
    String metastores = HadoopUtil.configuration(spark).getTrimmed("hive.metastore.uris", "");
    if (description.isInMetastore() && !metastores.isEmpty()) {
      return new LineageDatasetName(
          metastores.replaceFirst("^\\w+://([^,/]*).*", "hive://$1"),
          description.name().parts().tail().mkString("."));
    }
    return description.detail("Location").isEmpty()
        ? LineageDatasetName.inMemory(table.toString())
        : FileLineageNames.of(spark, description.detail("Location"));
  }

  /** Reads an Iceberg snapshot or a Delta version. */
  public static Dataset<Row> readVersion(SparkSession spark, TableName table, Object version) {
    return spark.sql("SELECT * FROM " + table.quoted() + " VERSION AS OF " + version);
  }

  /** Runs a SQL command, and returns one column of its result. */
  public static Seq<String> queryColumn(SparkSession spark, String command, int column) {
    return Vector.ofAll(spark.sql(command).collectAsList()).map(row -> row.getString(column));
  }

  /**
   * Returns a SQL string literal. Most commands accept no parameters, so every character that could
   * end the literal is written as a Unicode escape.
   */
  public static String literal(String text) {
    return text.chars()
        .mapToObj(
            c ->
                c < 0x80 && (Character.isLetterOrDigit(c) || "_-.,".indexOf(c) >= 0)
                    ? Character.toString(c)
                    : "\\u" + HexFormat.of().toHexDigits((char) c))
        .collect(joining("", "'", "'"));
  }
}
