package dev.starframe.internal.storage.catalog;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Alignment;
import dev.starframe.internal.storage.Partitions;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.term.Spark;
import io.vavr.CheckedRunnable;
import io.vavr.collection.Seq;
import io.vavr.control.Try;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.CreateTableWriter;
import org.apache.spark.sql.DataFrameWriterV2;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** An Iceberg table. Each write is one of its transactions. */
public record IcebergTarget(TableName table) implements Target {
  @Override
  public boolean exists(SparkSession spark) {
    return spark.catalog().tableExists(table.quoted());
  }

  @Override
  public void create(Write write) {
    Seq<Column> partitions = write.partitionBy().map(Spark::column);
    // Only this interface has the same signatures in Spark 3 and 4.
    CreateTableWriter<Row> creation = write.rows().writeTo(table.quoted());
    CreateTableWriter<Row> writer = creation.using("iceberg");
    run(() -> (partitions.isEmpty() ? writer : partitioned(writer, partitions)).create());
  }

  @Override
  public void change(Write write) {
    if (!write.partitionBy().isEmpty()) {
      Partitions.requireSame(
          write.partitionBy(), Catalog.partitionColumns(write.spark(), table), table);
    }
    if (write.mode() == Mode.REPLACE_PARTITIONS
        && !Catalog.answers(write.spark(), "DESCRIBE TABLE " + table.quoted())
            .exists(line -> line.startsWith("# Partition"))) {
      throw new StorageException(
          table + " has no partitions to replace. Say overwrite() to replace all of it.");
    }
    DataFrameWriterV2<Row> writer =
        Alignment.whole(write, write.spark().table(table.quoted()).schema(), table.toString())
            .writeTo(table.quoted());
    run(
        () -> {
          switch (write.mode()) {
            case OVERWRITE -> writer.overwrite(lit(true));
            case REPLACE_PARTITIONS -> writer.overwritePartitions();
            default -> writer.append();
          }
        });
  }

  private static CreateTableWriter<Row> partitioned(
      CreateTableWriter<Row> writer, Seq<Column> columns) {
    // Spark 3 and 4 declare different return types for this method, so no compiled call links to
    // both.
    return Try.of(
            () ->
                DataFrameWriterV2.class
                    .getMethod("partitionedBy", Column.class, Column[].class)
                    .invoke(writer, columns.head(), Spark.array(columns.tail())))
        .map(same -> writer)
        .get();
  }

  private static void run(CheckedRunnable job) {
    job.unchecked().run();
  }

  @Override
  public String toString() {
    return table.toString();
  }
}
