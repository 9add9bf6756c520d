package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.text.StreamFormatInference;
import dev.starframe.internal.storage.text.TextFormat;
import dev.starframe.internal.storage.text.TextScan;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.util.Memo;
import dev.starframe.internal.util.Passwords;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import java.io.Serializable;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;

/**
 * The options that {@link CsvSource} and {@link JsonLinesSource} share. A source is immutable, so
 * each option returns a new one.
 *
 * <pre>{@code
 * var measurements = Sources.csv(DeviceMeasurement_.tag(), "data/measurements.csv")
 *     .dayFirst()
 *     .zone(ZoneId.of("Europe/Oslo"))
 *     .read(spark);
 * }</pre>
 *
 * <p>A value that does not fit its column fails the action that reads it, with the file, line and
 * column. So does an ambiguous value such as {@code 03/04/2026}, unless an option or other values
 * settle it. These sources do not work through Spark Connect.
 *
 * @param <D> the record of the dataset
 * @param <S> the concrete class of this source, which each option returns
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

  /** Sets the charset of files without a byte-order mark. The default is UTF-8. */
  public final S charset(Charset charset) {
    return with(ReadOptions.CHARSET, charset.name());
  }

  /** Reads {@code 03/04/2026} as 3 April. */
  public final S dayFirst() {
    return with(ReadOptions.DAY_FIRST, true);
  }

  /** Reads {@code 03/04/2026} as 4 March. */
  public final S monthFirst() {
    return with(ReadOptions.DAY_FIRST, false);
  }

  /**
   * Reads a two-digit year as one of the hundred years from {@code firstYear} on. With 1950, {@code
   * 49} is 2049.
   */
  public final S twoDigitYearsFrom(int firstYear) {
    return with(ReadOptions.FIRST_YEAR, firstYear);
  }

  /**
   * Removes one of these units from before or after a number, as in {@code units("$", "kg")}. The
   * number is not converted.
   *
   * @throws PipelineException if no unit is given, or one could be part of a number
   */
  public final S units(String... signs) {
    if (signs.length == 0
        || Stream.of(signs).anyMatch(sign -> !sign.matches("[^\\d\\s.,+()-](.*\\S)?"))) {
      throw new PipelineException(
          "A unit is a sign or word, and no part of a number. These are not: "
              + List.of(signs)
              + ".");
    }
    return with(ReadOptions.UNITS, signs.clone());
  }

  /**
   * Sets the zone of instants that are written without one. The default is UTC for values in a
   * file, and the session's zone for those in the name of a partition folder.
   */
  public final S zone(ZoneId zone) {
    return with(ReadOptions.ZONE, zone.normalized());
  }

  @Override
  public final AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return opener(spark, TextScan.Selection.ALL, tag, TextScan.Selection.ALL).frame(tag);
  }

  /** Returns a relation for each group of files in a micro-batch. */
  final Seq<SourceRelation> read(
      SparkSession spark, Seq<Seq<DataFile>> groups, StreamFormatInference folder) {
    TextScan.Opened all =
        StorageErrors.attempt(
            "read " + Passwords.redacted(path),
            () -> scan().open(spark, groups.flatMap(files -> files), folder));
    return groups.map(files -> all.relation(tag, TextScan.Selection.ALL, files));
  }

  /**
   * Reads the files, and sets the rows that do not fit aside instead of failing. An ambiguous value
   * and an unclosed quote still fail, at this call or in a later action.
   *
   * @throws SchemaException if a header does not fit the record. Only the first few files are
   *     checked at this call
   * @throws StorageException if the files cannot be opened
   * @throws PipelineException if the session uses Spark Connect
   */
  public final WithRejects<D> readWithRejects(SparkSession spark) {
    var versions = new Memo();
    return new WithRejects<>(
        opener(spark, TextScan.Selection.ACCEPTED, tag, TextScan.Selection.ACCEPTED)
            .frame(tag, versions),
        opener(spark, TextScan.Selection.ACCEPTED, Reject.tag(), TextScan.Selection.REJECTS)
            .frame(Reject.tag(), versions));
  }

  private TextScan scan() {
    return new TextScan(tag, path, format, options);
  }

  /**
   * Returns an opener that checks the files for the selection {@code checked}, and delivers the
   * rows of the selection {@code delivered} as the dataset {@code output}.
   */
  private SourceOpener opener(
      SparkSession spark, TextScan.Selection checked, Tag<?> output, TextScan.Selection delivered) {
    SparkRuntime.of(spark).requireJavaOnExecutors(TextScan.FEATURE);
    return new SourceOpener(
        Passwords.redacted(path),
        List.of(spark, scan(), checked, delivered),
        versions -> {
          Seq<DataFile> files = SourceOpener.files(versions, spark, path);
          return versions
              .computeIfAbsent(
                  List.of(spark, scan(), checked),
                  () ->
                      StorageErrors.attempt(
                          "read " + Passwords.redacted(path),
                          () -> scan().open(spark, files, checked)))
              .relation(output, delivered);
        });
  }

  @Override
  public final String toString() {
    return tag + " from " + Passwords.redacted(path);
  }
}
