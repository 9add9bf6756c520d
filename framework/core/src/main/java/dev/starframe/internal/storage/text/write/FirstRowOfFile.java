package dev.starframe.internal.storage.text.write;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;

/** Flags the first row of each file that a job writes, so that the header can be put before it. */
final class FirstRowOfFile {

  /** The bits of {@code monotonically_increasing_id()} that number the rows within a task. */
  private static final long ROW_IN_TASK = (1L << 33) - 1;

  private FirstRowOfFile() {}

  /**
   * Sorts the rows as Spark's file writer needs them, and adds a boolean column that is true in the
   * first row of each file.
   */
  static Dataset<Row> withFlag(Dataset<Row> rows, Seq<String> partitionNames, String flagColumn) {
    Column rowId = functions.monotonically_increasing_id();
    if (partitionNames.isEmpty()) {
      // Without the explode, Spark would number the rows of a local relation on the driver, before
      // it divides them among tasks.
      return rows.withColumn(flagColumn, functions.explode(functions.array(lit(true))))
          .withColumn(flagColumn, rowId.bitwiseAND(ROW_IN_TASK).equalTo(0));
    }
    Seq<Column> partitions = partitionNames.map(SparkUtil::column);
    // This hides constant partition values from the optimizer. It would drop a sort by a constant,
    // and the file writer would then sort again.
    Dataset<Row> opaque =
        partitionNames.foldLeft(
            rows,
            (all, name) ->
                all.withColumn(name, functions.when(rowId.geq(0), SparkUtil.column(name))));

    Column key = key(partitionNames.map(name -> keyPart(rows.schema().apply(name))));
    return SparkRuntime.of(rows.sparkSession())
        .withFirstOfGroup(opaque, partitions, key, flagColumn);
  }

  private static Column keyPart(StructField partition) {
    Column value = SparkUtil.column(partition.name());
    DataType type = partition.dataType();
    if (type.equals(DataTypes.DateType)) {
      return functions.unix_date(value);
    }
    return type instanceof NumericType ? value : value.cast(DataTypes.StringType);
  }

  /**
   * Combines the partition values into one key. Each is prefixed with its length, so that different
   * values cannot give the same key. Empty text can stand for null, since it is not a partition
   * value of its own.
   */
  private static Column key(Seq<Column> levels) {
    if (levels.size() == 1) {
      return levels.head();
    }
    return functions.concat_ws(
        ":",
        SparkUtil.array(
            levels
                .map(level -> functions.coalesce(level.cast(DataTypes.StringType), lit("")))
                .flatMap(
                    text ->
                        Vector.of(functions.octet_length(text).cast(DataTypes.StringType), text))));
  }
}
