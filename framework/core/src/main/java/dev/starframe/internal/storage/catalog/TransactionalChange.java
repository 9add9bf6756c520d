package dev.starframe.internal.storage.catalog;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Delivery;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.storage.Write.Mode;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.text.Spelling;
import io.vavr.CheckedRunnable;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.Map;
import org.apache.spark.sql.DataFrameWriterV2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** A write to a table of a catalog such as Iceberg's or Delta's, in one of its transactions. */
final class TransactionalChange implements Delivery {
  private static final String ANY_SCHEMA = "write.spark.accept-any-schema";

  private final SparkSession spark;
  private final Mode mode;
  private final TableName table;
  private final Description description;
  private final String author;
  private final Dataset<Row> rows;
  private final Option<TableLog> log;
  private final Option<Long> seen;
  private final boolean merges;
  private boolean damaged;

  TransactionalChange(Write write, TableName table, Description description, String author) {
    this.spark = write.spark();
    this.mode = write.mode();
    this.table = table;
    this.description = description;
    this.author = author;
    boolean replaces = mode == Mode.REPLACE_PARTITIONS;
    for (String bucket :
        description.partitions().find(it -> replaces && it.startsWith("bucket("))) {
      throw new StorageException(
          "%s is partitioned by %s, and replacing a bucket would delete the rows of other values in it. Say overwrite() or append()."
              .formatted(table, bucket));
    }
    this.rows = TableRows.toInsert(write, description, table);
    this.log = TableLog.of(spark, table, description);
    this.seen =
        mode == Mode.APPEND
            ? Option.none()
            : log.filter(Snapshots.class::isInstance).flatMap(it -> it.current(description));
    this.merges =
        replaces
            && seen.exists(
                id ->
                    !new Snapshots(spark, table).haveOneSpec(id, description.partitions().size()));
    if (merges && description.has(ANY_SCHEMA, "true")) {
      throw new StorageException(
          "%s has files of an earlier partition spec, and Spark cannot merge into a table with %s. Unset that, or rewrite the files."
              .formatted(table, ANY_SCHEMA));
    }
  }

  @Override
  public void stage() {}

  @Override
  public void commit() {
    if (merges) {
      merge();
      return;
    }
    DataFrameWriterV2<Row> writer =
        rows.writeTo(table.quoted())
            .options(log.map(it -> it.options(author, seen)).getOrElse(Map.of()));
    CheckedRunnable job =
        switch (mode) {
          // Under the session's dynamic mode, Delta would keep the partitions that get no rows.
          case OVERWRITE ->
              () -> writer.option("partitionOverwriteMode", "static").overwrite(lit(true));
          case REPLACE_PARTITIONS -> writer::overwritePartitions;
          default -> writer::append;
        };
    job.unchecked().run();
  }

  /**
   * Iceberg replaces only the files of today's spec. With files of another, a merge deletes the
   * rows by their values. It reads its source twice, so the job's result is kept.
   */
  private void merge() {
    Dataset<Row> kept = rows.localCheckpoint();
    if (hasMovedOn()) {
      throw Storage.overtaken(table);
    }
    Seq<String> columns = Vector.of(kept.columns()).map(Spelling::quoted);
    Seq<String> levels = description.partitions().map(this::valueOf);
    Seq<String> keys = levels.zipWithIndex((level, i) -> "level" + i);
    String view = "starframe_" + author;
    kept.selectExpr(
            levels
                .zipWith(keys, (level, key) -> level + " AS " + key)
                .append("true AS goes")
                .toJavaArray(String[]::new))
        .distinct()
        .unionByName(
            kept.selectExpr(
                columns
                    .zipWithIndex((column, i) -> column + " AS new" + i)
                    .toJavaArray(String[]::new)),
            true)
        .select(functions.struct(functions.col("*")).as(view))
        .createOrReplaceTempView(view);
    spark.sql(
        "MERGE INTO %s USING %s s ON s.%2$s.goes AND %s WHEN MATCHED THEN DELETE WHEN NOT MATCHED AND s.%2$s.goes IS NULL THEN INSERT (%s) VALUES (%s)"
            .formatted(
                table.quoted(),
                view,
                levels
                    .zipWith(keys, (level, key) -> level + " <=> s." + view + "." + key)
                    .mkString(" AND "),
                columns.mkString(", "),
                columns.zipWithIndex((column, i) -> "s." + view + ".new" + i).mkString(", ")));
  }

  private boolean hasMovedOn() {
    return !log.get().latest().equals(seen);
  }

  /** Each of Iceberg's catalogs has its transforms as functions. */
  private String valueOf(String partition) {
    if (Vector.of(description.schema().fieldNames()).contains(partition)) {
      return Spelling.quoted(partition);
    }
    String catalog = description.detail("Name").split("\\.", 2)[0];
    return partition.endsWith(")") ? Spelling.quoted(catalog) + ".system." + partition : partition;
  }

  @Override
  public boolean settle(Exception failure) throws IOException {
    if (Fault.behind(failure).isPresent()) {
      return false;
    }
    TableLog commits = log.getOrElseThrow(() -> new IOException("it keeps no snapshots", failure));
    for (long commit : commits.commitBy(author)) {
      damaged = !commits.isIntact(commit);
      if (damaged) {
        throw new IOException("its snapshot does not read", failure);
      }
      return true;
    }
    if (Snapshots.isInDoubt(failure) || (merges && hasMovedOn())) {
      throw new IOException("no snapshot shows what happened", failure);
    }
    return false;
  }

  @Override
  public String advice() {
    if (damaged) {
      return Snapshots.ifDamaged(table);
    }
    return log.isEmpty() || merges
        ? "Either everything was written or nothing. Look at the table's history before you write"
            + " again."
        : log.get().whereToLook(author);
  }

  @Override
  public void discard() {
    if (merges) {
      spark.catalog().dropTempView("starframe_" + author);
    }
  }
}
