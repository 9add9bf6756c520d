package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.not;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.ChangeFeed;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * Reads the change feed of an Iceberg or Delta table, with at most one row for each key and commit.
 * Both formats report an update as a removed and an added row, and Iceberg also reports the
 * unchanged rows of a file that it has rewritten.
 */
public record ChangeFeedReader(SparkSession spark, TableName table, Tag<?> tag) {
  static final String VERSION = "_commit_version";
  static final String TIMESTAMP = "_commit_timestamp";
  private static final String TYPE = ChangeFeed.CHANGE_TYPE;

  /**
   * Returns the changes from the commit after the given one to the current one. If none is given,
   * each current row is an insert.
   */
  public SourceRelation since(Option<Long> commit) {
    Seq<Field<?, ?>> ofCommit =
        Vector.of(TYPE, VERSION, TIMESTAMP).flatMap(name -> SchemaMapping.field(tag, name));
    Seq<Field<?, ?>> stored = Vector.<Field<?, ?>>ofAll(tag.fields()).removeAll(ofCommit);
    if (SchemaMapping.field(tag, TYPE).isEmpty() || !stored.exists(Field::isKey)) {
      throw new PipelineException(
          "To hold the changes of %s, %s needs the table's @Key and a component changeType."
              .formatted(table, tag));
    }
    CatalogUtil.refresh(spark, table);
    TableDescription description = TableDescription.of(spark, table);
    TableHistory history =
        TableHistory.of(spark, table, description)
            .getOrElseThrow(
                () ->
                    new StorageException(
                        table + " has no change feed, as Iceberg and Delta tables do."));
    Option<Long> current = history.current(description);
    if (current.isEmpty() && commit.isEmpty()) {
      return SourceRelation.empty(spark, tag, table.toString());
    }
    if (current.isEmpty()
        || (history instanceof DeltaHistory && commit.exists(last -> last > current.get()))) {
      throw noSuchVersion(table, commit.get());
    }
    long until = current.get();
    Dataset<Row> rows =
        commit.forAll(current::contains)
            ? history
                .withCommitColumns(
                    CatalogUtil.readVersion(spark, table, until).where(lit(commit.isEmpty())),
                    until)
                .withColumn(TYPE, lit("insert"))
            : netChanges(history.changes(commit.get(), until), stored);
    return SourceRelation.mappedByName(tag, table.toString(), rows)
        .withLineageName(() -> CatalogUtil.lineageName(spark, table, description))
        .withRead(new TimeTravelRead(until, history instanceof DeltaHistory));
  }

  /**
   * Drops the rows that a commit has both removed and added, and then joins the two halves of an
   * update.
   */
  private Dataset<Row> netChanges(Dataset<Row> rows, Seq<Field<?, ?>> stored) {
    Seq<Column> values =
        SchemaMapping.columns(tag.name(), stored, rows.schema(), table.toString())
            .zipWith(stored, (value, field) -> WireFormat.comparable(value, field.type()));
    Column commit = col(Vector.of(rows.columns()).contains(VERSION) ? VERSION : TIMESTAMP);
    Seq<Column> key =
        Vector.range(0, stored.size())
            .filter(i -> stored.get(i).isKey())
            .map(values::get)
            .append(commit);
    Column isAdded = functions.lower(col(TYPE)).isin("insert", "update_postimage", "update_after");
    Column sign = when(isAdded, 1).otherwise(-1);
    WindowSpec sameKey = Window.partitionBy(SparkUtil.array(key));
    return rows.repartition(SparkUtil.array(key))
        .withColumn(
            "starframe_balance",
            functions.sum(sign).over(Window.partitionBy(SparkUtil.array(values.append(commit)))))
        .where(col("starframe_balance").multiply(sign).gt(0))
        .withColumn(
            "starframe_is_update",
            functions.min(sign).over(sameKey).notEqual(functions.max(sign).over(sameKey)))
        .where(isAdded.or(not(col("starframe_is_update"))))
        .withColumn(
            TYPE,
            when(col("starframe_is_update"), "update").when(isAdded, "insert").otherwise("delete"))
        .drop("starframe_balance", "starframe_is_update");
  }

  static StorageException noSuchVersion(TableName table, long version) {
    return new StorageException(
        "%s has no version %s before its current one. If the table was created again or rolled back, read its changes from the start."
            .formatted(table, version));
  }
}
