package dev.starframe;

import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row that was set aside, in a form that is the same for every dataset and for unreadable rows of
 * text. {@link CheckedRows#quarantine} returns such rows.
 *
 * <pre>{@code
 * checked.quarantine().writeTo(Sinks.iceberg(Quarantined.tag(), "lake.ops.quarantine").append());
 * }</pre>
 *
 * @param dataset the name of the row's record
 * @param rules the names of all rules that the row breaks, or only {@link #UNREADABLE}
 * @param row the root's columns as a JSON object, without the sensitive ones. For an unreadable row
 *     it is the text in the file, or a placeholder if the record has a sensitive component
 * @param problem the file, line and fault of an unreadable row, and null for any other
 */
public record Quarantined(
    String dataset, List<String> rules, String row, @Nullable String problem) {
  /** The name of the rule that a row of a text file breaks if it does not fit its record. */
  public static final String UNREADABLE = "unreadable";

  private static final Tag<Quarantined> TAG =
      Tag.of(
          Quarantined.class,
          List.of(
              Field.of("dataset", ColumnType.TEXT),
              Field.of("rules", ColumnType.listOf(ColumnType.TEXT)),
              Field.of("row", ColumnType.TEXT),
              Field.<Quarantined, String>of("problem", ColumnType.TEXT).optional()));

  /** Returns the tag of this record, to pass to a source or a sink. */
  public static Tag<Quarantined> tag() {
    return TAG;
  }
}
