package dev.starframe.internal.storage;

import dev.starframe.internal.storage.WriteJob.Mode;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/**
 * The options that the user has set on a sink.
 *
 * @param where the rows that {@link Mode#REPLACE_WHERE} replaces
 * @param replacesEarlierBatches whether a micro-batch may replace rows that it did not write
 * @param isPartOfRun whether the job and all checks of values must finish while the write is
 *     staged, even on storage that could run them in its commit
 */
public record WriteOptions(
    Mode mode,
    Seq<PartitionLevel> partitioning,
    Option<RowCondition> where,
    boolean replacesEarlierBatches,
    boolean isPartOfRun) {
  public static final WriteOptions DEFAULT =
      new WriteOptions(Mode.ERROR, Vector.empty(), Option.none(), false, false);

  /** Returns the names of the partition columns. */
  public Seq<String> partitionBy() {
    return partitioning.map(PartitionLevel::column);
  }

  public WriteOptions with(Mode other) {
    return new WriteOptions(
        other, partitioning, Option.none(), replacesEarlierBatches, isPartOfRun);
  }

  public WriteOptions replacing(RowCondition condition) {
    return new WriteOptions(
        Mode.REPLACE_WHERE,
        partitioning,
        Option.of(condition),
        replacesEarlierBatches,
        isPartOfRun);
  }

  public WriteOptions partitionedAlsoBy(PartitionLevel level) {
    return new WriteOptions(
        mode, partitioning.append(level), where, replacesEarlierBatches, isPartOfRun);
  }

  public WriteOptions replacingEarlierBatches() {
    return new WriteOptions(mode, partitioning, where, true, isPartOfRun);
  }

  public WriteOptions inRun() {
    return new WriteOptions(mode, partitioning, where, replacesEarlierBatches, true);
  }

  public WriteOptions unpartitioned() {
    return new WriteOptions(mode, Vector.empty(), where, replacesEarlierBatches, isPartOfRun);
  }
}
