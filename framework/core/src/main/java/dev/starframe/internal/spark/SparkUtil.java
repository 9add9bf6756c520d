package dev.starframe.internal.spark;

import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Helpers that make Spark's Java API easier to call. */
public final class SparkUtil {
  private SparkUtil() {}

  public static Column[] array(Seq<Column> columns) {
    return columns.toJavaArray(Column[]::new);
  }

  /** Returns the column with exactly this name, which may contain dots and backticks. */
  public static Column column(String name) {
    return functions.col(Names.quoted(name));
  }

  /**
   * Appends columns with new names. Unlike {@code withColumn}, it does not create an expression for
   * each existing column.
   */
  public static Dataset<Row> appendColumns(Dataset<Row> rows, Seq<Column> added) {
    return rows.select(array(added.prepend(functions.col("*"))));
  }

  /** Returns the schema with every column nullable. */
  public static StructType nullable(StructType schema) {
    return DataTypes.createStructType(
        Vector.of(schema.fields())
            .map(field -> DataTypes.createStructField(field.name(), field.dataType(), true))
            .asJava());
  }

  public static Column all(Seq<Column> conditions) {
    return conditions.reduceOption(Column::and).getOrElse(() -> functions.lit(true));
  }

  public static Column any(Seq<Column> conditions) {
    return conditions.reduceOption(Column::or).getOrElse(() -> functions.lit(false));
  }

  public static Dataset<Row> aggregate(Dataset<Row> rows, Seq<Column> keys, Seq<Column> measures) {
    return measures.isEmpty()
        ? rows.select(array(keys)).distinct()
        : rows.groupBy(array(keys)).agg(measures.head(), array(measures.tail()));
  }

  /**
   * Returns a size setting such as {@code 10m} in bytes, or a negative number if it is switched
   * off.
   */
  public static long sizeSetting(SparkSession spark, String setting) {
    Matcher size =
        Pattern.compile("(\\d+)([kmgtp]?)b?")
            .matcher(spark.conf().get(setting).strip().toLowerCase(Locale.ROOT));
    if (!size.matches()) {
      return -1;
    }
    return Long.parseLong(size.group(1))
        << (size.group(2).isEmpty() ? 0 : 10 * (1 + "kmgtp".indexOf(size.group(2))));
  }

  /**
   * Hints that Spark should broadcast the rows, if that many fit its threshold. Spark has no
   * statistics for materialized rows.
   */
  public static Dataset<Row> broadcastIfSmall(Dataset<Row> rows, long count) {
    return fitsBroadcast(rows, count) ? rows.hint("broadcast") : rows;
  }

  /** Whether that many such rows are within Spark's threshold for a broadcast. */
  public static boolean fitsBroadcast(Dataset<Row> rows, long count) {
    return count * rows.schema().defaultSize()
        <= sizeSetting(rows.sparkSession(), "spark.sql.autoBroadcastJoinThreshold");
  }

  public static ZoneId zone(SparkSession spark) {
    return ZoneId.of(spark.conf().get("spark.sql.session.timeZone"), ZoneId.SHORT_IDS);
  }

  public static Map<String, String> settings(SparkSession spark) {
    var settings = new HashMap<String, String>();
    for (var all = spark.conf().getAll().iterator(); all.hasNext(); ) {
      var setting = all.next();
      settings.put(setting._1(), setting._2());
    }
    return settings;
  }

  /**
   * Returns a new session with the same settings and current database. Changing it does not affect
   * the original.
   */
  public static SparkSession cloneSession(SparkSession spark) {
    SparkSession copy = spark.newSession();
    Map<String, String> initial = settings(copy);
    settings(spark)
        .forEach(
            (key, value) -> {
              if (!value.equals(initial.get(key))) {
                // A session builder can leave a SparkContext setting in the session, where it has
                // no effect and cannot be set.
                var unused = Try.run(() -> copy.conf().set(key, value));
              }
            });
    copy.catalog().setCurrentCatalog(spark.catalog().currentCatalog());
    String database = spark.catalog().currentDatabase();
    if (!database.equals(copy.catalog().currentDatabase())) {
      copy.catalog().setCurrentDatabase(database);
    }
    return copy;
  }

  /** Combines one or more parts as a balanced tree, which keeps the result shallow. */
  public static <T> T reduceBalanced(Seq<T> parts, BinaryOperator<T> combine) {
    int half = parts.size() / 2;
    return half == 0
        ? parts.head()
        : combine.apply(
            reduceBalanced(parts.take(half), combine), reduceBalanced(parts.drop(half), combine));
  }

  /**
   * Runs a job that returns the row count and a checksum of the rows. The order of the rows does
   * not matter.
   */
  public static String fingerprint(Dataset<Row> rows) {
    return rows.selectExpr(
            "count(1)", "sum(CAST(xxhash64(CAST(struct(1, *) AS string)) AS decimal(20, 0)))")
        .head()
        .mkString(" ");
  }
}
