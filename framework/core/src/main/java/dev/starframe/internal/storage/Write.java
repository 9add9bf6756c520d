package dev.starframe.internal.storage;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.translate.Uniqueness;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * One write.
 *
 * @param rows has the tag's columns
 */
public record Write(Tag<?> tag, Dataset<Row> rows, Mode mode, Seq<String> partitionBy) {
  /** What to do if the target exists. */
  public enum Mode {
    ERROR,
    IGNORE,
    APPEND,
    OVERWRITE,
    REPLACE_PARTITIONS,
    UPSERT
  }

  public SparkSession spark() {
    return rows.sparkSession();
  }

  public Seq<Field<?, ?>> fields() {
    return Vector.ofAll(tag.fields());
  }

  /** An upsert stops at two rows with one key. */
  public static Write of(Tag<?> tag, Dataset<Row> rows, Mode mode, Seq<String> partitionBy) {
    String advice =
        ", but an upsert takes one for each key. Remove one, or choose one with latestBy(...).";
    return new Write(
        tag,
        mode == Mode.UPSERT ? Uniqueness.checkedByName(rows, Ref.keyOf(tag), advice) : rows,
        mode,
        partitionBy);
  }

  /** The fields that are no partition columns. */
  public Seq<Field<?, ?>> dataFields() {
    return fields().filter(field -> !partitionBy.contains(field.name()));
  }

  /** The same write, stopped at a value that the storage would change. */
  public Write within(Function<Field<?, ?>, Seq<ValueLimit>> limits) {
    Seq<Column> columns =
        fields()
            .map(
                field ->
                    limits
                        .apply(field)
                        .foldLeft(
                            Spark.column(field.name()),
                            (value, limit) -> limit.guard(value, tag, field))
                        .as(field.name()));
    return new Write(tag, rows.select(Spark.array(columns)), mode, partitionBy);
  }
}
