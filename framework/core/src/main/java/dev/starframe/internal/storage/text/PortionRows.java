package dev.starframe.internal.storage.text;

import dev.starframe.fault.DataException;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.folder.FolderValues;
import dev.starframe.internal.storage.text.value.ReadOptions;
import io.vavr.Lazy;
import java.io.Closeable;
import java.io.IOException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.jspecify.annotations.Nullable;

/** Streams the rows of one portion, on an executor. */
final class PortionRows implements Iterator<Row>, Closeable {
  private final TextScan scan;
  private final TextFile file;
  private final FolderValues folders;
  private final RowReader reader;
  private final long end;
  private final Tokenizer rows;
  private final Complaints complaints;
  private final int[] required;
  private @Nullable Row next;
  private boolean done;

  PortionRows(TextScan scan, Portion portion, Configuration configuration) throws IOException {
    this.scan = scan;
    this.file = new TextFile(portion.file(), configuration, scan.options());
    this.folders = FolderValues.of(scan.tag(), portion.file(), scan.options());
    this.reader = scan.format().reader(scan.tag(), file, folders.names(), scan.options());
    Dialect dialect = reader.dialect();
    boolean whole =
        portion.end() - portion.start() == portion.file().length()
            || scan.options().get(ReadOptions.UNSPLIT).isDefined()
            || !file.isSplittable();
    long start = whole ? dialect.dataStart() : Boundaries.after(portion.start(), file, dialect);
    this.end =
        !whole
            ? Boundaries.after(portion.end(), file, dialect)
            : portion.start() == 0 ? Long.MAX_VALUE : start;
    this.rows = new Tokenizer(file.open(start), start, dialect.separator(), dialect.quote());
    Lazy<Long> earlierLines =
        Lazy.of(() -> Storage.attempt("read " + file, () -> file.linesBefore(start)));
    this.complaints =
        new Complaints(scan.tag(), file, () -> earlierLines.get() + rows.linesBefore() + 1);
    this.required =
        IntStream.range(0, scan.tag().fields().size())
            .filter(i -> !scan.tag().fields().get(i).isOptional())
            .toArray();
  }

  @Override
  public boolean hasNext() {
    try {
      while (next == null && !done) {
        done = rows.offset() >= end || !rows.next();
        if (done) {
          close();
        } else if (rows.offset() > end) {
          throw complaints.needsOption(
              "a quoted cell crosses the place where the file was shared between two tasks. Close"
                  + " the quote, or say unsplit()");
        } else {
          next = wanted();
        }
      }
      return next != null;
    } catch (Tokenizer.Broken e) {
      throw complaints.badRow(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      throw TextScan.unreadable(file.file(), e);
    }
  }

  @Override
  public Row next() {
    Row row = hasNext() ? next : null;
    if (row == null) {
      throw new NoSuchElementException();
    }
    next = null;
    return row;
  }

  private @Nullable Row wanted() {
    try {
      Row row = row();
      return scan.selection() == TextScan.Selection.REJECTS ? null : row;
    } catch (DataException fault) {
      return switch (scan.selection()) {
        case ALL -> throw fault;
        case ACCEPTED -> null;
        case REJECTS ->
            RowFactory.create(
                file.toString(),
                complaints.line().getAsLong(),
                fault.columns().stream().findFirst().orElse(null),
                fault.getMessage(),
                rows.rowText(file.encoding()));
      };
    }
  }

  private @Nullable Row row() {
    @Nullable Object[] values = reader.read(rows, complaints);
    if (values == null) {
      return null;
    }
    folders.fill(values);
    for (int i : required) {
      if (values[i] == null) {
        throw complaints.missing(scan.tag().fields().get(i));
      }
    }
    return RowFactory.create(values);
  }

  @Override
  public void close() throws IOException {
    rows.close();
  }
}
