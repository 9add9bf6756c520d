package dev.starframe.internal.changes;

import dev.starframe.internal.term.ColumnRef;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * How a table's rows follow from the changes of its members. A member is what a key identifies,
 * such as one customer.
 */
public sealed interface ChangeModel permits CurrentRowsModel, HistoryModel {
  Tag<?> tag();

  /** Returns the columns that identify a member. */
  Seq<ColumnRef> memberKey();

  /** Returns the columns that order a member's changes. */
  Seq<ColumnRef> order();

  /** Returns the other columns that a change supplies. */
  Seq<ColumnRef> values();

  /** Returns those of the {@link #values} that a {@link HiddenChanges hidden change} keeps. */
  Seq<ColumnRef> hiddenValues();

  /** Returns the first column of the order, which a snapshot fills with its time. */
  default ColumnRef time() {
    return order().head();
  }

  /** Returns the columns of a change. */
  default Seq<ColumnRef> changeColumns() {
    return memberKey().appendAll(order()).appendAll(values());
  }

  /**
   * Returns what must be written so that the table shows the new changes, as {@link Effects} rows.
   */
  Dataset<Row> effects(ChangeInputs inputs);

  /** Fails if the upserted rows would break a constraint that involves other members. */
  default void validate(Dataset<Row> upserted, long count, Dataset<Row> stored) {}
}
