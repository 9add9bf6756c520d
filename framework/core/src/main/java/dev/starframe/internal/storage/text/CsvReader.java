package dev.starframe.internal.storage.text;

import dev.starframe.fault.DataException;
import dev.starframe.fault.SchemaException;
import dev.starframe.internal.storage.partition.FilePartitionValues;
import dev.starframe.internal.storage.text.parse.CsvDialect;
import dev.starframe.internal.storage.text.parse.Delimiters;
import dev.starframe.internal.storage.text.parse.HeaderSearch;
import dev.starframe.internal.storage.text.parse.NonDataLines;
import dev.starframe.internal.storage.text.parse.RowErrors;
import dev.starframe.internal.storage.text.parse.RowReader;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.parse.Tokenizer;
import dev.starframe.internal.storage.text.value.InferredFormat;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.ScalarParser;
import dev.starframe.internal.storage.text.value.ValueParseException;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Validation;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Converts the rows of one CSV file to values of the declared fields. The constructor matches the
 * header to those fields, and fails if they do not agree.
 */
final class CsvReader implements RowReader {
  private static final int ABSENT = -1;
  private static final int ROWS_FOR_TYPE_CHECK = 5;

  private static final int ROWS_FOR_WIDTH_CHECK = 50;

  private final Tag<?> tag;
  private final TextFile file;
  private final CsvDialect dialect;
  private final List<Field<?, ?>> fields;

  /** For each declared field, the index of its cell in a row, or {@link #ABSENT}. */
  private final int[] cellIndexes;

  private final List<ScalarParser> parsers;
  private final NonDataLines nonDataLines;
  private final boolean fromSpreadsheet;

  /** Whether the file quotes every cell. Such a file can write null only as {@code ""}. */
  private final boolean quotesEverything;

  private final DoubledBackslashes doubledBackslashes;

  private final Lazy<Integer> minCellCount;
  private final Lazy<Boolean> hasUnnamedColumns;
  private final int width;

  /**
   * A field need not be in the header if the file's partition folders supply it, or if it is
   * {@code @Added}.
   */
  CsvReader(OpenTextFile open, List<ScalarParser> parsers) throws IOException {
    ReadOptions options = open.scan().options();

    this.tag = open.scan().tag();
    this.file = open.file();
    this.dialect = open.dialect();
    this.fields = List.copyOf(tag.fields());
    this.parsers = parsers;
    Seq<String> declaredNames = Vector.ofAll(fields).map(Field::name);
    Seq<String> normalizedNames = dialect.names().map(Names::normalized);
    FilePartitionValues.requireNoneOnlyInPath(tag, file.file(), dialect.names());
    Seq<String> mayBeAbsent =
        open.partitionValues()
            .names()
            .appendAll(
                Vector.ofAll(fields)
                    .filter(field -> SchemaMapping.isNotYetStored(field, normalizedNames))
                    .map(Field::name));
    Seq<Validation<String, Integer>> positions =
        declaredNames.map(
            name ->
                mayBeAbsent.contains(name) && !normalizedNames.contains(Names.normalized(name))
                    ? Validation.valid(ABSENT)
                    : SchemaMapping.position(name, dialect.names(), normalizedNames));
    this.cellIndexes =
        positions.toJavaStream().mapToInt(position -> position.getOrElse(ABSENT)).toArray();
    this.width = dialect.names().size();
    this.nonDataLines =
        new NonDataLines(file, dialect, declaredNames.removeAll(mayBeAbsent), options);
    this.quotesEverything =
        dialect.hasNeedlessQuotes()
            && firstRows(Integer.MAX_VALUE, Tokenizer::isAllQuoted).forAll(quoted -> quoted);
    this.fromSpreadsheet = options.get(ReadOptions.SPREADSHEET).isDefined();
    this.doubledBackslashes = new DoubledBackslashes(file, dialect, options);
    this.minCellCount = Lazy.of(this::minCellCount);
    this.hasUnnamedColumns =
        Lazy.of(
            () ->
                firstRows(ROWS_FOR_WIDTH_CHECK, Tokenizer::cells)
                    .forAll(count -> count >= dialect.headerCells()));
    // If the file has no header, the supposed names are the values of a row. They may be sensitive,
    // so the message must not show them.
    boolean mayBeRow =
        2 * positions.count(Validation::isValid) <= positions.size() + mayBeAbsent.size()
            && fields.stream().anyMatch(Field::isSensitive);
    Seq<String> problems =
        mayBeRow
            ? Vector.range(0, positions.size())
                .filter(i -> positions.get(i).isInvalid())
                .map(i -> declaredNames.get(i) + " is missing, or there twice")
            : positions.flatMap(Validation::swap);
    if (!problems.isEmpty()) {
      throw new SchemaException(
          tag.name(),
          file.toString(),
          problems
              .appendAll(typeProblems(1))
              .appendAll(lateHeaderAdvice(problems, options))
              .toJavaList());
    }
    Option<Integer> lineAboveHeader =
        nonDataLines.dataLineAboveHeader(row -> looksLikeARow(row, options));
    if (lineAboveHeader.isDefined()) {
      throw new SchemaException(
          tag.name(),
          file.toString(),
          List.of(
              "line "
                  + lineAboveHeader.get()
                  + " looks like a row, but the header with the declared names comes later. Split"
                  + " the file, or give headerLine(...) to pass over all above it"));
    }
  }

  private Option<String> lateHeaderAdvice(Seq<String> problems, ReadOptions options) {
    return Option.when(
        problems.size() == fields.size() && options.get(ReadOptions.HEADER_LINE).isEmpty(),
        "no header has these names in the first "
            + HeaderSearch.LINES_SEARCHED
            + " lines. Give headerLine(...) if it comes later");
  }

  /** Applies the function to the first non-blank rows of the sample. */
  private <T> Seq<T> firstRows(int count, Function<Tokenizer, T> extract) {
    var found = new ArrayList<T>();
    Tokenizer rows = file.sample(dialect.dataStart(), dialect.delimiters());
    while (found.size() < count && file.nextInSample(rows)) {
      if (rows.filledCells() > 0) {
        found.add(extract.apply(rows));
      }
    }
    return Vector.ofAll(found);
  }

  /**
   * Returns the number of cells in the shortest complete row. An extra cell, even an empty one, can
   * mean that an unquoted separator has shifted the row.
   */
  private int minCellCount() {
    return firstRows(ROWS_FOR_WIDTH_CHECK, Tokenizer::cells)
        .filter(count -> count >= dialect.headerCells())
        .min()
        .getOrElse(dialect.headerCells());
  }

  /**
   * Whether a line above the header looks like data. A title has a single cell of text, or lacks a
   * required value.
   */
  private boolean looksLikeARow(Seq<String> row, ReadOptions options) {
    ScalarParser parser =
        ScalarParser.of(
            options,
            ambiguity -> InferredFormat.UNKNOWN,
            dialect.delimiters().defaultDecimalSeparator());
    Seq<Integer> read = Vector.range(0, cellIndexes.length).filter(i -> cellIndexes[i] != ABSENT);
    Seq<Integer> filled =
        read.filter(i -> cellIndexes[i] < row.size() && !row.get(cellIndexes[i]).isEmpty());
    Seq<Integer> fitting =
        filled.filter(
            i ->
                parseProblem(parser, i, row.get(cellIndexes[i])).isEmpty()
                    || ScalarParser.meansNull(row.get(cellIndexes[i]), fields.get(i).type()));
    boolean typed = fitting.exists(i -> !ScalarParser.isVerbatim(fields.get(i).type()));
    boolean complete =
        fitting.equals(filled)
            && read.forAll(i -> fields.get(i).isOptional() || filled.contains(i));
    long cellsFilled = row.count(cell -> !cell.isEmpty());
    if (row.size() < width || cellsFilled > dialect.headerCells()) {
      return typed && (complete || (cellsFilled > 1 && fitting.equals(filled)));
    }
    return typed || (complete && (width == 1 || cellsFilled > 1));
  }

  @Override
  public void checkSample() {
    Seq<String> problems = typeProblems(ROWS_FOR_TYPE_CHECK);
    if (!problems.isEmpty()) {
      throw new SchemaException(tag.name(), file.toString(), problems.toJavaList());
    }
  }

  /**
   * Returns a problem for each column in which all sampled values fail to parse, provided that
   * there are at least {@code minValues} of them.
   */
  private Seq<String> typeProblems(int minValues) {
    Seq<Seq<String>> rows =
        firstRows(
                4 * ROWS_FOR_TYPE_CHECK,
                row -> row.lenientTexts(file.encoding()).padTo(row.cells(), ""))
            .filter(row -> row.size() >= width);
    return Vector.range(0, cellIndexes.length)
        .filter(i -> cellIndexes[i] != ABSENT && !ScalarParser.isVerbatim(fields.get(i).type()))
        .flatMap(
            i -> {
              Seq<Option<String>> problems =
                  rows.map(row -> trimmed(row.get(cellIndexes[i])))
                      .filter(text -> !ScalarParser.meansNull(text, fields.get(i).type()))
                      .map(text -> parseProblem(parsers.get(i), i, text));
              return Option.sequence(problems)
                  .filter(all -> all.size() >= minValues)
                  .map(Seq::head);
            });
  }

  private Option<String> parseProblem(ScalarParser parser, int field, String text) {
    try {
      var unused = parser.parse(text, fields.get(field).type());
      return Option.none();
    } catch (ValueParseException failure) {
      return Option.when(!failure.needsOption(), () -> failure.describe(fields.get(field), text));
    }
  }

  @Override
  public @Nullable Object @Nullable [] read(Tokenizer row, RowErrors errors) {
    @Nullable Object[] values;
    try {
      values = values(row, errors);
    } catch (DataException error) {
      if (nonDataLines.shouldSkip(row, false, errors)) {
        return null;
      }
      throw error;
    }
    return values != null
            && nonDataLines.mayBeNonData(row, values)
            && nonDataLines.shouldSkip(row, isComplete(values), errors)
        ? null
        : values;
  }

  @Override
  public boolean isPreviousLineAmbiguous() {
    return nonDataLines.isPreviousLineAmbiguous();
  }

  @Override
  public void end(RowErrors errors) {
    nonDataLines.end(errors);
  }

  private boolean isComplete(@Nullable Object[] values) {
    return IntStream.range(0, cellIndexes.length)
        .allMatch(i -> values[i] != null || cellIndexes[i] == ABSENT || fields.get(i).isOptional());
  }

  private @Nullable Object @Nullable [] values(Tokenizer row, RowErrors errors) {
    if (row.hasTextAfterQuote()) {
      if (dialect.delimiters().escape() == Delimiters.NONE
          && row.rowText(file.encoding()).contains("\\" + (char) dialect.delimiters().quote())) {
        throw errors.badRow(
            "text follows a closing quote. If a backslash escapes quotes here, say escape('\\\\')");
      }
      throw errors.badRow(
          "text follows a closing quote. Close each quote, and double those within a cell");
    }
    int filled = row.filledCells();
    if (filled == 0 && !isRecordOfEmptyCells(row)) {
      return null;
    }
    if (row.cells() < width) {
      throw errors.badRow(
          "the row has %d cells, but the header has %d, so %s is cut off"
              .formatted(row.cells(), width, dialect.names().get(row.cells())));
    }
    boolean extra = row.cells() > dialect.headerCells();
    if (filled > width
        ? extra || !hasUnnamedColumns.get()
        : filled > 0 && extra && row.cells() > minCellCount.get()) {
      throw errors.badRow(
          "the row has %d cells, but the header has %d. Put quotes around a cell that holds '%c'"
              .formatted(row.cells(), width, dialect.delimiters().separator()));
    }
    var values = new @Nullable Object[cellIndexes.length];
    for (int i = 0; i < cellIndexes.length; i++) {
      try {
        values[i] = cellIndexes[i] == ABSENT ? null : value(row, i);
      } catch (ValueParseException failure) {
        throw errors.badValue(
            fields.get(i), row.lenientText(cellIndexes[i], file.encoding()), failure);
      }
    }
    return values;
  }

  /**
   * Whether a row of only empty cells is data. It counts as a blank line unless the schema allows
   * such a row.
   */
  private boolean isRecordOfEmptyCells(Tokenizer row) {
    return (row.cells() > 1 || row.isQuoted(0))
        && row.cells() >= width
        && IntStream.range(0, cellIndexes.length)
            .allMatch(
                i ->
                    cellIndexes[i] == ABSENT
                        || fields.get(i).isOptional()
                        || (row.isQuoted(cellIndexes[i])
                            && ScalarParser.isVerbatim(fields.get(i).type())));
  }

  private @Nullable Object value(Tokenizer row, int i) throws ValueParseException {
    Field<?, ?> field = fields.get(i);
    String text = row.text(cellIndexes[i], file.encoding());
    if (row.isQuoted(cellIndexes[i]) && doubledBackslashes.mayBeIn(text)) {
      throw ValueParseException.ambiguous(
          "may have each backslash doubled, as Spark writes it. Say escape('\\\\'), or escape('\"')"
              + " if not");
    }
    if (!ScalarParser.isVerbatim(field.type())) {
      text = trimmed(text);
      // In a required column, a word such as NULL is parsed anyway, so that the error shows the
      // word.
      return text.isEmpty() || (field.isOptional() && ScalarParser.meansNull(text, field.type()))
          ? null
          : parsers.get(i).parse(text, field.type());
    }
    if (text.isEmpty() && field.isOptional() && quotesEverything) {
      return null;
    }
    if (!row.isQuoted(cellIndexes[i])) {
      text = trimmed(text);
      if (text.isEmpty()) {
        return null;
      }
    }
    return parsers
        .get(i)
        .parse(fromSpreadsheet && text.startsWith("'") ? text.substring(1) : text, field.type());
  }

  /** Unlike {@link String#strip}, this also removes no-break spaces. */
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
