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

  /**
   * The ASCII character before a quote within quotes, such as Spark's backslash. The quote itself
   * stands for RFC 4180.
   */
  public CsvSource<D> escape(char escape) {
    return with(ReadOptions.ESCAPE, ascii(escape));
  }

  /** Passes over the lines that start with this ASCII character. */
  public CsvSource<D> comments(char start) {
    return with(ReadOptions.COMMENT, ascii(start));
  }

  /**
   * Passes over so many lines at the end of each file, such as totals. Blank lines do not count.
   */
  public CsvSource<D> footerLines(int count) {
    if (count < 0) {
      throw new PipelineException("A footer cannot have " + count + " lines.");
    }
    return with(ReadOptions.FOOTER_LINES, count);
  }

  /** The line of the header, counted from 1. All above it is passed over. */
  public CsvSource<D> headerLine(int line) {
    if (line < 1) {
      throw new PipelineException(
          "Lines are counted from 1, so the header cannot be on line " + line + ".");
    }
    return with(ReadOptions.HEADER_LINE, line);
  }

  /** Reads {@code 1,234} as a thousand and more. */
  public CsvSource<D> decimalPoint() {
    return with(ReadOptions.DECIMAL_POINT, true);
  }

  /** Reads {@code 1,234} as one and a fraction. */
  public CsvSource<D> decimalComma() {
    return with(ReadOptions.DECIMAL_POINT, false);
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
          "A separator, quote, escape or comment sign is an ASCII character other than a line end, not U+%04X."
              .formatted((int) c));
    }
    return c;
  }
}
