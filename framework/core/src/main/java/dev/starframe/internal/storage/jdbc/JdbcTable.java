package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Times;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.Tag;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A table of a database, and the way to it. */
public record JdbcTable(String url, Map<String, String> properties, TableName name) {
  /**
   * Reads through one connection, or through several that share the range of a whole-number column.
   */
  public Stored read(SparkSession spark, Tag<?> tag, Option<Tuple2<String, Integer>> partitioning) {
    Dataset<Row> plain = rows(spark);
    Stored stored = Stored.conforming(tag, toString(), plain);
    Seq<StructField> fields = Vector.of(plain.schema().fields());
    // The driver passes a local time through the JVM's zone, which moves those in a daylight-saving
    // gap.
    Seq<String> detoured =
        isPostgres() && !ZoneId.systemDefault().getRules().isFixedOffset()
            ? fields
                .filter(field -> field.dataType().equals(DataTypes.TimestampNTZType))
                .map(StructField::name)
            : Vector.empty();
    if (partitioning.isEmpty() && detoured.isEmpty()) {
      return stored;
    }
    DataFrameReader reader =
        reader(
            spark,
            detoured.isEmpty()
                ? sql(name)
                : fields
                    .map(StructField::name)
                    .map(
                        column ->
                            sql(column)
                                + (detoured.contains(column)
                                    ? " AT TIME ZONE 'UTC' AS " + sql(column)
                                    : ""))
                    .mkString("(SELECT ", ", ", " FROM " + sql(name) + ") t"));
    for (Tuple2<String, Integer> by : partitioning) {
      String column =
          fields
              .map(StructField::name)
              .find(found -> Spelling.plain(found).equals(Spelling.plain(by._1())))
              .get();
      Row range =
          reader(
                  spark,
                  "(SELECT MIN(%s) AS least_key, MAX(%1$s) AS greatest_key FROM %s) t"
                      .formatted(sql(column), sql(name)))
              .load()
              .head();
      if (!range.isNullAt(0)) {
        reader =
            reader
                .option("partitionColumn", column)
                .option("numPartitions", (long) by._2())
                .option("lowerBound", range.get(0).toString())
                .option("upperBound", range.get(1).toString());
      }
    }
    Dataset<Row> rows =
        withInstants(
                reader,
                fields
                    .filter(field -> field.dataType().equals(DataTypes.TimestampType))
                    .map(StructField::name)
                    .appendAll(detoured))
            .load();
    return Stored.conforming(
        tag,
        toString(),
        detoured.foldLeft(
            rows,
            (all, column) ->
                all.withColumn(
                    column, Times.dateTime(functions.unix_micros(Spark.column(column))))));
  }

  /** All columns, as Spark maps them. */
  public Dataset<Row> rows(SparkSession spark) {
    Dataset<Row> rows = reader(spark, sql(name)).load();
    Seq<String> times =
        Vector.of(rows.schema().fields())
            .filter(field -> field.dataType().equals(DataTypes.TimestampNTZType))
            .map(StructField::name);
    if (times.isEmpty() || !isPostgres() || !spark.version().startsWith("3.")) {
      return rows;
    }
    // Spark 3 takes PostgreSQL's instants for local times too, so the database is asked which are
    // which.
    Row zoned =
        reader(
                spark,
                times
                    .map(
                        column ->
                            "pg_typeof(t.%s) = 'timestamptz'::regtype AS %1$s"
                                .formatted(sql(column)))
                    .mkString(
                        "(SELECT ",
                        ", ",
                        " FROM (SELECT 1) one LEFT JOIN " + sql(name) + " t ON false) types"))
            .load()
            .head();
    return withInstants(
            reader(spark, sql(name)),
            times.filter(column -> zoned.getBoolean(times.indexOf(column))))
        .load();
  }

  private static DataFrameReader withInstants(DataFrameReader reader, Seq<String> columns) {
    return reader.option(
        "customSchema",
        columns.map(column -> Spelling.quoted(column) + " TIMESTAMP_LTZ").mkString(", "));
  }

  /** Without a fetch size, PostgreSQL's driver holds the whole result in memory. */
  private DataFrameReader reader(SparkSession spark, String table) {
    return spark
        .read()
        .format("jdbc")
        .option("fetchsize", 10_000)
        .options(properties)
        .option("url", url)
        .option("preferTimestampNTZ", true)
        .option("dbtable", table);
  }

  DataFrameWriter<Row> writer(Dataset<Row> rows) {
    return rows.write()
        .format("jdbc")
        .options(properties)
        .option("url", url)
        .option("dbtable", sql(name));
  }

  /**
   * Has Spark create it empty, with nullable columns of the SQL types given, or of those that Spark
   * chooses.
   */
  void create(SparkSession spark, StructType schema, Seq<String> typedColumns) {
    Seq<StructField> nullable =
        Vector.of(schema.fields())
            .map(field -> DataTypes.createStructField(field.name(), field.dataType(), true));
    DataFrameWriter<Row> writer =
        writer(
            spark.createDataFrame(
                List.<Row>of(), DataTypes.createStructType(nullable.toJavaList())));
    (typedColumns.isEmpty()
            ? writer
            : writer.option("createTableColumnTypes", typedColumns.mkString(", ")))
        .save();
  }

  Connection connect() throws SQLException {
    return connect(url, properties);
  }

  public static Connection connect(String url, Map<String, String> properties) throws SQLException {
    var info = new Properties();
    info.putAll(properties);
    return DriverManager.getConnection(url, info);
  }

  boolean isPostgres() {
    return url.startsWith("jdbc:postgresql:");
  }

  String sql(TableName table) {
    return table.parts().map(this::sql).mkString(".");
  }

  /**
   * Spark quotes names too, and not every version escapes them. So a name with a quote is refused.
   */
  String sql(String identifier) {
    String quote = url.startsWith("jdbc:mysql:") || url.startsWith("jdbc:mariadb:") ? "`" : "\"";
    if (identifier.contains(quote) || identifier.contains("\0")) {
      throw new PipelineException(
          "The name "
              + identifier
              + " holds a quote, which cannot be sent to a database safely. Rename it.");
    }
    return quote + identifier + quote;
  }

  /** The URL without its options, which may be secret. */
  public static String shown(String url) {
    return url.replaceFirst("[?;].*", "");
  }

  @Override
  public String toString() {
    return name + " at " + shown(url);
  }
}
