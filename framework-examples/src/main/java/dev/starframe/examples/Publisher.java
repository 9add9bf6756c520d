package dev.starframe.examples;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.StorageException;
import dev.starframe.io.Sinks;
import dev.starframe.lineage.Nil;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Computes all of an example's tables before it stores any, so that bad data leaves earlier output
 * untouched.
 */
final class Publisher implements Results {
  private static final int ROWS_SHOWN = 30;

  /** The format of stored tables. */
  enum Format {
    PARQUET,
    CSV
  }

  private final Optional<Path> out;
  private final Format format;
  private final Optional<Path> report;
  private final PrintWriter terminal;
  private final StringBuilder printed = new StringBuilder();
  private final Map<String, Runnable> writes = new LinkedHashMap<>();
  private final List<AnnotatedDataFrame<?, ?>> cached = new ArrayList<>();

  Publisher(Optional<Path> out, Format format, Optional<Path> report, PrintWriter terminal) {
    this.terminal = terminal;
    this.out = out;
    this.format = format;
    this.report = report;
  }

  @Override
  public <D> void table(String name, AnnotatedDataFrame<D, ?> frame) {
    AnnotatedDataFrame<D, Nil> rows = frame.root().cache();
    cached.add(rows);
    long count = rows.count();
    text(name + " (" + count + (count == 1 ? " row)" : " rows)"), rows.toTable(ROWS_SHOWN));
    out.map(folder -> folder.resolve(name).toString())
        .ifPresent(
            path ->
                writes.put(
                    path,
                    () ->
                        rows.writeTo(
                            (format == Format.CSV
                                    ? Sinks.csv(rows.tag(), path)
                                    : Sinks.parquet(rows.tag(), path))
                                .overwrite())));
  }

  @Override
  public void text(String title, Object text) {
    printed.append(printed.isEmpty() ? "" : "\n").append(title).append('\n').append(text);
  }

  @Override
  public void report(AnnotatedDataFrame<?, ?> drawn, AnnotatedDataFrame<?, ?> audited) {
    report.ifPresent(
        file -> {
          String page = drawn.star().toHtml(audited.audit());
          writes.put(
              file.toString(),
              () -> {
                try {
                  Files.createDirectories(file.toAbsolutePath().resolve("..").normalize());
                  Files.writeString(file, page);
                } catch (IOException e) {
                  throw new StorageException("Cannot write " + file + ": " + e, e);
                }
              });
        });
  }

  /** Of two tables with one name, the later is stored. */
  @Override
  public void flush() {
    writes.values().forEach(Runnable::run);
    terminal.append(printed).flush();
    cached.forEach(AnnotatedDataFrame::uncache);
    writes.clear();
    cached.clear();
    printed.setLength(0);
  }
}
