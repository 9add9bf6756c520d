package dev.starframe.io;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.storage.text.TextFormat;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.schema.Tag;

/** CSV files. Ordinary files need no option; each option replaces what would be detected. */
public final class CsvSource<D> extends TextSource<D, CsvSource<D>> {
  CsvSource(Tag<D> tag, String path, ReadOptions options) {
    super(tag, path, TextFormat.CSV, options);
  }

  @Override
  CsvSource<D> with(ReadOptions other) {
    return new CsvSource<>(tag, path, other);
  }

  /** The ASCII character between cells. */
  public CsvSource<D> separator(char separator) {
    return with(ReadOptions.SEPARATOR, ascii(separator));
  }

  /** The ASCII character around cells. By default it is the double quote. */
  public CsvSource<D> quote(char quote) {
    return with(ReadOptions.QUOTE, ascii(quote));
  }

  /** The line of the header, counted from 1. */
  public CsvSource<D> headerLine(int line) {
    if (line < 1) {
      throw new PipelineException(
          "Lines are counted from 1, so the header cannot be on line " + line + ".");
    }
    return with(ReadOptions.HEADER_LINE, line);
  }

  /** Reads {@code 1,234} as a thousand and more. */
  public CsvSource<D> decimalPoint() {
    return with(ReadOptions.DECIMAL_MARK, '.');
  }

  /** Reads {@code 1,234} as one and a fraction. */
  public CsvSource<D> decimalComma() {
    return with(ReadOptions.DECIMAL_MARK, ',');
  }

  /** Takes off the apostrophe that {@link Sinks#csvForSpreadsheets} puts before text. */
  public CsvSource<D> forSpreadsheets() {
    return with(ReadOptions.SPREADSHEET, true);
  }

  /**
   * Reads each file in one task. Needed only if quoted cells hold a megabyte of lines that look
   * like rows.
   */
  public CsvSource<D> unsplit() {
    return with(ReadOptions.UNSPLIT, true);
  }

  private static char ascii(char c) {
    if (c > 0x7F || c == '\r' || c == '\n') {
      throw new PipelineException(
          "A separator or quote is an ASCII character other than a line end, not U+%04X."
              .formatted((int) c));
    }
    return c;
  }
}
