package dev.starframe.internal.storage.catalog;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Delivery;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.term.Conform;
import dev.starframe.internal.text.Spelling;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * An upsert into an Iceberg or Delta table, by one {@code MERGE}. That reads its source twice, so
 * the job's result is kept first.
 */
final class TransactionalUpsert implements Delivery {
  /** Values that are equal need not be the same, or cannot be compared. */
  private static final Pattern INEXACT = Pattern.compile("\\b(float|double|map|collate)\\b");

  private static final String PADDING = "spark.sql.readSideCharPadding";

  private final SparkSession spark;
  private final TableName table;
  private final TableLog log;
  private final Dataset<Row> rows;
  private final Seq<String> key;
  private final Seq<String> padded;
  private final String view;
  private Option<Long> seen = Option.none();
  private boolean damaged;

  TransactionalUpsert(Write write, TableName table, Description description, String author) {
    this.spark = write.spark();
    this.table = table;
    this.log =
        TableLog.of(spark, table, description)
            .getOrElseThrow(
                () ->
                    new StorageException(
                        table
                            + " is neither an Iceberg nor a Delta table, so it takes no upsert."));
    if (description.has("write.merge.isolation-level", "snapshot")) {
      throw new StorageException(
          table
              + " has write.merge.isolation-level = snapshot, under which two upserts could both"
              + " insert a key. Unset that.");
    }
    // Names a required column that an insert would lack, which the MERGE does not.
    var unused = TableRows.toInsert(write, description, table);
    this.rows = TableRows.own(write, description, table);
    this.key =
        write
            .fields()
            .zip(Vector.of(rows.columns()))
            .filter(it -> it._1().isKey())
            .map(it -> Spelling.quoted(it._2()));
    this.padded =
        Vector.of(rows.columns())
            .filter(
                column ->
                    Conform.declaredType(description.schema().apply(column)).startsWith("char("))
            .map(Spelling::quoted);
    if (!padded.isEmpty() && Boolean.parseBoolean(spark.conf().get(PADDING))) {
      throw new StorageException(
          "Delta cannot merge on the char column %s of %s while Spark pads it. Set %s to false."
              .formatted(padded.head(), table, PADDING));
    }
    this.view = "starframe_" + author;
  }

  @Override
  public void stage() {
    rows.localCheckpoint().createOrReplaceTempView(view);
    seen = log.latest();
  }

  /**
   * A row that would not change is left alone, so that readers of the table's changes do not see
   * it.
   */
  @Override
  public void commit() {
    Seq<String> columns = Vector.of(rows.columns()).map(Spelling::quoted);
    Seq<String> others = columns.removeAll(key);
    String update =
        "WHEN MATCHED %s THEN UPDATE SET %s"
            .formatted(
                INEXACT.matcher(rows.schema().catalogString()).find()
                    ? ""
                    : "AND NOT (" + agree(others) + ")",
                others.map(column -> "t.%s = s.%1$s".formatted(column)).mkString(", "));
    spark.sql(
        "MERGE INTO %s t USING %s s ON %s %s WHEN NOT MATCHED THEN INSERT (%s) VALUES (%s)"
            .formatted(
                table.quoted(),
                view,
                agree(key),
                others.isEmpty() ? "" : update,
                columns.mkString(", "),
                columns.map(column -> "s." + column).mkString(", ")));
  }

  /** A {@code char(n)} is stored with its padding, which the new rows lack. */
  private String agree(Seq<String> columns) {
    return columns
        .map(
            column ->
                padded.contains(column)
                    ? "rtrim(t.%s) <=> rtrim(s.%1$s)".formatted(column)
                    : "t.%s <=> s.%1$s".formatted(column))
        .mkString(" AND ");
  }

  /** A statement cannot mark its commit, so only a table that stands still tells what happened. */
  @Override
  public boolean settle(Exception failure) throws IOException {
    Option<Long> latest = log.latest();
    if (latest.equals(seen) && !Snapshots.isInDoubt(failure)) {
      return false;
    }
    damaged = latest.exists(commit -> !log.isIntact(commit));
    throw new IOException("no commit shows what happened", failure);
  }

  @Override
  public String advice() {
    return damaged
        ? Snapshots.ifDamaged(table)
        : "Either everything was written or nothing. An upsert can be repeated, so write again.";
  }

  @Override
  public void discard() {
    spark.catalog().dropTempView(view);
  }
}
