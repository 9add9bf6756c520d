package dev.starframe.internal.storage;

import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import org.apache.spark.sql.SparkSession;

/**
 * A folder or table that rows are written to. {@link WriteProtocol} defines the order in which its
 * methods are called.
 */
public interface WriteTarget {
  boolean exists(SparkSession spark) throws IOException, SQLException;

  LineageDatasetName lineageName(SparkSession spark) throws IOException, SQLException;

  /** Prepares a write to a target that does not exist yet. */
  PendingWrite prepareCreate(WriteJob write, WriterId writer) throws IOException, SQLException;

  /**
   * Prepares a write to an existing target, and rejects one whose mode or columns the target cannot
   * support.
   */
  PendingWrite prepareChange(WriteJob write, WriterId writer) throws IOException, SQLException;

  /** Whether this kind of target can change single rows in a transaction. */
  default boolean canUpsert() {
    return false;
  }

  /**
   * Returns the table beside this one whose name has the suffix. It is called only if the target
   * {@link #canUpsert}.
   */
  default WriteTarget sibling(String suffix) {
    throw new IllegalStateException(this + " is no table.");
  }

  /** Returns the journal that records earlier writes. Storage with transactions has none. */
  default Option<WriteJournal> journal(SparkSession spark) throws IOException {
    return Option.none();
  }

  /** Returns the path of the target's files. Unless the target is a plain folder, it must exist. */
  default Option<String> folder(SparkSession spark) throws IOException {
    return Option.none();
  }

  // The methods below are called only for a target that exists.

  /** Reads the current rows as a source would. The result is empty if there is no data file. */
  Option<SourceRelation> read(SparkSession spark, Tag<?> tag) throws IOException;

  /** Returns those of the reads that read this target. */
  Seq<TargetRead> readsOfTarget(SparkSession spark, Seq<SourceRead> reads)
      throws IOException, SQLException;

  /**
   * Returns those of the {@code @Added} fields whose columns the target must get before a write. A
   * folder needs none, since each file has its own schema.
   */
  default Seq<Field<?, ?>> absentColumns(SparkSession spark, Tag<?> tag)
      throws IOException, SQLException {
    return Vector.empty();
  }

  /** Adds the columns that {@link #absentColumns} returned. */
  default void addColumns(SparkSession spark, Tag<?> tag, Seq<Field<?, ?>> fields)
      throws IOException, SQLException {}

  /** Returns the partition levels that {@code replacePartitions()} uses. */
  default Seq<PartitionLevel> partitionLevels(SparkSession spark, Tag<?> tag, Seq<String> declared)
      throws IOException {
    return declared.map(PartitionLevel::of);
  }

  /**
   * Returns the markers of the stream's latest batch in this target, and possibly older ones. The
   * option is empty if the target cannot store markers.
   */
  Option<Seq<BatchMarker>> batchMarkers(SparkSession spark, String stream)
      throws IOException, SQLException;
}
