package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.text.Spelling;
import io.vavr.Tuple;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * What {@code DESCRIBE TABLE EXTENDED} reports.
 *
 * @param partitions the names of columns, or transforms such as {@code months(day)}
 */
record Description(StructType schema, Seq<String> partitions, Map<String, String> details) {
  static Description of(SparkSession spark, TableName table) {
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
            .map(
                name ->
                    columns.find(column -> Spelling.quoted(column).equals(name)).getOrElse(name));
    return new Description(
        schema,
        partitions,
        section(rows, "# Detailed Table Information")
            .toJavaMap(row -> Tuple.of(row.getString(0), row.isNullAt(1) ? "" : row.getString(1))));
  }

  private static Seq<Row> section(Seq<Row> rows, String title) {
    return rows.dropUntil(row -> title.equals(row.getString(0)))
        .drop(1)
        .takeWhile(row -> !row.getString(0).isEmpty());
  }

  String detail(String name) {
    return details.getOrDefault(name, "");
  }

  /** Whether the session's own catalog has it, and no plug-in such as Iceberg's. */
  boolean isInMetastore() {
    return details.containsKey("Database") && details.containsKey("Table");
  }

  /** Its full name, if it is in the metastore. */
  TableName name() {
    return new TableName(Vector.of("spark_catalog", detail("Database"), detail("Table")));
  }

  String provider() {
    return detail("Provider").toLowerCase(Locale.ROOT);
  }

  /** Whether a property of the table or its storage has a value that matches. */
  boolean has(String property, String valuePattern) {
    return value(property, valuePattern).isDefined();
  }

  Option<String> value(String property, String valuePattern) {
    Matcher found =
        Pattern.compile("(?i)[\\[,] ?" + Pattern.quote(property) + "=(" + valuePattern + ")[,\\]]")
            .matcher(detail("Table Properties") + detail("Storage Properties"));
    return Option.when(found.find(), () -> found.group(1));
  }

  /** Leaves out those that are transforms. */
  Seq<StructField> partitionColumns() {
    return partitions.flatMap(
        name -> Vector.of(schema.fields()).find(field -> field.name().equals(name)));
  }
}
