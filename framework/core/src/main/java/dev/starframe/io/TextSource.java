package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.storage.text.TextFormat;
import dev.starframe.internal.storage.text.TextScan;
import dev.starframe.internal.storage.text.value.DateOrder;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.time.ZoneId;
import org.apache.spark.sql.SparkSession;

/**
 * What CSV and JSON Lines sources share. Each option returns a new source.
 *
 * @param <S> this class
 */
public abstract sealed class TextSource<D, S extends TextSource<D, S>> implements FixedSource<D>
    permits CsvSource, JsonLinesSource {
  final Tag<D> tag;
  final String path;
  private final TextFormat format;
  private final ReadOptions options;

  TextSource(Tag<D> tag, String path, TextFormat format, ReadOptions options) {
    this.tag = tag;
    this.path = path;
    this.format = format;
    this.options = options;
  }

  abstract S with(ReadOptions other);

  final <T extends Serializable> S with(ReadOptions.Setting<T> setting, T value) {
    return with(options.with(setting, value));
  }

  /** The charset of files without a byte-order mark. */
  public final S charset(Charset charset) {
    return with(ReadOptions.CHARSET, charset.name());
  }

  /** Reads {@code 03/04/2026} as 3 April. */
  public final S dayFirst() {
    return with(ReadOptions.DATE_ORDER, DateOrder.DAY_FIRST);
  }

  /** Reads {@code 03/04/2026} as 4 March. */
  public final S monthFirst() {
    return with(ReadOptions.DATE_ORDER, DateOrder.MONTH_FIRST);
  }

  /** Reads a two-digit year as one of the hundred that start with this. */
  public final S twoDigitYearsFrom(int firstYear) {
    return with(ReadOptions.FIRST_YEAR, firstYear);
  }

  /** The zone of instants that are written without one. By default it is UTC. */
  public final S zone(ZoneId zone) {
    return with(ReadOptions.ZONE, zone.normalized());
  }

  @Override
  public final AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return read(spark, tag, TextScan.Selection.ALL);
  }

  /** Sets bad rows aside. A wrong header, an ambiguity and an unclosed quote still stop the run. */
  public final WithRejects<D> readWithRejects(SparkSession spark) {
    return new WithRejects<>(
        read(spark, tag, TextScan.Selection.ACCEPTED),
        read(spark, Reject.tag(), TextScan.Selection.REJECTS));
  }

  private <E> AnnotatedDataFrame<E, Nil> read(
      SparkSession spark, Tag<E> output, TextScan.Selection selection) {
    return Sources.read(
        output,
        Hadoop.shown(path),
        () -> new TextScan(tag, path, format, options, selection).stored(spark, output));
  }

  @Override
  public final String toString() {
    return tag + " from " + Hadoop.shown(path);
  }
}
