package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.text.value.JsonValues;
import dev.starframe.internal.storage.text.value.Misfit;
import dev.starframe.internal.storage.text.value.Moments;
import dev.starframe.internal.storage.text.value.Numerals;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.Scalars;
import dev.starframe.internal.storage.text.value.Sign;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.temporal.Temporal;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Gathers the {@link Evidence} of one file. */
final class Tally {
  /** Addresses and versions, which look like numbers and dates. */
  private static final Pattern LOOK_ALIKE =
      Pattern.compile("(?:[12]\\d\\d\\.){3}[12]\\d\\d|\\d\\d?\\.\\d\\d?\\.\\d\\d");

  private static final Pattern UNIT = Pattern.compile("^\\p{Sc}\\h*|\\h*[\\p{Sc}%]$");
  private static final Pattern PLACEHOLDER = Pattern.compile("[-.?*\\u2013\\u2014]+");

  /** The signs of one column. */
  private final class Sheet {
    private final Evidence.Source source;
    private final Option<ColumnType<?>> type;
    private final Set<Sign> signs = new LinkedHashSet<>();
    private final boolean numbers;
    private boolean closed;

    Sheet(String name) {
      Option<Field<?, ?>> field =
          fields
              .find(it -> Spelling.plain(it.name()).equals(Spelling.plain(name)))
              .filter(it -> it.type().kind() != ColumnType.Kind.TEXT);
      this.source =
          new Evidence.Source(
              dialect.syntax().separator(),
              field.map(Field::name).getOrElse(name),
              field.isDefined());
      this.type = field.map(Field::type);
      this.numbers = type.forAll(Tally::isNumber);
      this.closed = type.exists(it -> !isNumber(it) && !isDate(it) && it.parts().isEmpty());
    }

    void see(String cell) {
      String text = cell.strip();
      if (!Scalars.meansNull(text, ColumnType.INT)) {
        Sign sign =
            type.isEmpty()
                ? undeclared(text)
                : numbers ? Numerals.signOf(withoutUnits.apply(text)) : date(text);
        // A header that comes again is no text of its column.
        if (!signs.contains(sign) && !Spelling.plain(text).equals(Spelling.plain(source.name()))) {
          signs.add(sign);
          closed = type.isEmpty() && sign == Sign.TEXT;
        }
      }
    }

    private Sign date(String text) {
      Sign sign = Moments.signOf(text);
      return sign == Sign.TEXT ? Sign.SETTLED : sign;
    }

    private Sign undeclared(String text) {
      Sign sign = Numerals.signOf(withoutUnits.apply(text));
      sign = sign == Sign.TEXT ? Moments.signOf(text) : sign;
      if (sign == Sign.TEXT && PLACEHOLDER.matcher(text).matches()) {
        return Sign.WHOLE;
      }
      sign = sign == Sign.TEXT ? Numerals.signOf(UNIT.matcher(text).replaceFirst("")) : sign;
      return text.indexOf('.') != text.lastIndexOf('.') && LOOK_ALIKE.matcher(text).matches()
          ? Sign.TEXT
          : sign;
    }
  }

  private final TextFile file;
  private final Dialect dialect;
  private final Seq<Field<?, ?>> fields;
  private final UnaryOperator<String> withoutUnits;
  private final Sheet[] cells;
  private final Map<String, Sheet> keys = new LinkedHashMap<>();

  Tally(Tag<?> tag, TextFile file, Dialect dialect, ReadOptions options) {
    this.file = file;
    this.dialect = dialect;
    this.fields = Vector.ofAll(tag.fields());
    this.withoutUnits = Numerals.withoutUnits(options);
    this.cells = dialect.names().toJavaStream().map(Sheet::new).toArray(Sheet[]::new);
  }

  static boolean isNumber(ColumnType<?> type) {
    return Number.class.isAssignableFrom(type.javaClass());
  }

  static boolean isDate(ColumnType<?> type) {
    return Temporal.class.isAssignableFrom(type.javaClass());
  }

  void see(Tokenizer row) {
    if (cells.length == 0) {
      seeObject(row.rowText(file.encoding()));
    } else if (row.cells() >= cells.length
        && row.filledCells() <= dialect.headerCells()
        && !row.startsWith('#')) {
      for (int cell = 0; cell < cells.length; cell++) {
        if (!cells[cell].closed && !row.isEmpty(cell)) {
          String text = row.roughText(cell, file.encoding());
          Sheet sheet = cells[cell];
          if (sheet.type.exists(type -> !type.parts().isEmpty())) {
            seeJson(text, key -> sheet);
          } else {
            sheet.see(text);
          }
        }
      }
    }
  }

  private void seeObject(String line) {
    seeJson(
        line,
        key ->
            keys.size() < Tokenizer.MOST_CELLS
                ? keys.computeIfAbsent(key, Sheet::new)
                : keys.get(key));
  }

  private void seeJson(String json, Function<String, @Nullable Sheet> sheets) {
    try {
      JsonValues.scalarsOf(
          json,
          (key, text) -> {
            Sheet sheet = sheets.apply(key);
            if (sheet != null && text == null) {
              sheet.signs.add(Sign.SETTLED);
            } else if (sheet != null && text != null && !sheet.closed) {
              sheet.see(text);
            }
          });
    } catch (Misfit e) {
      // The task that gets there reports it, with its line.
    }
  }

  Evidence evidence() {
    var columns = new LinkedHashMap<Evidence.Source, Map<Sign, String>>();
    String place = file.toString();
    for (Sheet sheet : Vector.of(cells).appendAll(keys.values())) {
      Map<Sign, String> signs =
          columns.computeIfAbsent(sheet.source, unused -> new LinkedHashMap<>());
      sheet.signs.forEach(sign -> signs.put(sign, place));
    }
    return new Evidence(columns);
  }
}
