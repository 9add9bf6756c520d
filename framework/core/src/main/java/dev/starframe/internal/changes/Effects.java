package dev.starframe.internal.changes;

import static org.apache.spark.sql.functions.col;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * The layout of what a {@link ChangeModel} computes. Each row has up to three structs: a row to
 * upsert, a stored row to delete, or a change to hide.
 */
final class Effects {
  static final String UPSERTED = "upserted";
  static final String DELETED = "deleted";
  static final String HIDDEN = "hidden";

  /** The column that is true if the row to upsert has a new key. */
  static final String IS_INSERT = "is_insert";

  /** The column that is true if the effects depend on stored values that were not read. */
  static final String NEEDS_VALUES = "needs_values";

  private Effects() {}

  /**
   * Returns the effects of the rows. Each of the three effects is null in a row that lacks it.
   *
   * @param stored the stored row with the key of the row to upsert
   */
  static Dataset<Row> of(
      Dataset<Row> rows,
      Column upserted,
      Column deleted,
      Column hidden,
      Column stored,
      Column needsValues) {
    return rows.select(
            upserted.as(UPSERTED),
            deleted.as(DELETED),
            hidden.as(HIDDEN),
            stored.isNull().as(IS_INSERT),
            needsValues.as(NEEDS_VALUES))
        .where(
            SparkUtil.any(
                Vector.of(UPSERTED, DELETED, HIDDEN)
                    .map(name -> col(name).isNotNull())
                    .append(col(NEEDS_VALUES))));
  }

  /** Returns the structs of one kind as rows. */
  static Dataset<Row> rows(Dataset<Row> effects, String kind) {
    return effects.where(col(kind).isNotNull()).select(kind + ".*");
  }

  /** Returns a row of the table as a struct. */
  static Column tableRow(Tag<?> tag, Function<ColumnRef, Column> value) {
    return functions.struct(
        SparkUtil.array(ColumnRef.allOf(tag).map(column -> value.apply(column).as(column.name()))));
  }

  /** Whether the stored struct is absent, or has other values. */
  static Column differs(Tag<?> tag, Column stored, Function<ColumnRef, Column> value) {
    Seq<ColumnRef> columns = ColumnRef.allOf(tag);
    return stored
        .isNull()
        .or(
            ChangeRows.comparable(columns, column -> stored.getField(column.name()))
                .notEqual(ChangeRows.comparable(columns, value)));
  }
}
