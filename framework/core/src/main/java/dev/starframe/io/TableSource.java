package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.DataSource;
import dev.starframe.FixedSource;
import dev.starframe.FrameInternals;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.table.ChangeFeedReader;
import dev.starframe.internal.storage.table.TableVersion;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.control.Option;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.spark.sql.SparkSession;

/**
 * A source that reads a catalog table, such as one of Iceberg, Delta or Hive. {@link Sources#table}
 * and {@link Sources#delta} return it. {@code read} fixes the table's current version, and {@link
 * #bySnapshot} and {@link #byTime} give time travel.
 *
 * <pre>{@code
 * var source = Sources.table(Country_.tag(), "lake.geo.countries");
 * var current = source.read(spark);
 * var earlier = source.byTime().read(spark, Instant.parse("2026-03-04T00:00:00Z"));
 * }</pre>
 *
 * @param <D> the record of the dataset
 */
public final class TableSource<D> implements FixedSource<D> {
  /**
   * Resolves the table's name in a session, which a Delta table that is given by its path needs.
   */
  interface NameResolver {
    TableName resolve(SparkSession spark) throws IOException;
  }

  private final Tag<D> tag;
  private final String displayName;
  private final NameResolver resolver;

  TableSource(Tag<D> tag, String displayName, NameResolver resolver) {
    this.tag = tag;
    this.displayName = displayName;
    this.resolver = resolver;
  }

  @Override
  public AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return new SourceOpener(
            displayName,
            List.of(spark, tag, displayName),
            versions ->
                versions
                    .computeIfAbsent(
                        List.of(TableVersion.class, spark, displayName),
                        () -> open(() -> TableVersion.latest(spark, resolver.resolve(spark))))
                    .as(tag))
        .frame(tag);
  }

  /**
   * Returns a source whose parameter is the id of an Iceberg snapshot or the version of a Delta
   * table. Its {@code read} throws a {@link StorageException} if the table has no such version.
   */
  public DataSource<D, Long> bySnapshot() {
    return (spark, snapshot) ->
        timeTravel(() -> TableVersion.atSnapshot(spark, resolver.resolve(spark), snapshot));
  }

  /**
   * Returns a source that reads an Iceberg or Delta table as it was at a given time. Its {@code
   * read} throws a {@link StorageException} if the table keeps no version of that time.
   */
  public DataSource<D, Instant> byTime() {
    return (spark, time) ->
        timeTravel(() -> TableVersion.asOf(spark, resolver.resolve(spark), time));
  }

  /**
   * Returns a source for the change feed of an Iceberg or Delta table. It reads the changes after
   * the given version, and the frame's {@code version()} is the one to give next time. Without a
   * version, it reads each current row as an insert.
   *
   * <p>The record has the table's {@code @Key}, any other columns, and a {@code String changeType},
   * which is {@code insert}, {@code update} or {@code delete}. The changes are ordered by an {@code
   * Instant commitTimestamp}, or for Delta by a {@code long commitVersion}. Its {@code read} throws
   * a {@link StorageException} if the table no longer has those changes.
   */
  public DataSource<D, Optional<Version>> changesSince() {
    return (spark, version) ->
        FrameInternals.scan(
            tag,
            open(
                () ->
                    new ChangeFeedReader(spark, resolver.resolve(spark), tag)
                        .since(Option.ofOptional(version).map(this::snapshotId))));
  }

  private long snapshotId(Version version) {
    if (version instanceof Version.Snapshot snapshot) {
      return snapshot.id();
    }
    throw new PipelineException(version + " is no version of the table " + displayName + ".");
  }

  private AnnotatedDataFrame<D, Nil> timeTravel(Callable<TableVersion> version) {
    return FrameInternals.scan(tag, open(() -> version.call().as(tag)));
  }

  private <T> T open(Callable<T> reading) {
    return StorageErrors.attempt("read " + displayName, reading);
  }

  @Override
  public String toString() {
    return tag + " from " + displayName;
  }
}
