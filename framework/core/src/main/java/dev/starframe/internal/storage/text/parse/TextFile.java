package dev.starframe.internal.storage.text.parse;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.text.value.ReadOptions;
import io.vavr.Lazy;
import io.vavr.control.Option;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;

/**
 * Gives a {@link Tokenizer} access to the bytes of a text file, decompressed and, if its charset
 * requires it, converted to UTF-8.
 *
 * <p>The first megabyte is kept in memory as the <em>sample</em>, from which the header and the
 * formats are detected.
 */
public final class TextFile {
  static final int SAMPLE_BYTES = 1 << 20;

  private static final Pattern BLANK = Pattern.compile("[\\s,;|\\x1A]*");

  /** Matches the names of the part files that Spark and Starframe write. */
  private static final Pattern PART_FILE_NAME = Pattern.compile("part-\\d{5}-\\p{XDigit}{8}-.*");

  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "PK\u0003\u0004",
          "a ZIP archive or an Excel workbook",
          "PAR1\u0015",
          "a Parquet file",
          "\u00D0\u00CF\u0011\u00E0",
          "an Excel workbook",
          "\u00FD7zXZ",
          "compressed with xz",
          "7z\u00BC\u00AF",
          "a 7z archive",
          "Obj\u0001",
          "an Avro file");

  private final DataFile file;
  private final Configuration configuration;
  private final FileEncoding storedEncoding;
  private final FileEncoding encoding;
  private final boolean compressed;
  private final boolean converted;
  private final byte[] sample;
  private final Lazy<Long> end;

  public TextFile(DataFile file, Configuration configuration, ReadOptions options)
      throws IOException {
    this.file = file;
    this.configuration = configuration;
    InputStream content = file.open(configuration, 0);
    this.compressed = DataFile.isCompressed(content);
    byte[] raw = readSample(content);
    String start = new String(raw, 0, Math.min(raw.length, 8), StandardCharsets.ISO_8859_1);
    OTHER_FORMATS.forEach(
        (magic, format) -> {
          if (start.startsWith(magic)) {
            throw new StorageException(file + " is " + format + ", not text.");
          }
        });
    this.storedEncoding =
        FileEncoding.of(raw, options.get(ReadOptions.CHARSET).map(Charset::forName));
    this.encoding = storedEncoding.asciiCompatible();
    this.converted = !storedEncoding.isAsciiCompatible();
    this.sample = converted ? readSample(open(0)) : raw;
    int footer = options.get(ReadOptions.FOOTER_LINES).getOrElse(0);
    this.end =
        Lazy.of(
            () ->
                footer == 0
                    ? Long.MAX_VALUE
                    : StorageErrors.attempt("read " + file, () -> footerStart(footer)));
  }

  private static byte[] readSample(InputStream input) throws IOException {
    try (input) {
      return input.readNBytes(SAMPLE_BYTES);
    }
  }

  /**
   * Returns the offset at which the footer starts, given its number of non-blank lines. In a
   * splittable file, only the last megabyte is read if the footer lies within it.
   */
  private long footerStart(int count) throws IOException {
    for (long from = isSplittable() ? Math.max(0, file.length() - SAMPLE_BYTES) : 0; ; from = 0) {
      var starts = new ArrayDeque<Long>();
      try (var lines = new Tokenizer(open(from), from, Long.MAX_VALUE, Delimiters.LINES)) {
        for (long start = from; lines.next(); start = lines.offset()) {
          if (!BLANK.matcher(lines.rowText(encoding)).matches()) {
            starts.addLast(start);
            if (starts.size() > count + 1) {
              starts.removeFirst();
            }
          }
        }
      }
      if (starts.size() > count) {
        starts.removeFirst();
        return starts.getFirst();
      }
      if (from == 0) {
        throw new IOException("it has no more lines than the " + count + " of footerLines(...)");
      }
    }
  }

  /**
   * Returns the first line of the sample that is not valid UTF-8, unless the charset is stated. A
   * zero in the first two bytes counts too: it is valid UTF-8, but indicates UTF-16 or UTF-32.
   */
  public Option<Long> firstNonUtf8Line() throws IOException {
    Option<Integer> position =
        storedEncoding.isExplicit()
            ? Option.none()
            : sample.length > 1 && (sample[0] == 0 || sample[1] == 0)
                ? Option.of(0)
                : storedEncoding.firstInvalid(ByteBuffer.wrap(sample), !isLargerThanSample());
    return position.isEmpty() ? Option.none() : Option.of(linesBefore(position.get() + 1L));
  }

  public DataFile file() {
    return file;
  }

  public FileEncoding encoding() {
    return encoding;
  }

  /** Returns the encoding of the file in storage, before any conversion to UTF-8. */
  public FileEncoding storedEncoding() {
    return storedEncoding;
  }

  /** Whether the first line ends with CRLF, as RFC 4180 prescribes. */
  public boolean usesCrLf() {
    int at = 0;
    while (at < sample.length && sample[at] != '\n') {
      at++;
    }
    return at > 0 && at < sample.length && sample[at - 1] == '\r';
  }

  /** Returns the offset of the first character, after any byte-order mark. */
  public long start() {
    return encoding.bomLength();
  }

  /** Whether the file may continue beyond the sample, which can then end in the middle of a row. */
  public boolean isLargerThanSample() {
    return sample.length == SAMPLE_BYTES;
  }

  public boolean isSplittable() {
    return !converted && !compressed;
  }

  /**
   * Whether it is a part file of a Spark or Starframe job. In such a file, every line after the
   * header is data.
   */
  public boolean isPartFile() {
    return PART_FILE_NAME.matcher(file.name()).matches();
  }

  /**
   * Returns the offset after the last row, which excludes a footer. It is meaningful only for a
   * splittable file.
   */
  long length() {
    return Math.min(file.length(), end.get());
  }

  /** Whether the sample contains the first byte directly followed by the second. */
  boolean sampleContains(int first, int second) {
    for (int at = 1; at < sample.length; at++) {
      if (sample[at - 1] == first && sample[at] == second) {
        return true;
      }
    }
    return false;
  }

  /**
   * Tokenizes the sample from the offset on. If the file is larger than the sample, the last row
   * may be incomplete.
   */
  public Tokenizer sample(long offset, Delimiters delimiters) {
    return new Tokenizer(
        sample,
        (int) offset,
        isLargerThanSample() ? SAMPLE_BYTES : (int) Math.min(sample.length, end.get()),
        delimiters);
  }

  /** Advances to the next row of the sample, and returns false if no complete row is left. */
  public boolean nextInSample(Tokenizer rows) {
    try {
      return rows.next() && !(isLargerThanSample() && rows.offset() == SAMPLE_BYTES);
    } catch (IOException e) {
      return false; // The task that reads this row reports it.
    }
  }

  public Tokenizer rows(long offset, Delimiters delimiters) throws IOException {
    return isLargerThanSample()
        ? new Tokenizer(open(offset), offset, end.get(), delimiters)
        : sample(offset, delimiters);
  }

  /** Tokenizes the file as if a quote had been opened just before the offset. */
  Tokenizer rowsInQuote(long offset, Delimiters delimiters) throws IOException {
    var quote = new ByteArrayInputStream(new byte[] {(byte) delimiters.quote()});
    return new Tokenizer(
        new SequenceInputStream(quote, open(offset)), offset - 1, end.get(), delimiters);
  }

  private InputStream open(long offset) throws IOException {
    if (!converted) {
      return file.open(configuration, offset);
    }
    var text =
        new InputStreamReader(
            file.open(configuration, storedEncoding.bomLength()),
            storedEncoding.charset().newDecoder());
    InputStream bytes = ReaderInputStream.builder().setReader(text).setCharset(UTF_8).get();
    bytes.skipNBytes(offset);
    return bytes;
  }

  /**
   * Counts the lines that start before the offset. This reads the file up to there, so use it only
   * for error messages.
   */
  public long linesBefore(long offset) throws IOException {
    try (var lines = rows(0, Delimiters.LINES)) {
      long count = 0;
      while (lines.offset() < offset && lines.next()) {
        count++;
      }
      return count;
    }
  }

  @Override
  public String toString() {
    return file.toString();
  }
}
