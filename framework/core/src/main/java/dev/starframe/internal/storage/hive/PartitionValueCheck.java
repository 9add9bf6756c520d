package dev.starframe.internal.storage.hive;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.catalog.TableFiles;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.file.ParallelIo;
import dev.starframe.internal.util.Passwords;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Compares the partition values of a Hive table with a column of the same name in its Parquet, ORC
 * or JSON files, which Spark does not read. Most files store no such column, so a sample decides
 * whether a job checks all.
 */
public record PartitionValueCheck(SparkSession spark, HiveRead read) {
  private static final String FILE = "file";
  private static final int JSON_ROWS_SAMPLED = 1000;

  /** Throws at a difference in one of the partition columns that are used. */
  public void run(Predicate<String> isUsed) {
    Lazy<Seq<DataFile>> sample =
        Lazy.of(
            () ->
                nonEmpty(
                    read.files()
                        .groupBy(this::isOutside)
                        .values()
                        .flatMap(ExistingFileSchema::sample)));
    for (StructField column : read.table().partitionColumns()) {
      if (isUsed.test(column.name())
          && !sample.get().isEmpty()
          && isStoredIn(sample.get(), column.name())) {
        // A partition may have moved away from a folder that still exists.
        Seq<DataFile> all =
            read.files().appendAll(TableFiles.outsideLocation(spark, read.table())).distinct();
        stored(column.name(), nonEmpty(all)).forEach(values -> compare(column, values));
      }
    }
  }

  private boolean isOutside(DataFile file) {
    return TableFiles.isOutside(read.table(), file);
  }

  /**
   * The files outside the table's location are listed without their sizes, so those are fetched.
   */
  private Seq<DataFile> nonEmpty(Seq<DataFile> files) {
    Configuration configuration = HadoopUtil.configuration(spark);
    Seq<DataFile> outside =
        StorageErrors.attempt(
            "list " + read.table().name(),
            () ->
                ParallelIo.map(
                    files.filter(this::isOutside),
                    file -> {
                      var path = new Path(file.path());
                      return DataFile.of(
                          HadoopUtil.fileSystem(path, configuration).getFileStatus(path),
                          file.folders());
                    }));
    return files.reject(this::isOutside).appendAll(outside).filter(file -> file.length() > 0);
  }

  private boolean isStoredIn(Seq<DataFile> sample, String column) {
    return stored(column, sample)
        .exists(values -> !isJson() || !values.limit(JSON_ROWS_SAMPLED).na().drop().isEmpty());
  }

  private boolean isJson() {
    return read.table().provider().equals("json");
  }

  /** Returns the column as the files have it, in datasets of that one column. */
  private Seq<Dataset<Row>> stored(String column, Seq<DataFile> files) {
    return isJson()
        ? Vector.of(
            spark
                .read()
                .schema(new StructType().add(column, DataTypes.StringType))
                .option("recursiveFileLookup", true)
                .json(DataFile.patterns(files)))
        : read.table()
            .columnar()
            .toVector()
            .flatMap(format -> format.storedColumn(spark, column, files));
  }

  /** A partition holds empty text as null, and a {@code char(n)} is padded. */
  private void compare(StructField column, Dataset<Row> values) {
    String toType = "try_cast(%s AS %s)";
    Column converted = functions.expr(toType.formatted("stored", column.dataType().sql()));
    Column isSame =
        column.dataType().equals(DataTypes.StringType)
            ? functions
                .rtrim(converted)
                .equalTo(functions.rtrim(functions.coalesce(col("declared"), lit(""))))
                .or(
                    functions
                        .expr(
                            toType.formatted(
                                "declared", values.schema().fields()[0].dataType().sql()))
                        .equalTo(col("stored")))
            : converted.equalTo(col("declared"));
    // Spark's own readers name a file by its URL, and Hive's by its path.
    Column decoded = functions.url_decode(functions.replace(col(FILE), lit("+"), lit("%2B")));
    List<Row> different =
        byFile(values, values.columns()[0], "stored")
            .where(col("stored").isNotNull())
            .withColumn(FILE, functions.explode(functions.array(col(FILE), decoded)))
            .join(
                byFile(spark.table(read.table().name().quoted()), column.name(), "declared"), FILE)
            .where(not(isSame.eqNullSafe(true)))
            .takeAsList(1);
    if (!different.isEmpty()) {
      throw new SchemaException(
          read.table().name().toString(),
          Passwords.redacted(different.get(0).getString(0)),
          List.of(
              column.name()
                  + " has another value in the file than in the table's partition. Correct one of"
                  + " the two"));
    }
  }

  private static Dataset<Row> byFile(Dataset<Row> rows, String column, String alias) {
    return rows.select(
            functions.regexp_replace(functions.input_file_name(), "^file:/+", "file:/").as(FILE),
            SparkUtil.column(column).as(alias))
        .distinct();
  }
}
