package dev.starframe.internal.storage.jdbc;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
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

/** A database table, with the URL and the properties for connecting to its database. */
public record JdbcTable(String url, Map<String, String> properties, TableName name) {
  private static final int KEY_COLUMN = 3;
  private static final String MYSQL = "jdbc:mysql:";
  private static final String MARIADB = "jdbc:mariadb:";
  private static final String PERMIT_MYSQL_SCHEME = "permitMysqlScheme";

  /**
   * By default, the server aborts a streamed read if a task fetches no row for a minute.
   * Connector/J raises that timeout itself, but MariaDB's driver does not.
   */
  private static final String RAISE_WRITE_TIMEOUT =
      "SET net_write_timeout = CAST(GREATEST(@@net_write_timeout, 3600) AS UNSIGNED)";

  /**
   * Reads all columns with the types that Spark gives them. PostgreSQL's {@code timestamptz} is
   * corrected, because Spark 3 reads it as a local time.
   */
  public Dataset<Row> rows(SparkSession spark) {
    if (isMySql()) {
      return MySqlReadSchema.of(spark, this, Vector.empty()).rows(spark);
    }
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
            instants.map(column -> Names.quoted(column) + " TIMESTAMP_LTZ").mkString(", "))
        .load();
  }

  boolean isH2() {
    return url.startsWith("jdbc:h2:");
  }

  /**
   * Returns the table's name for lineage, given the names of its database and schema if they are
   * known.
   */
  public LineageDatasetName lineageName(Option<Seq<String>> qualifier) {
    return JdbcLineageNames.of(
        url, qualifier.map(known -> known.append(name.parts().last())).getOrElse(name.parts()));
  }

  /**
   * Returns a reader with a fetch size, without which drivers hold the whole result in memory.
   * Connector/J streams only if that size is {@code Integer.MIN_VALUE}.
   */
  DataFrameReader reader(SparkSession spark, String table) {
    return spark
        .read()
        .format("jdbc")
        .option("fetchsize", isMySql() && !usesMariaDbDriver() ? Integer.MIN_VALUE : 10_000)
        .options(
            usesMariaDbDriver() ? Map.of("sessionInitStatement", RAISE_WRITE_TIMEOUT) : Map.of())
        .options(sparkOptions())
        .option("preferTimestampNTZ", true)
        .option("dbtable", table);
  }

  /**
   * Returns a writer. Connector/J sends each row of a batch separately, unless it is allowed to
   * rewrite the batch.
   */
  DataFrameWriter<Row> writer(Dataset<Row> rows) {
    return rows.write()
        .format("jdbc")
        .options(isMySql() ? Map.of("rewriteBatchedStatements", "true") : Map.of())
        .options(sparkOptions())
        .option("dbtable", sql(name));
  }

  /**
   * Spark selects its MySQL dialect only for a {@code jdbc:mysql:} URL. So a MariaDB URL is
   * rewritten, with the option that makes MariaDB's driver accept it.
   */
  private Map<String, String> sparkOptions() {
    var options = new HashMap<>(properties);
    options.put("url", url);
    if (usesMariaDbDriver()) {
      options.putIfAbsent("driver", "org.mariadb.jdbc.Driver");
    }
    if (url.startsWith(MARIADB)) {
      options.put(
          "url",
          MYSQL
              + url.substring(MARIADB.length())
              + (url.contains("?") ? "&" : "?")
              + PERMIT_MYSQL_SCHEME);
    }
    return options;
  }

  /**
   * Lets Spark create the table without rows, with nullable columns of the types that Spark
   * chooses.
   */
  void create(SparkSession spark, StructType schema) {
    writer(spark.createDataFrame(List.<Row>of(), SparkUtil.nullable(schema))).save();
  }

  /**
   * Resolves the letter case of the name. A table with exactly this name is preferred. Otherwise
   * the name is tried in the case to which the database folds unquoted identifiers.
   */
  public JdbcTable resolved(OpenJdbcConnection database) throws SQLException {
    DatabaseMetaData metadata = database.connection().getMetaData();
    Seq<String> folded =
        metadata.storesUpperCaseIdentifiers()
            ? name.parts().map(part -> part.toUpperCase(Locale.ROOT))
            : metadata.storesLowerCaseIdentifiers()
                ? name.parts().map(part -> part.toLowerCase(Locale.ROOT))
                : name.parts();
    if (isMySql() || folded.equals(name.parts())) {
      return this;
    }
    Seq<String> qualifier = name.parts().init();
    if (!qualifier.isEmpty()) {
      Seq<String> schemas = OpenJdbcConnection.rows(metadata.getSchemas()).map(Seq::head);
      qualifier =
          !schemas.contains(qualifier.last()) && schemas.contains(folded.init().last())
              ? folded.init()
              : qualifier;
    }
    var asTyped =
        new JdbcTable(url, properties, new TableName(qualifier.append(name.parts().last())));
    var asFolded = new JdbcTable(url, properties, new TableName(qualifier.append(folded.last())));
    return !DatabaseDialect.of(asTyped).exists(database)
            && DatabaseDialect.of(asFolded).exists(database)
        ? asFolded
        : asTyped;
  }

  public JdbcTable resolved() throws SQLException {
    try (var database = new OpenJdbcConnection(this)) {
      return resolved(database);
    }
  }

  /** Returns the names of the primary key's columns. */
  Seq<String> primaryKey() throws SQLException {
    try (var database = new OpenJdbcConnection(this)) {
      Connection connection = database.connection();
      Option<String> qualifier = name.parts().init().lastOption();
      return OpenJdbcConnection.rows(
              connection
                  .getMetaData()
                  .getPrimaryKeys(
                      isMySql() ? qualifier.getOrElse(connection.getCatalog()) : null,
                      qualifier.getOrElse(connection.getSchema()),
                      name.parts().last()))
          .map(part -> part.get(KEY_COLUMN));
    }
  }

  Connection connect() throws SQLException {
    return connect(url, properties);
  }

  public static Connection connect(String url, Map<String, String> properties) throws SQLException {
    var info = new Properties();
    info.putAll(properties);
    return DriverManager.getConnection(url, info);
  }

  public boolean isPostgres() {
    return url.startsWith("jdbc:postgresql:");
  }

  /** Whether the database is MySQL or MariaDB, with either driver. */
  public boolean isMySql() {
    return url.startsWith(MYSQL) || url.startsWith(MARIADB);
  }

  private boolean usesMariaDbDriver() {
    return url.startsWith(MARIADB) || (isMySql() && url.contains(PERMIT_MYSQL_SCHEME));
  }

  public String sql(TableName table) {
    return table.parts().map(this::sql).mkString(".");
  }

  /**
   * Quotes an identifier. One that contains a quote is refused, because Spark quotes names too, and
   * not every version escapes them.
   */
  public String sql(String identifier) {
    String quote = isMySql() ? "`" : "\"";
    if (identifier.contains(quote) || identifier.contains("\0")) {
      throw new PipelineException(
          "The name "
              + identifier
              + " holds a quote, which cannot be sent to a database safely. Rename it.");
    }
    return quote + identifier + quote;
  }

  /** Returns the URL without its options, which may contain secrets. */
  public static String urlWithoutOptions(String url) {
    return url.replaceFirst("[?;].*", "");
  }

  @Override
  public String toString() {
    return name + " at " + urlWithoutOptions(url);
  }
}
