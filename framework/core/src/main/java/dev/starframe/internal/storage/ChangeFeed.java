package dev.starframe.internal.storage;

import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Tag;
import io.vavr.collection.Vector;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Prevents a Delta or Iceberg change feed from being read as if all its rows were current rows of
 * the table.
 */
public final class ChangeFeed {
  public static final String CHANGE_TYPE = "_change_type";

  private ChangeFeed() {}

  /**
   * Fails the job at a deleted row or at the old version of an updated row, unless the record
   * declares the change type column.
   */
  public static Dataset<Row> failOnDeletes(Tag<?> tag, Dataset<Row> rows) {
    if (!Vector.of(rows.columns()).contains(CHANGE_TYPE)
        || tag.fields().stream()
            .anyMatch(
                field -> Names.normalized(field.name()).equals(Names.normalized(CHANGE_TYPE)))) {
      return rows;
    }
    Column changeType = functions.col(CHANGE_TYPE).cast(DataTypes.StringType);
    Column error =
        new DataFault(DataFault.Kind.BAD_VALUE, tag.name(), Vector.of(CHANGE_TYPE))
            .raise(
                "The rows of " + tag + " are a change feed, and one has the " + CHANGE_TYPE + " ",
                changeType,
                false,
                ", so it would count as a current row. Filter such rows out first, or add"
                    + " changeType to the record.");
    return rows.where(
        functions
            .when(
                functions.lower(changeType).isin("delete", "update_preimage", "update_before"),
                error)
            .otherwise(true));
  }
}
