package dev.starframe.internal.write;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Some columns of the rows that a write's target holds now, under their declared names. */
record TargetRows(Dataset<Row> rows, SourceRead read) {
  /** Reads a target that exists. The result is empty for a folder without data files. */
  static Option<TargetRows> of(ActionContext action, WriteRequest request, Seq<ColumnRef> columns) {
    // Read at least one column that is not a partition column, or the files would yield no rows.
    Seq<ColumnRef> dataColumns =
        ColumnRef.allOf(request.tag())
            .reject(column -> request.options().partitionBy().contains(column.name()));
    Seq<ColumnRef> read =
        columns.exists(dataColumns::contains) ? columns : columns.appendAll(dataColumns.take(1));
    Tag<Row> tag =
        SchemaInternals.tagOfRows(
            read.map(
                column ->
                    SchemaMapping.field(request.tag(), column.name()).exists(Field::isAdded)
                        ? lenient(column).added()
                        : lenient(column)));
    try {
      return read(request, tag)
          .map(
              source ->
                  new TargetRows(
                      action.named(Scan.of(source), ColumnRef.allOf(tag)), source.read().get()));
    } catch (SchemaException partialMismatch) {
      var unused =
          read(
              request,
              request.tag()); // Fails with all differences from the record, not only those in these
      // columns.
      throw partialMismatch;
    }
  }

  private static Option<SourceRelation> read(WriteRequest request, Tag<?> tag) {
    return StorageErrors.attempt(
        "read " + request.target() + " to check the new rows against it",
        () -> request.target().read(request.spark(), tag));
  }

  /**
   * Widens the column's type, because the target may hold nulls, larger numbers and other enum
   * constants than the record allows.
   */
  private static Field<Row, ?> lenient(ColumnRef column) {
    ColumnType<?> type =
        switch (column.type().kind()) {
          case BYTE, SHORT, INT -> ColumnType.LONG;
          case FLOAT -> ColumnType.DOUBLE;
          case ENUM, CHAR -> ColumnType.TEXT;
          default -> column.type();
        };
    Field<Row, ?> field = optional(column.name(), type);
    return column.isSensitive() ? field.sensitive() : field;
  }

  private static <T> Field<Row, T> optional(String name, ColumnType<T> type) {
    return Field.<Row, T>of(name, type).optional();
  }
}
