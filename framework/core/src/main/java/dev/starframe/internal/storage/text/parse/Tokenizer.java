package dev.starframe.internal.storage.text.parse;

import dev.starframe.internal.storage.text.value.ValueParseException;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * Splits bytes into rows and cells according to RFC 4180, and accepts LF, CRLF and CR as line ends.
 *
 * <p>It works on bytes, not characters, so that it knows the offset of each row. That lets several
 * tasks read one file even if its cells contain line breaks.
 */
public final class Tokenizer implements Closeable {
  static final int MAX_ROW_BYTES = 32 << 20;
  public static final int MAX_CELLS = 20_000;

  /**
   * The input cannot be tokenized any further, because a quote is never closed or a row exceeds a
   * limit.
   */
  public static final class SyntaxException extends IOException {
    SyntaxException(String reason) {
      super(reason);
    }
  }

  private static final byte END_OF_FILE_MARK = 0x1A;

  private final InputStream input;
  private final int separator;
  private final int quote;
  private final int escape;
  private final int comment;
  private final long end;
  private byte[] buffer;
  private long bufferOffset;
  private int limit;
  private boolean exhausted;
  private int rowStart;
  private int rowEnd;
  private int position;

  /**
   * The start and the end of each cell in the buffer, at the indexes {@code 2 * cell} and {@code 2
   * * cell + 1}.
   */
  private int[] bounds = new int[64];

  private final BitSet quoted = new BitSet();
  private int cells;
  private boolean textAfterQuote;
  private long linesBefore;
  private int linesInRow;

  /**
   * Reads a stream that is positioned at the file offset {@code offset}, up to the file offset
   * {@code end}.
   */
  Tokenizer(InputStream input, long offset, long end, Delimiters delimiters) {
    this(input, new byte[1 << 16], end, delimiters);
    this.bufferOffset = offset;
  }

  /** Reads from an array that holds the start of a file. */
  public Tokenizer(byte[] bytes, int offset, int end, Delimiters delimiters) {
    this(InputStream.nullInputStream(), bytes, end, delimiters);
    this.position = Math.min(offset, end);
    this.limit = end;
    this.exhausted = true;
  }

  private Tokenizer(InputStream input, byte[] buffer, long end, Delimiters delimiters) {
    this.input = input;
    this.buffer = buffer;
    this.end = end;
    this.separator = delimiters.separator();
    this.quote = delimiters.quote();
    this.escape = delimiters.escape();
    this.comment = delimiters.comment();
  }

  /** Advances to the next row, and returns false at the end of the input. */
  public boolean next() throws IOException {
    linesBefore += linesInRow;
    linesInRow = 0;
    while (position == limit || !scanRow()) {
      if (exhausted) {
        return false;
      }
      refill();
    }
    return true;
  }

  /**
   * Returns false if the row may continue beyond the buffer. The caller then refills the buffer and
   * scans the row again.
   */
  private boolean scanRow() throws SyntaxException {
    cells = 0;
    linesInRow = 1;
    textAfterQuote = false;
    quoted.clear();
    int at = buffer[position] == comment ? scanComment() : scanCells();
    if (at + 1 >= limit && !exhausted) {
      return false;
    }
    rowStart = position;
    rowEnd = at;
    position =
        at + 1 < limit && buffer[at] == '\r' && buffer[at + 1] == '\n'
            ? at + 2
            : Math.min(at + 1, limit);
    return true;
  }

  /** Scans a comment line, which is reported as a row with one empty cell. */
  private int scanComment() throws SyntaxException {
    int at = position;
    while (at < limit && buffer[at] != '\n' && buffer[at] != '\r') {
      at++;
    }
    addCell(at, at);
    return at;
  }

  private int scanCells() throws SyntaxException {
    int at = position - 1;
    do {
      at = skipPadding(at + 1);
      at = at < limit && buffer[at] == quote ? scanQuoted(at + 1) : scanUnquoted(at);
    } while (at < limit && buffer[at] == separator);
    return at;
  }

  private int scanUnquoted(int start) throws SyntaxException {
    int at = endOfCell(start);
    int last = at;
    while (last > start && isPadding(buffer[last - 1])) {
      last--;
    }
    addCell(start, last);
    return at;
  }

  private int scanQuoted(int start) throws SyntaxException {
    for (int at = start; at < limit; at++) {
      byte b = buffer[at];
      if (b == '\r' || (b == '\n' && buffer[at - 1] != '\r')) {
        linesInRow++;
      } else if ((b == quote || b == escape)
          && at + 1 < limit
          && (buffer[at + 1] == quote || buffer[at + 1] == b)) {
        at++;
      } else if (b == quote) {
        quoted.set(cells);
        addCell(start, at);
        int after = skipPadding(at + 1);
        int next = endOfCell(after);
        textAfterQuote |= next != after;
        return next;
      }
    }
    if (exhausted) {
      throw new SyntaxException("a quote is opened and never closed");
    }
    return limit;
  }

  private int endOfCell(int start) {
    byte[] bytes = buffer;
    int at = start;
    while (at < limit && bytes[at] != separator && bytes[at] != '\n' && bytes[at] != '\r') {
      at++;
    }
    return at;
  }

  private int skipPadding(int start) {
    int at = start;
    while (at < limit && isPadding(buffer[at])) {
      at++;
    }
    return at;
  }

  private boolean isPadding(byte b) {
    return (b == ' ' || b == '\t' || b == END_OF_FILE_MARK) && b != separator;
  }

  private void addCell(int start, int last) throws SyntaxException {
    if (cells == MAX_CELLS) {
      throw new SyntaxException(
          "the row has more than " + MAX_CELLS + " cells, which is the limit");
    }
    if (2 * cells == bounds.length) {
      bounds = Arrays.copyOf(bounds, 2 * bounds.length);
    }
    bounds[2 * cells] = start;
    bounds[2 * cells + 1] = last;
    cells++;
  }

  private void refill() throws IOException {
    int kept = limit - position;
    if (kept >= MAX_ROW_BYTES) {
      throw new SyntaxException(
          "the row is longer than "
              + (MAX_ROW_BYTES >> 20)
              + " MB, which is the limit"
              + (quote == Delimiters.NONE ? "" : ", or a quote in it is never closed"));
    }
    byte[] next = kept == buffer.length ? new byte[2 * kept] : buffer;
    System.arraycopy(buffer, position, next, 0, kept);
    buffer = next;
    bufferOffset += position;
    position = 0;
    limit =
        kept
            + input.readNBytes(
                buffer,
                kept,
                (int) Math.max(0, Math.min(buffer.length - kept, end - bufferOffset - kept)));
    exhausted = limit < buffer.length;
  }

  public int cells() {
    return cells;
  }

  public boolean isQuoted(int cell) {
    return quoted.get(cell);
  }

  public boolean isAllQuoted() {
    return quoted.cardinality() == cells;
  }

  public boolean isEmpty(int cell) {
    return bounds[2 * cell] == bounds[2 * cell + 1];
  }

  /** Returns the number of cells, not counting trailing empty ones. */
  public int filledCells() {
    int filled = cells;
    while (filled > 0 && isEmpty(filled - 1)) {
      filled--;
    }
    return filled;
  }

  public String text(int cell, FileEncoding encoding) throws ValueParseException {
    String text = encoding.decode(buffer, bounds[2 * cell], bounds[2 * cell + 1]);
    if (!quoted.get(cell)
        || (text.indexOf(quote) < 0 && (escape == Delimiters.NONE || text.indexOf(escape) < 0))) {
      return text;
    }
    var unescaped = new StringBuilder(text.length());
    for (int at = 0; at < text.length(); at++) {
      char c = text.charAt(at);
      char next = at + 1 < text.length() ? text.charAt(at + 1) : '\n';
      boolean escapes =
          (c == quote || (c == escape && escape != Delimiters.NONE))
              && (next == quote || next == c);
      unescaped.append(escapes ? next : c);
      at += escapes ? 1 : 0;
    }
    return unescaped.toString();
  }

  /** Returns the stripped {@link #lenientText} of each cell, without trailing empty cells. */
  public Seq<String> lenientTexts(FileEncoding encoding) {
    return Vector.range(0, filledCells()).map(cell -> lenientText(cell, encoding).strip());
  }

  public boolean startsWith(char c) {
    return rowEnd > rowStart && buffer[rowStart] == c;
  }

  /**
   * Like {@link #text}, but replaces invalid bytes instead of failing. It is meant for messages and
   * for sampling.
   */
  public String lenientText(int cell, FileEncoding encoding) {
    try {
      return text(cell, encoding);
    } catch (ValueParseException e) {
      return encoding.decodeLeniently(buffer, bounds[2 * cell], bounds[2 * cell + 1]);
    }
  }

  public String rowText(FileEncoding encoding) {
    return encoding.decodeLeniently(buffer, rowStart, rowEnd);
  }

  public boolean hasTextAfterQuote() {
    return textAfterQuote;
  }

  /**
   * Whether an unquoted cell contains a quote. That is allowed, but so rare that it suggests wrong
   * tokenizing.
   */
  boolean hasStrayQuote() {
    return IntStream.range(0, cells)
        .filter(cell -> !quoted.get(cell))
        .anyMatch(
            cell ->
                IntStream.range(bounds[2 * cell], bounds[2 * cell + 1])
                    .anyMatch(at -> buffer[at] == quote));
  }

  /** Returns the file offset at which the next row starts. */
  public long offset() {
    return bufferOffset + position;
  }

  /** Returns the number of lines between the start of the input and the current row. */
  public long linesBefore() {
    return linesBefore;
  }

  @Override
  public void close() throws IOException {
    input.close();
  }
}
