package dev.starframe.internal.storage.text;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;

/**
 * Finds the start of a row near an offset, so that tasks can share a file.
 *
 * <p>A line break may be inside quotes, so this is a judgement from the rows that follow. It is
 * also verified: the task before reads up to the same boundary, and stops the run if a row of its
 * own crosses it.
 */
final class Boundaries {
  private static final int LOOKAHEAD = 1 << 20;

  private record Reading(long start, int oddRows) {}

  private Boundaries() {}

  static long after(long offset, TextFile file, Dialect dialect) throws IOException {
    if (offset <= dialect.dataStart()) {
      return dialect.dataStart();
    }
    if (offset >= file.file().length()) {
      return file.file().length();
    }
    long line;
    try (var lines =
        new Tokenizer(file.open(offset - 1), offset - 1, Tokenizer.NONE, Tokenizer.NONE)) {
      lines.next();
      line = lines.offset();
    }
    if (dialect.quote() == Tokenizer.NONE) {
      return line;
    }
    Reading outside = read(file.open(line), line, dialect, false);
    if (outside.oddRows() == 0) {
      return line;
    }
    Reading inside =
        read(
            new SequenceInputStream(
                new ByteArrayInputStream(new byte[] {(byte) dialect.quote()}), file.open(line)),
            line - 1,
            dialect,
            true);
    return inside.oddRows() < outside.oddRows() ? inside.start() : line;
  }

  private static Reading read(InputStream input, long offset, Dialect dialect, boolean startsInRow)
      throws IOException {
    try (var rows = new Tokenizer(input, offset, dialect.separator(), dialect.quote())) {
      int odd = startsInRow && rows.next() && rows.hasTextAfterQuote() ? 1 : 0;
      long start = rows.offset();
      while (rows.offset() < start + LOOKAHEAD && rows.next()) {
        int width = dialect.names().size();
        boolean misshapen =
            rows.filledCells() > width || (rows.filledCells() > 0 && rows.cells() < width);
        odd += misshapen || rows.hasTextAfterQuote() || rows.hasStrayQuote() ? 1 : 0;
      }
      return new Reading(start, odd);
    } catch (Tokenizer.Broken e) {
      return new Reading(offset, Integer.MAX_VALUE);
    }
  }
}
