package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.text.Spelling;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.util.Comparator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a CSV file is laid out.
 *
 * @param names the header's cells, up to the last that is not empty
 * @param headerCells the header's cells with the empty ones
 * @param needlessQuotes whether all of the header is quoted, though a name needs no quotes
 * @param dataStart the offset after the header
 */
record Dialect(
    int separator,
    int quote,
    Seq<String> names,
    int headerCells,
    boolean needlessQuotes,
    long dataStart) {
  private static final int ROWS_SEARCHED = 100;
  private static final Pattern DECLARED_SEPARATOR =
      Pattern.compile("\"?sep=(\\p{ASCII})\"?[,;\\s]*", Pattern.CASE_INSENSITIVE);

  /**
   * The header is the row, under the separator, that has most of the wanted names. Without any, it
   * is the first of the usual width.
   */
  static Option<Dialect> detect(TextFile file, Seq<String> wanted, ReadOptions options)
      throws IOException {
    int quote = options.get(ReadOptions.QUOTE).getOrElse('"');
    Tokenizer lines = file.sample(file.start(), Tokenizer.NONE, Tokenizer.NONE);
    Matcher declared =
        DECLARED_SEPARATOR.matcher(lines.next() ? lines.rowText(file.encoding()) : "");
    Option<Character> stated = Option.when(declared.matches(), () -> declared.group(1).charAt(0));
    Seq<Seq<Dialect>> readings = Vector.empty();
    for (char separator :
        options
            .get(ReadOptions.SEPARATOR)
            .orElse(stated)
            .map(Vector::of)
            .getOrElse(Vector.of(',', ';', '\t', '|'))) {
      readings =
          readings.append(
              candidates(
                  file,
                  separator,
                  quote,
                  options.get(ReadOptions.HEADER_LINE),
                  stated.isDefined()));
    }
    Seq<String> plain = wanted.map(Spelling::plain);
    Comparator<Dialect> byNames =
        Comparator.comparing(row -> plain.count(row.names.map(Spelling::plain).toSet()::contains));
    return readings
        .flatMap(rows -> rows)
        .maxBy(byNames.thenComparing(row -> -row.dataStart).thenComparing(row -> row.names.size()))
        .filter(row -> row.names.map(Spelling::plain).exists(plain::contains))
        .orElse(readings.flatMap(Dialect::firstOfUsualWidth).maxBy(row -> row.names.size()));
  }

  private static Seq<Dialect> candidates(
      TextFile file, char separator, int quote, Option<Integer> headerLine, boolean skipFirst)
      throws IOException {
    Seq<Dialect> found = Vector.empty();
    long start = file.start();
    Tokenizer lines = file.sample(start, Tokenizer.NONE, Tokenizer.NONE);
    // Each line is tried as the start of a row, so that a lone quote in a title does not hide the
    // header.
    for (int line = 1; line <= headerLine.getOrElse(ROWS_SEARCHED) && lines.next(); line++) {
      Tokenizer row = file.sample(start, separator, quote);
      start = lines.offset();
      if (line >= headerLine.getOrElse(skipFirst ? 2 : 1)
          && isWhole(row, file)
          && row.filledCells() > 0) {
        Seq<String> names =
            Vector.range(0, row.filledCells())
                .map(cell -> row.roughText(cell, file.encoding()).strip());
        found =
            found.append(
                new Dialect(
                    separator,
                    quote,
                    names,
                    row.cells(),
                    row.isAllQuoted() && names.exists(name -> name.matches("\\w+")),
                    row.offset()));
      }
    }
    return found;
  }

  private static boolean isWhole(Tokenizer row, TextFile file) throws IOException {
    try {
      return row.next() && !(file.isLargerThanSample() && row.offset() == TextFile.SAMPLE);
    } catch (Tokenizer.Broken e) {
      return false;
    }
  }

  private static Option<Dialect> firstOfUsualWidth(Seq<Dialect> rows) {
    return rows.groupBy(Dialect::headerCells)
        .values()
        .maxBy(
            Comparator.<Seq<Dialect>>comparingInt(Seq::size)
                .thenComparing(alike -> alike.head().headerCells))
        .flatMap(
            usual ->
                rows.find(
                    row ->
                        2 * row.names.count(name -> !name.isEmpty()) > usual.head().headerCells));
  }
}
