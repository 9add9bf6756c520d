package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.text.parse.CsvDialect;
import dev.starframe.internal.storage.text.parse.Delimiters;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.parse.Tokenizer;
import dev.starframe.internal.storage.text.value.ReadOptions;
import io.vavr.Lazy;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Recognizes a quoted cell whose backslashes Spark's CSV writer may have doubled. By RFC 4180 the
 * same cell has two backslashes for each of Spark's, so its value is ambiguous.
 */
final class DoubledBackslashes {
  private static final Pattern SPARK_FILE_NAME = Pattern.compile("part-.*[-.]c\\d{3}\\..*");

  private final TextFile file;
  private final CsvDialect dialect;
  private final boolean hasSparkName;
  private final Lazy<Boolean> mayBeFromSpark;

  DoubledBackslashes(TextFile file, CsvDialect dialect, ReadOptions options) {
    this.file = file;
    this.dialect = dialect;
    this.hasSparkName = SPARK_FILE_NAME.matcher(file.file().name()).matches();
    this.mayBeFromSpark =
        Lazy.of(
            () ->
                options.get(ReadOptions.ESCAPE).isEmpty()
                    && dialect.delimiters().escape() == Delimiters.NONE
                    && (hasSparkName
                        || (!file.usesCrLf() && !file.isPartFile() && sampleFitsSpark())));
  }

  /** Whether the text of a quoted cell is ambiguous. */
  boolean mayBeIn(String text) {
    return text.contains("\\\\")
        && fitsSpark(text)
        && (hasSparkName || sparkWouldQuote(text))
        && mayBeFromSpark.get();
  }

  /** Within quotes, Spark writes backslashes only in pairs, and doubles no quote. */
  private boolean fitsSpark(String text) {
    return !text.replace("\\\\", "").contains("\\")
        && text.indexOf(dialect.delimiters().quote()) < 0;
  }

  private boolean sparkWouldQuote(String text) {
    return dialect.hasNeedlessQuotes()
        || text.startsWith("#")
        || text.chars()
            .anyMatch(c -> c == dialect.delimiters().separator() || c == '\n' || c == '\r');
  }

  private boolean sampleFitsSpark() {
    Tokenizer row = file.sample(dialect.dataStart(), dialect.delimiters());
    while (file.nextInSample(row)) {
      if (IntStream.range(0, row.cells())
          .anyMatch(
              cell -> row.isQuoted(cell) && !fitsSpark(row.lenientText(cell, file.encoding())))) {
        return false;
      }
    }
    return true;
  }
}
