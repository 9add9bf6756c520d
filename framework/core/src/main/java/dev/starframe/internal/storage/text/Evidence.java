package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.text.value.DateOrder;
import dev.starframe.internal.storage.text.value.Moments;
import dev.starframe.internal.storage.text.value.Numbers;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.spark.TaskContext;

/**
 * What the rows of a CSV file tell of its conventions. A column's own cells count first, then those
 * of the other columns.
 */
final class Evidence {
  private static final int ROWS_KEPT = 50;

  private final TextFile file;
  private final Dialect dialect;
  private final Seq<Integer> numberCells;
  private final Seq<Integer> dateCells;
  private final Lazy<Map<Integer, Character>> marks = Lazy.of(this::findMarks);
  private final Lazy<Map<Integer, DateOrder>> orders = Lazy.of(this::findOrders);

  Evidence(TextFile file, Dialect dialect, Seq<Integer> numberCells, Seq<Integer> dateCells) {
    this.file = file;
    this.dialect = dialect;
    this.numberCells = numberCells;
    this.dateCells = dateCells;
  }

  /** Without evidence, a semicolon between cells suggests a comma in numbers. */
  Numbers numbers(int cell) {
    return either(marks.get(), cell)
        .map(mark -> new Numbers(mark, true))
        .getOrElse(new Numbers(dialect.separator() == ';' ? ',' : '.', false));
  }

  Option<DateOrder> order(int cell) {
    return either(orders.get(), cell);
  }

  /** The first rows that are not blank. */
  Seq<Seq<String>> firstRows(int count) {
    var rows = new ArrayList<Seq<String>>();
    inSample(
        row -> {
          if (row.filledCells() > 0) {
            rows.add(
                Vector.range(0, row.cells()).map(cell -> row.roughText(cell, file.encoding())));
          }
          return rows.size() < count;
        });
    return Vector.ofAll(rows);
  }

  boolean allCellsAreQuoted() {
    var all = new AtomicBoolean(true);
    inSample(
        row -> {
          all.set(row.filledCells() == 0 || row.isAllQuoted());
          return all.get();
        });
    return all.get();
  }

  boolean rowsEndInSeparators() {
    Seq<Seq<String>> rows = firstRows(ROWS_KEPT);
    return 2 * rows.count(row -> row.size() > dialect.headerCells()) > rows.size();
  }

  private static <T> Option<T> either(Map<Integer, T> found, int cell) {
    T own = found.get(cell);
    return own != null ? Option.of(own) : Vector.ofAll(found.values()).distinct().singleOption();
  }

  private Map<Integer, Character> findMarks() {
    var found = new HashMap<Integer, Character>();
    inSample(row -> gather(row, numberCells, Numbers::markOf, found));
    return found;
  }

  /**
   * A sorted file can start with many early days, so this goes on past the sample until one date
   * tells. It runs on executors only.
   */
  private Map<Integer, DateOrder> findOrders() {
    var found = new HashMap<Integer, DateOrder>();
    inSample(row -> gather(row, dateCells, Moments::orderOf, found));
    if (found.isEmpty() && file.isLargerThanSample() && TaskContext.get() != null) {
      scan(
          () ->
              new Tokenizer(
                  file.open(dialect.dataStart()),
                  dialect.dataStart(),
                  dialect.separator(),
                  dialect.quote()),
          row -> gather(row, dateCells, Moments::orderOf, found) && found.isEmpty());
    }
    return found;
  }

  private <T> boolean gather(
      Tokenizer row, Seq<Integer> cells, Function<String, Option<T>> sign, Map<Integer, T> found) {
    for (int cell : cells) {
      if (cell < row.cells()
          && row.filledCells() <= dialect.names().size()
          && !found.containsKey(cell)) {
        sign.apply(row.roughText(cell, file.encoding()).strip())
            .forEach(value -> found.put(cell, value));
      }
    }
    return found.size() < cells.size();
  }

  private void inSample(Predicate<Tokenizer> goOn) {
    scan(
        () -> file.sample(dialect.dataStart(), dialect.separator(), dialect.quote()),
        row -> row.offset() < TextFile.SAMPLE && goOn.test(row));
  }

  private void scan(Callable<Tokenizer> opening, Predicate<Tokenizer> goOn) {
    var unused =
        Storage.attempt(
            "read " + file,
            () -> {
              try (Tokenizer rows = opening.call()) {
                boolean more = true;
                while (more && rows.next()) {
                  more = goOn.test(rows);
                }
                return true;
              } catch (Tokenizer.Broken e) {
                return false; // The task that gets there reports it, with its line.
              }
            });
  }
}
