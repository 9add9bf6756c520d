package dev.starframe.internal.storage.text;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.storage.partition.FilePartitionValues;
import dev.starframe.internal.storage.text.parse.Delimiters;
import dev.starframe.internal.storage.text.parse.RowErrors;
import dev.starframe.internal.storage.text.parse.RowReader;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.parse.Tokenizer;
import dev.starframe.internal.storage.text.value.JsonValueParser;
import dev.starframe.internal.storage.text.value.ScalarParser;
import dev.starframe.internal.storage.text.value.ValueParseException;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Converts the lines of one JSON Lines file to values of the declared fields. A missing key gives
 * null.
 */
final class JsonLinesReader implements RowReader {
  private static final int ROWS_SAMPLED = 20;
  private static final int ROWS_FOR_COLUMN_CHECK = 5;

  private final Tag<?> tag;
  private final TextFile file;
  private final Seq<String> partitionColumns;
  private final Seq<Field<?, ?>> namedOnlyByPath;
  private final JsonValueParser json;

  JsonLinesReader(OpenTextFile open, List<ScalarParser> columns) {
    this.tag = open.scan().tag();
    this.file = open.file();
    this.partitionColumns = open.partitionValues().names();
    this.namedOnlyByPath = FilePartitionValues.namedOnlyByPath(tag, file.file());
    this.json = new JsonValueParser(columns);
    // An empty part file is normal, since Spark writes those.
    if (file.file().length() == 0 && !file.file().path().matches(".*/part-[^/]*")) {
      throw new SchemaException(
          tag.name(), file.toString(), List.of("it is empty, as a failed export leaves it"));
    }
  }

  /** Returns the line without a byte-order mark, which concatenated files can have on any line. */
  private String line(Tokenizer row) throws ValueParseException {
    String text = row.text(0, file.encoding());
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  @Override
  public @Nullable Object @Nullable [] read(Tokenizer row, RowErrors errors) {
    try {
      String line = line(row);
      if (line.isEmpty()) {
        return null;
      }
      @Nullable Object[] values =
          json.parseObject(
              line,
              tag.fields(),
              (field, text, failure) -> {
                throw errors.badValue(field, text, failure);
              });
      for (Field<?, ?> field : namedOnlyByPath) {
        if (values[tag.fields().indexOf(field)] == null && !json.hasKey(line, field)) {
          throw errors.needsOption(FilePartitionValues.notSuppliedMessage(field));
        }
      }
      return values;
    } catch (ValueParseException failure) {
      throw failure.needsOption()
          ? errors.needsOption("the line " + failure.getMessage())
          : errors.badRow("the line " + failure.getMessage());
    }
  }

  /**
   * Reports each column that has no valid value in any sampled row, if it is required or has an
   * invalid value.
   */
  @Override
  public void checkSample() throws IOException {
    var parseProblems = new HashMap<Field<?, ?>, String>();
    var ambiguous = new HashSet<Field<?, ?>>();
    var rows = new ArrayList<@Nullable Object[]>();
    Tokenizer lines = file.sample(file.start(), Delimiters.LINES);
    while (rows.size() < ROWS_SAMPLED && lines.next()) {
      try {
        if (!lines.isEmpty(0)) {
          rows.add(
              json.parseObject(
                  line(lines),
                  tag.fields(),
                  (field, text, failure) -> {
                    if (failure.needsOption()) {
                      ambiguous.add(field);
                    }
                    parseProblems.putIfAbsent(field, failure.describe(field, text));
                  }));
        }
      } catch (ValueParseException e) {
        break; // The task that reads this row reports it.
      }
    }
    Seq<String> problems =
        Vector.range(0, tag.fields().size())
            .filter(i -> rows.stream().allMatch(row -> row[i] == null))
            .<Field<?, ?>>map(tag.fields()::get)
            .filter(field -> !partitionColumns.contains(field.name()))
            .filter(
                field ->
                    !ambiguous.contains(field)
                        && (parseProblems.containsKey(field) || !field.isOptional()))
            .map(field -> parseProblems.getOrDefault(field, field.name() + " is missing"));
    if (!problems.isEmpty() && rows.size() >= (problems.size() > 1 ? 1 : ROWS_FOR_COLUMN_CHECK)) {
      throw new SchemaException(tag.name(), file.toString(), problems.toJavaList());
    }
  }
}
