package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.RowCondition;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The merge for an upsert. It does not update a row that would stay the same, so that the row does
 * not appear in the table's change feed.
 *
 * @param key the quoted names of the key columns
 * @param stored maps each quoted column name to the SQL for its value in the target, as a source
 *     would read it
 * @param deleted the stored rows to delete, with the same columns as the new rows
 */
record UpsertMerge(
    WriteJob write,
    Dataset<Row> rows,
    Seq<String> key,
    Map<String, String> stored,
    Option<Dataset<Row>> deleted)
    implements MergeStatement {
  /** No column of a record has a name of underscores alone. */
  private static final String IS_DELETED = "__";

  private static final String AS_JSON =
      "to_json(named_struct('value', %s), map('timestampFormat', 'y-M-d H:m:s.SSSSSS XXXXX',"
          + " 'timestampNTZFormat', 'y-M-d H:m:s.SSSSSS', 'ignoreNullFields', 'false'))";

  /**
   * Matches types whose values can compare as equal without being identical, or cannot be compared
   * at all.
   */
  private static final Pattern INEXACT = Pattern.compile("\\b(float|double|map|collate)\\b");

  static UpsertMerge of(WriteJob write, TableName table, TableDescription description) {
    // This throws an error that names any required column that the insert would lack, which the
    // MERGE would not.
    var unused = TableColumnMapping.toInsert(write, description, table);
    Dataset<Row> rows = TableColumnMapping.suppliedColumns(write, description, table);
    Seq<String> columns = Vector.of(rows.columns());
    Seq<String> quoted = columns.map(Names::quoted);
    Seq<Field<?, ?>> fields = write.fields();
    Seq<ColumnRef> declared = ColumnRef.allOf(write.tag());
    RowCondition.SqlDialect dialect = TableColumnMapping.dialect(description, "t.");
    Seq<Integer> positions = Vector.range(0, columns.size());
    return new UpsertMerge(
        write,
        rows,
        positions.filter(i -> fields.get(i).isKey()).map(quoted::get),
        positions.toJavaMap(
            HashMap::new, quoted::get, i -> dialect.comparable(declared.get(i), false)),
        write
            .deleted()
            .map(
                gone ->
                    TableColumnMapping.suppliedColumns(write.withRows(gone), description, table)));
  }

  @Override
  public Dataset<Row> source(Dataset<Row> materialized) {
    Dataset<Row> all =
        deleted
            .map(
                gone ->
                    materialized
                        .withColumn(IS_DELETED, lit(false))
                        .union(gone.withColumn(IS_DELETED, lit(true))))
            .getOrElse(materialized);
    // Spark ignores a hint in a merge. A limit that cuts nothing tells it how few the rows are.
    return write
        .difference()
        .map(known -> known.upserts() + known.deletes())
        .filter(count -> SparkUtil.fitsBroadcast(all, count))
        .map(count -> all.limit(Math.toIntExact(count)))
        .getOrElse(all);
  }

  /**
   * The table formats rewrite each file that has a matched key, even if no row of it is updated.
   * The keys are tested first, which reads the fewest columns, and the search for a changed row
   * ends at the first.
   */
  @Override
  public boolean changesNothing(Dataset<Row> table, Dataset<Row> materialized, long count) {
    Function<Dataset<Row>, Dataset<Row>> pairs =
        some ->
            table
                .as("t")
                .join(SparkUtil.broadcastIfSmall(some, count).as("s"), functions.expr(keysMatch()));
    Column[] keys = SparkUtil.array(key.map(functions::col));
    return count == 0
        || (pairs
                    .apply(materialized.select(keys))
                    .selectExpr(key.map(column -> "s." + column).toJavaArray(String[]::new))
                    .distinct()
                    .count()
                == count
            && pairs.apply(materialized).where("NOT (" + areIdentical() + ")").isEmpty());
  }

  /**
   * There is always a {@code WHEN MATCHED} clause. Without one, Spark would run an append, and
   * Iceberg would detect no conflict. The insert is left out if no row needs it, since only then
   * can Spark broadcast the source.
   */
  @Override
  public String clauses() {
    Seq<String> columns = Vector.of(rows.columns()).map(Names::quoted);
    Seq<String> others = columns.removeAll(key);
    String matched =
        others.isEmpty()
            ? "AND NOT (" + keysMatch() + ") THEN DELETE"
            : "AND NOT (%s) THEN UPDATE SET %s"
                .formatted(
                    areIdentical(),
                    others.map(column -> "t.%s = s.%1$s".formatted(column)).mkString(", "));
    String insert =
        "WHEN NOT MATCHED %s THEN INSERT (%s) VALUES (%s)"
            .formatted(
                deleted.isDefined() ? "AND NOT s." + IS_DELETED : "",
                columns.mkString(", "),
                columns.map(column -> "s." + column).mkString(", "));
    return "%s %s WHEN MATCHED %s %s"
        .formatted(
            keysMatch(),
            deleted.isDefined() ? "WHEN MATCHED AND s." + IS_DELETED + " THEN DELETE" : "",
            matched,
            write.difference().forAll(known -> known.inserts() > 0) ? insert : "");
  }

  /** A null-safe comparison is slower, so only an optional part of the key gets one. */
  private String keysMatch() {
    return key.zipWith(
            write.fields().filter(Field::isKey),
            (column, field) ->
                stored.get(column) + (field.isOptional() ? " <=> s." : " = s.") + column)
        .mkString(" AND ");
  }

  /** Compares the columns other than the key. Those of an inexact type are compared as JSON. */
  private String areIdentical() {
    return Vector.of(rows.schema().fields())
        .reject(field -> key.contains(Names.quoted(field.name())))
        .map(
            field -> {
              String column = Names.quoted(field.name());
              String form =
                  INEXACT.matcher(field.dataType().catalogString()).find() ? AS_JSON : "%s";
              return form.formatted(stored.get(column)) + " <=> " + form.formatted("s." + column);
            })
        .prepend("true")
        .mkString(" AND ");
  }
}
