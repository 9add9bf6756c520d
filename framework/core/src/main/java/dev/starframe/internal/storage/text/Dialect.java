package dev.starframe.internal.storage.text;

import io.vavr.collection.Seq;
import io.vavr.collection.Vector;

/**
 * How a text file is laid out.
 *
 * @param names the header's cells, up to the last that is not empty
 * @param headerCells the header's cells with the empty ones
 * @param needlessQuotes whether all of the header is quoted, though a name needs no quotes
 * @param headerStart the offset of the header
 * @param dataStart the offset after it
 */
record Dialect(
    Syntax syntax,
    Seq<String> names,
    int headerCells,
    boolean needlessQuotes,
    long headerStart,
    long dataStart) {
  /** For a file without a header or cells. */
  static Dialect ofLines(TextFile file) {
    return new Dialect(Syntax.LINES, Vector.empty(), 0, false, file.start(), file.start());
  }

  Dialect with(Syntax other) {
    return new Dialect(other, names, headerCells, needlessQuotes, headerStart, dataStart);
  }

  /** Whether a row looks as if it had been cut in the wrong places. */
  boolean isOdd(Tokenizer row) {
    int filled = row.filledCells();
    return filled > headerCells
        || (filled > 0 && row.cells() < names.size())
        || row.hasTextAfterQuote()
        || row.hasStrayQuote();
  }
}
