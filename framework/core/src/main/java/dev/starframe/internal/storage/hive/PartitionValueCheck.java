package dev.starframe.internal.storage.hive;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.HadoopUtil;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.function.Predicate;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Compares the partition values of a Hive table with a column of the same name in its Parquet or
 * ORC files, which Spark does not read. Most files store no such column, so a sample decides
 * whether a job checks all.
 */
public record PartitionValueCheck(SparkSession spark, HiveRead read) {
  private static final String FILE = "file";

  /** Throws at a difference in one of the partition columns that are used. */
  public void run(Predicate<String> isUsed) {
    Seq<StructField> columns = read.table().partitionColumns().filter(it -> isUsed.test(it.name()));
    Seq<DataFile> files = read.files().filter(file -> file.length() > 0);
    // The files of partitions outside the table's location are listed without their sizes.
    Seq<DataFile> outside = read.files().filter(file -> file.length() == 0 && file.modified() == 0);
    Option<ColumnarFormat> format = read.table().columnar();
    if (format.isDefined()
        && !columns.isEmpty()
        && !files.isEmpty()
        && format.get().sampleStoresAny(spark, columns.map(StructField::name), files)) {
      Dataset<Row> stored = format.get().merged(spark, files.appendAll(outside));
      columns.forEach(
          column ->
              Vector.of(stored.columns())
                  .filter(column.name()::equalsIgnoreCase)
                  .forEach(name -> compare(column, byFile(stored, name, "stored"))));
    }
  }

  /** A partition holds empty text as null, and a {@code char(n)} is padded. */
  private void compare(StructField column, Dataset<Row> stored) {
    Column converted = functions.expr("try_cast(stored AS %s)".formatted(column.dataType().sql()));
    Column isSame =
        column.dataType().equals(DataTypes.StringType)
            ? functions
                .rtrim(converted)
                .equalTo(functions.rtrim(functions.coalesce(col("declared"), lit(""))))
            : converted.equalTo(col("declared"));
    List<Row> different =
        stored
            .where(col("stored").isNotNull())
            .join(
                byFile(spark.table(read.table().name().quoted()), column.name(), "declared"), FILE)
            .where(not(isSame.eqNullSafe(true)))
            .takeAsList(1);
    if (!different.isEmpty()) {
      throw new SchemaException(
          read.table().name().toString(),
          HadoopUtil.redacted(different.get(0).getString(0)),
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
