package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import java.io.IOException;

/**
 * The formats that Starframe reads itself, since Spark's readers turn what does not fit into nulls.
 */
public enum TextFormat {
  CSV,
  JSON_LINES;

  RowReader reader(Tag<?> tag, TextFile file, Seq<String> supplied, ReadOptions options)
      throws IOException {
    return this == CSV
        ? new CsvReader(tag, file, supplied, options)
        : new JsonLinesReader(tag, file, supplied, options);
  }
}
