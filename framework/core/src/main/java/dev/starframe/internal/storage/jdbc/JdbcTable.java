package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Address;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.text.Spelling;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.DataFrameWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** A table of a database, and the way to it. */
public record JdbcTable(String url, Map<String, String> properties, TableName name) {
  /** All columns, as Spark maps them. Spark 3 takes PostgreSQL's instants for local times. */
  public Dataset<Row> rows(SparkSession spark) {
    Dataset<Row> rows = reader(spark, sql(name)).load();
    Seq<String> times =
        Vector.of(rows.schema().fields())
            .filter(field -> field.dataType().equals(DataTypes.TimestampNTZType))
            .map(StructField::name);
    if (times.isEmpty() || !spark.version().startsWith("3.")) {
      return rows;
    }
    Seq<String> instants =
        PostgresColumns.of(spark, this, times)
            .toVector()
            .flatMap(
                known ->
                    times.filter(column -> known.type(column).equals("timestamp with time zone")));
    return reader(spark, sql(name))
        .option(
            "customSchema",
            instants.map(column -> Spelling.quoted(column) + " TIMESTAMP_LTZ").mkString(", "))
        .load();
  }

  /** The place is the names of its database and schema, where the database has told them. */
  Address address(Option<Seq<String>> place) {
    return JdbcAddress.of(
        url, place.map(known -> known.append(name.parts().last())).getOrElse(name.parts()));
  }

  /** Without a fetch size, PostgreSQL's driver holds the whole result in memory. */
  DataFrameReader reader(SparkSession spark, String table) {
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
