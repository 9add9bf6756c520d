package dev.starframe.internal.storage;

import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The rows and options of one write, as they are handed to a {@link WriteTarget}.
 *
 * @param rows has the tag's columns
 * @param materialized is present if the job has already run, and the rows read its result
 * @param conflictChecks has a test for each read of the target by the rows or their checks, which
 *     is true if the target has changed since
 * @param batchMarker identifies the micro-batch, and is stored in the commit
 */
public record WriteJob(
    Tag<?> tag,
    Dataset<Row> rows,
    WriteOptions options,
    Option<MaterializedRows> materialized,
    Seq<BooleanSupplier> conflictChecks,
    Option<BatchMarker> batchMarker,
    Option<Difference> difference) {
  /**
   * What an upsert knows if its rows come from a comparison with the target. Each of its rows then
   * changes the target.
   *
   * @param inserts how many of the upserted rows have a new key
   * @param deleted the keys that the same transaction deletes, in rows with the tag's columns
   */
  public record Difference(long upserts, long inserts, long deletes, Dataset<Row> deleted) {}

  /** What to do if the target exists. */
  public enum Mode {
    ERROR,
    IGNORE,
    APPEND,
    OVERWRITE,
    REPLACE_PARTITIONS,
    REPLACE_WHERE,
    UPSERT;

    /** Whether it deletes some of the target's rows, and keeps the others. */
    public boolean replacesSome() {
      return this == REPLACE_PARTITIONS || this == REPLACE_WHERE;
    }

    public boolean replaces() {
      return this == OVERWRITE || replacesSome();
    }
  }

  /**
   * Whether the dataset is a dimension with a key, so that no target may hold the same key twice.
   */
  public static boolean isDimension(Tag<?> tag) {
    return tag.base()
            .map(WriteJob::isDimension)
            .orElse(tag.type().isAnnotationPresent(Dimension.class))
        && !ColumnRef.keyOf(tag).isEmpty();
  }

  public Mode mode() {
    return options.mode();
  }

  public Seq<String> partitionBy() {
    return options.partitionBy();
  }

  public Option<RowCondition> where() {
    return options.where();
  }

  /** Throws a conflict error if the job has read its target and the target has changed since. */
  public void requireUnchanged(Object target) {
    if (conflictChecks.exists(BooleanSupplier::getAsBoolean)) {
      throw StorageErrors.changedSinceRead(target);
    }
  }

  public SparkSession spark() {
    return rows.sparkSession();
  }

  public Seq<Field<?, ?>> fields() {
    return Vector.ofAll(tag.fields());
  }

  /** Returns the fields that are not partition columns. */
  public Seq<Field<?, ?>> dataFields() {
    return fields().filter(field -> !partitionBy().contains(field.name()));
  }

  /**
   * Makes the write fail on a string that is not valid UTF-8, for storage that accepts only valid
   * text.
   */
  public WriteJob withValidText() {
    Seq<UnstorableValues> limits = Vector.of(UnstorableValues.ofInvalidText(spark()));
    return rejecting(
        field ->
            field.type().kind() == ColumnType.Kind.TEXT || !field.type().parts().isEmpty()
                ? limits
                : Vector.empty());
  }

  /** Makes the write fail on any value that the storage would change. */
  public WriteJob rejecting(Function<Field<?, ?>, Seq<UnstorableValues>> limits) {
    Seq<Column> columns =
        fields()
            .map(
                field ->
                    limits
                        .apply(field)
                        .foldLeft(
                            SparkUtil.column(field.name()),
                            (value, limit) -> limit.guard(value, tag, field))
                        .as(field.name()));
    return withRows(rows.select(SparkUtil.array(columns)));
  }

  public WriteJob withRows(Dataset<Row> others) {
    return new WriteJob(
        tag, others, options, materialized, conflictChecks, batchMarker, difference);
  }

  /** Returns the write of the other columns. */
  public WriteJob without(Seq<Field<?, ?>> left) {
    return new WriteJob(
        SchemaInternals.only(tag, field -> !left.contains(field)),
        rows.drop(left.map(Field::name).toJavaArray(String[]::new)),
        options,
        materialized,
        conflictChecks,
        batchMarker,
        difference);
  }

  /** Returns the same write, after its job has run. */
  public WriteJob withMaterialized(MaterializedRows result) {
    return new WriteJob(
        tag, result.rows(), options, Option.of(result), conflictChecks, batchMarker, difference);
  }

  public WriteJob withConflictChecks(Seq<BooleanSupplier> others) {
    return new WriteJob(tag, rows, options, materialized, others, batchMarker, difference);
  }

  /** Returns the stored rows that an upsert deletes, if there are any. */
  public Option<Dataset<Row>> deleted() {
    return difference.filter(it -> it.deletes() > 0).map(Difference::deleted);
  }
}
