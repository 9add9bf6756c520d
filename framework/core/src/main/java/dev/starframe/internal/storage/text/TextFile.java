package dev.starframe.internal.storage.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.folder.DataFile;
import dev.starframe.internal.storage.text.value.ReadOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.apache.commons.io.input.ReaderInputStream;
import org.apache.hadoop.conf.Configuration;

/** A file whose charset is known, as bytes that a {@link Tokenizer} can cut. */
final class TextFile {
  static final int SAMPLE = 1 << 20;

  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "PK\u0003\u0004",
          "a ZIP archive or an Excel workbook",
          "PAR1\u0015",
          "a Parquet file",
          "\u00D0\u00CF\u0011\u00E0",
          "an Excel workbook");

  private final DataFile file;
  private final Configuration configuration;
  private final Encoding stored;
  private final Encoding encoding;
  private final boolean compressed;
  private final boolean converted;
  private final byte[] sample;

  TextFile(DataFile file, Configuration configuration, ReadOptions options) throws IOException {
    this.file = file;
    this.configuration = configuration;
    InputStream content = file.open(configuration, 0);
    this.compressed = DataFile.isCompressed(content);
    byte[] raw = sampleOf(content);
    String start = new String(raw, 0, Math.min(raw.length, 8), StandardCharsets.ISO_8859_1);
    OTHER_FORMATS.forEach(
        (magic, format) -> {
          if (start.startsWith(magic)) {
            throw new StorageException(file + " is " + format + ", not text.");
          }
        });
    this.stored = Encoding.detect(raw, options.get(ReadOptions.CHARSET).map(Charset::forName));
    this.encoding = stored.bytewise();
    this.converted = !stored.isBytewise();
    this.sample = converted ? sampleOf(open(0)) : raw;
  }

  private static byte[] sampleOf(InputStream input) throws IOException {
    try (input) {
      return input.readNBytes(SAMPLE);
    }
  }

  DataFile file() {
    return file;
  }

  Encoding encoding() {
    return encoding;
  }

  /** The encoding before any conversion. */
  Encoding storedEncoding() {
    return stored;
  }

  /** Whether its first line ends as in RFC 4180. */
  boolean endsLinesWithReturn() {
    String text = new String(sample, StandardCharsets.ISO_8859_1);
    return text.startsWith("\r\n", text.indexOf('\n') - 1);
  }

  /** The offset of the first character. */
  long start() {
    return encoding.markLength();
  }

  /** Whether the sample ends before the file does, perhaps within a row. */
  boolean isLargerThanSample() {
    return sample.length == SAMPLE;
  }

  boolean isSplittable() {
    return !converted && !compressed;
  }

  Tokenizer sample(long offset, int separator, int quote) {
    return new Tokenizer(
        new ByteArrayInputStream(sample, (int) offset, sample.length - (int) offset),
        offset,
        separator,
        quote);
  }

  InputStream open(long offset) throws IOException {
    if (!converted) {
      return file.open(configuration, offset);
    }
    var text =
        new InputStreamReader(
            file.open(configuration, stored.markLength()), stored.charset().newDecoder());
    InputStream bytes = ReaderInputStream.builder().setReader(text).setCharset(UTF_8).get();
    bytes.skipNBytes(offset);
    return bytes;
  }

  /**
   * The lines that end before the offset. It reads the file up to there, so it is for messages
   * only.
   */
  long linesBefore(long offset) throws IOException {
    try (var lines = new Tokenizer(open(0), 0, Tokenizer.NONE, Tokenizer.NONE)) {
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
