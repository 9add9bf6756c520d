package dev.starframe.io;

import dev.starframe.internal.storage.text.TextFormat;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.schema.Tag;

/** Files with one JSON object on each line. */
public final class JsonLinesSource<D> extends TextSource<D, JsonLinesSource<D>> {
  JsonLinesSource(Tag<D> tag, String path, ReadOptions options) {
    super(tag, path, TextFormat.JSON_LINES, options);
  }

  @Override
  JsonLinesSource<D> with(ReadOptions other) {
    return new JsonLinesSource<>(tag, path, other);
  }

  /** Reads the text {@code "1,234"} as a thousand and more. */
  public JsonLinesSource<D> decimalPoint() {
    return with(ReadOptions.DECIMAL_POINT, true);
  }

  /** Reads the text {@code "1,234"} as one and a fraction. */
  public JsonLinesSource<D> decimalComma() {
    return with(ReadOptions.DECIMAL_POINT, false);
  }
}
