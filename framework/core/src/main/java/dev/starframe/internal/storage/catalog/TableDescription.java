package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.storage.PartitionLevel;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The metadata of a catalog table. Its name and type come from Spark's catalog API. Its provider,
 * location, transforms and properties are available only from {@code DESCRIBE TABLE EXTENDED},
 * whose other rows differ between Spark versions.
 *
 * @param name includes the catalog and namespace
 * @param type the table type in {@code spark_catalog}, or empty for a table that is not in it
 * @param partitions column names, or transforms such as {@code months(day)}
 */
public record TableDescription(
    TableName name,
    String type,
    StructType schema,
    Seq<String> partitions,
    Map<String, String> details) {
  private static final Set<String> FILE_FORMATS =
      Set.of("hive", "parquet", "orc", "avro", "csv", "json", "text", "xml");

  /** Splits a transform into three groups: the text before the column, the column, and the rest. */
  private static final Pattern TRANSFORM =
      Pattern.compile("(\\w+\\((?:\\d+, )?)?(`(?:[^`]|``)+`|\\w+)(.*)");

  public static TableDescription of(SparkSession spark, TableName table) {
    StructType schema = spark.table(table.quoted()).schema();
    Seq<Row> rows =
        Vector.ofAll(spark.sql("DESCRIBE TABLE EXTENDED " + table.quoted()).collectAsList())
            .drop(schema.size());
    Seq<String> columns = Vector.of(schema.fieldNames());
    Seq<String> partitions =
        section(rows, "# Partition Information")
            .drop(1)
            .map(row -> row.getString(0))
            .takeWhile(name -> !name.equals("# Clustering Information"))
            .appendAll(section(rows, "# Partitioning").map(row -> row.getString(1)))
            .map(name -> columns.find(column -> Names.quoted(column).equals(name)).getOrElse(name));
    var inSessionCatalog = CatalogUtil.inSessionCatalog(spark, table);
    return new TableDescription(
        inSessionCatalog
            .map(
                found ->
                    new TableName(
                        Vector.of(CatalogUtil.SESSION_CATALOG, found.database(), found.name())))
            .getOrElse(() -> CatalogUtil.qualified(spark, table)),
        inSessionCatalog.map(found -> found.tableType()).getOrElse(""),
        schema,
        partitions,
        section(rows, "# Detailed Table Information")
            .toJavaMap(
                HashMap::new,
                row -> row.getString(0),
                row -> row.isNullAt(1) ? "" : row.getString(1)));
  }

  private static Seq<Row> section(Seq<Row> rows, String title) {
    return rows.dropUntil(row -> title.equals(row.getString(0)))
        .drop(1)
        .takeWhile(row -> !row.getString(0).isEmpty());
  }

  public String detail(String name) {
    return details.getOrDefault(name, "");
  }

  /**
   * Whether the table is in {@code spark_catalog} and is not served by a plug-in such as Delta's.
   * For an unknown provider, a creation time shows that the metastore serves it.
   */
  public boolean isInMetastore() {
    return !type.isEmpty()
        && !provider().matches("delta|iceberg")
        && (isView() || FILE_FORMATS.contains(provider()) || details.containsKey("Created Time"));
  }

  /** A temporary view, or a view of another catalog, is recognized by having no details. */
  public boolean isView() {
    return details.isEmpty() || (type + detail("Type")).contains("VIEW");
  }

  /** Whether this is a metastore table whose rows are simply the files in its folders. */
  public boolean isInFiles() {
    return isInMetastore() && !isView() && FILE_FORMATS.contains(provider());
  }

  /** Returns the format of its files, if that is Parquet or ORC. */
  public Option<ColumnarFormat> columnar() {
    String format = provider() + detail("Serde Library").toLowerCase(Locale.ROOT);
    return Vector.of(ColumnarFormat.values()).find(it -> format.contains(it.sparkName()));
  }

  /** Whether Hive skips header or footer lines in its files, which Spark does not do. */
  public boolean skipsLines() {
    return provider().equals("hive")
        && Vector.of("header", "footer")
            .exists(end -> hasProperty("skip." + end + ".line.count", "[1-9]\\d*"));
  }

  /** The table must have a location. */
  public CanonicalPath location(SparkSession spark) {
    return CanonicalPath.of(spark, detail("Location"));
  }

  public boolean isAt(SparkSession spark, CanonicalPath location) {
    return !detail("Location").isEmpty() && location(spark).equals(location);
  }

  public boolean isExternal() {
    return type.equals("EXTERNAL");
  }

  public String provider() {
    return detail("Provider").toLowerCase(Locale.ROOT);
  }

  /**
   * Whether a table property or storage property has a value that matches the regular expression.
   */
  public boolean hasProperty(String property, String valuePattern) {
    return propertyValue(property, valuePattern).isDefined();
  }

  public Option<String> propertyValue(String property, String valuePattern) {
    Matcher found =
        Pattern.compile("(?i)[\\[,] ?" + Pattern.quote(property) + "=(" + valuePattern + ")[,\\]]")
            .matcher(detail("Table Properties") + detail("Storage Properties"));
    return Option.when(found.find(), () -> found.group(1));
  }

  /** Returns the partition columns, without transforms. */
  public Seq<StructField> partitionColumns() {
    return partitions.flatMap(
        name -> Vector.of(schema.fields()).find(field -> field.name().equals(name)));
  }

  /**
   * Transforms become calls of the functions that every Iceberg catalog has in its {@code system}
   * namespace.
   */
  public Seq<PartitionLevel> partitionLevels() {
    String functions = Names.quoted(name.parts().head()) + ".system.";
    return partitions.map(
        partition -> {
          Matcher parts = TRANSFORM.matcher(partition);
          return Vector.of(schema.fieldNames()).contains(partition) || !parts.matches()
              ? PartitionLevel.of(partition)
              : new PartitionLevel(
                  TableName.parse(parts.group(2)).parts().head(),
                  parts.group(1) == null ? "" : functions + parts.group(1),
                  parts.group(3));
        });
  }

  /** Returns the table's column that matches a declared column. */
  public Option<StructField> column(ColumnRef declared) {
    return SchemaMapping.column(schema, Field.of(declared.name(), declared.type()));
  }

  public boolean isPadded(ColumnRef declared) {
    return column(declared).exists(SchemaMapping::isPadded);
  }
}
