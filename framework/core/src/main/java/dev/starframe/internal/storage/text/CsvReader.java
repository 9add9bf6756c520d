package dev.starframe.internal.storage.text;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.storage.text.value.Misfit;
import dev.starframe.internal.storage.text.value.Moments;
import dev.starframe.internal.storage.text.value.Numbers;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.Scalars;
import dev.starframe.internal.term.Conform;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Validation;
import java.io.IOException;
import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the rows of one CSV file. */
final class CsvReader implements RowReader {
  private static final int ABSENT = -1;
  private static final int ROWS_TO_JUDGE_A_TYPE = 5;

  private final Tag<?> tag;
  private final TextFile file;
  private final Dialect dialect;
  private final List<Field<?, ?>> fields;
  private final int[] cells;
  private final Scalars[] scalars;
  private final Evidence evidence;
  private final boolean fromSpreadsheet;

  /** Such a file has only {@code ""} to say that a value is absent. */
  private final boolean quotesEverything;

  private final boolean toleratesExtraCells;
  private final int width;

  /** Fields that the file's folders supply are not looked for. */
  CsvReader(Tag<?> tag, TextFile file, Seq<String> supplied, ReadOptions options)
      throws IOException {
    this.tag = tag;
    this.file = file;
    this.fields = List.copyOf(tag.fields());
    Seq<String> wanted = Vector.ofAll(fields).map(Field::name);
    this.dialect =
        Dialect.detect(file, wanted.removeAll(supplied), options)
            .getOrElseThrow(
                () -> new SchemaException(tag.name(), file.toString(), List.of(noHeader(file))));
    Seq<String> plainNames = dialect.names().map(Spelling::plain);
    Seq<Validation<String, Integer>> positions =
        wanted.map(
            name ->
                supplied.contains(name)
                    ? Validation.valid(ABSENT)
                    : Conform.position(name, dialect.names(), plainNames));
    this.cells =
        positions.toJavaStream().mapToInt(position -> position.getOrElse(ABSENT)).toArray();
    this.width = dialect.names().size();
    this.evidence = new Evidence(file, dialect, cellsOf(Number.class), cellsOf(Temporal.class));
    this.scalars =
        Arrays.stream(cells)
            .mapToObj(
                cell ->
                    new Scalars(
                        options
                            .get(ReadOptions.DECIMAL_MARK)
                            .map(mark -> new Numbers(mark, true))
                            .getOrElse(() -> evidence.numbers(cell)),
                        Moments.of(options, () -> evidence.order(cell))))
            .toArray(Scalars[]::new);
    this.quotesEverything = dialect.needlessQuotes() && evidence.allCellsAreQuoted();
    this.fromSpreadsheet = options.get(ReadOptions.SPREADSHEET).isDefined();
    // If the last column may be empty, one cell too many can mean that an unquoted separator has
    // shifted the row.
    this.toleratesExtraCells =
        IntStream.range(0, cells.length)
                .anyMatch(i -> cells[i] == width - 1 && !fields.get(i).isOptional())
            || evidence.rowsEndInSeparators();
    Seq<String> problems = positions.flatMap(Validation::swap);
    if (!problems.isEmpty()) {
      throw new SchemaException(
          tag.name(), file.toString(), problems.appendAll(wronglyTyped(1)).toJavaList());
    }
  }

  private static String noHeader(TextFile file) {
    return file.file().length() == 0
        ? "it is empty, without even a header"
        : "it has no header in its first 100 lines and 1 MB, of at most "
            + Tokenizer.MOST_CELLS
            + " columns. Give headerLine(...) if it comes later";
  }

  private Seq<Integer> cellsOf(Class<?> values) {
    return Vector.range(0, cells.length)
        .filter(
            i -> cells[i] != ABSENT && values.isAssignableFrom(fields.get(i).type().javaClass()))
        .map(i -> cells[i]);
  }

  @Override
  public Dialect dialect() {
    return dialect;
  }

  @Override
  public void checkSample() {
    Seq<String> problems = wronglyTyped(ROWS_TO_JUDGE_A_TYPE);
    if (!problems.isEmpty()) {
      throw new SchemaException(tag.name(), file.toString(), problems.toJavaList());
    }
  }

  /** The columns in which none of the first values fits, if there are that many. */
  private Seq<String> wronglyTyped(int leastValues) {
    Seq<Seq<String>> rows =
        evidence.firstRows(4 * ROWS_TO_JUDGE_A_TYPE).filter(row -> row.size() >= width);
    return Vector.range(0, cells.length)
        .filter(i -> cells[i] != ABSENT && !Scalars.isVerbatim(fields.get(i).type()))
        .flatMap(
            i -> {
              Seq<Option<String>> verdicts =
                  rows.map(row -> trimmed(row.get(cells[i])))
                      .filter(text -> !Scalars.meansNull(text, fields.get(i).type()))
                      .map(text -> verdict(i, text));
              return Option.sequence(verdicts)
                  .filter(all -> all.size() >= leastValues)
                  .map(Seq::head);
            });
  }

  private Option<String> verdict(int field, String text) {
    try {
      var unused = scalars[field].parse(text, fields.get(field).type());
      return Option.none();
    } catch (Misfit misfit) {
      return Option.when(!misfit.needsOption(), () -> misfit.describe(fields.get(field), text));
    }
  }

  @Override
  public @Nullable Object @Nullable [] read(Tokenizer row, Complaints complaints) {
    if (row.hasTextAfterQuote()) {
      throw complaints.badRow(
          "text follows a closing quote. Close each quote, and double those within a cell");
    }
    int filled = row.filledCells();
    if (filled == 0 && !isRecordOfEmptyCells(row)) {
      return null;
    }
    if (row.cells() < width) {
      throw complaints.badRow(
          "the row has %d cells, but the header has %d, so %s is cut off"
              .formatted(row.cells(), width, dialect.names().get(row.cells())));
    }
    if (filled > width
        || (filled > 0 && row.cells() > dialect.headerCells() && !toleratesExtraCells)) {
      throw complaints.badRow(
          "the row has %d cells, but the header has %d. Put quotes around a cell that holds '%c'"
              .formatted(row.cells(), width, dialect.separator()));
    }
    var values = new @Nullable Object[cells.length];
    for (int i = 0; i < cells.length; i++) {
      try {
        values[i] = cells[i] == ABSENT ? null : value(row, i);
      } catch (Misfit misfit) {
        throw complaints.badValue(fields.get(i), row.roughText(cells[i], file.encoding()), misfit);
      }
    }
    return values;
  }

  /** A row of separators is blank unless the dataset allows a record like it. */
  private boolean isRecordOfEmptyCells(Tokenizer row) {
    return (row.cells() > 1 || row.isQuoted(0))
        && row.cells() >= width
        && IntStream.range(0, cells.length)
            .allMatch(
                i ->
                    cells[i] == ABSENT
                        || fields.get(i).isOptional()
                        || (row.isQuoted(cells[i]) && Scalars.isVerbatim(fields.get(i).type())));
  }

  private @Nullable Object value(Tokenizer row, int i) throws Misfit {
    Field<?, ?> field = fields.get(i);
    String text = row.text(cells[i], file.encoding());
    if (!Scalars.isVerbatim(field.type())) {
      text = trimmed(text);
      // In a required column, a word for null is reported as the value that it is.
      return text.isEmpty() || (field.isOptional() && Scalars.meansNull(text, field.type()))
          ? null
          : scalars[i].parse(text, field.type());
    }
    if (text.isEmpty() && field.isOptional() && quotesEverything) {
      return null;
    }
    if (!row.isQuoted(cells[i])) {
      text = trimmed(text);
      if (text.isEmpty()) {
        return null;
      }
    }
    return scalars[i].parse(
        fromSpreadsheet && text.startsWith("'") ? text.substring(1) : text, field.type());
  }

  /** Unlike {@link String#strip}, this takes off no-break spaces too. */
  private static String trimmed(String text) {
    int start = 0;
    int end = text.length();
    while (start < end && isSpace(text.charAt(start))) {
      start++;
    }
    while (end > start && isSpace(text.charAt(end - 1))) {
      end--;
    }
    return text.substring(start, end);
  }

  private static boolean isSpace(char c) {
    return (c <= ' ' || c > '~') && (Character.isWhitespace(c) || Character.isSpaceChar(c));
  }
}
