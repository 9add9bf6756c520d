package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.DataSink;
import dev.starframe.expr.Operand;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.lookup.Lookups;
import dev.starframe.internal.storage.Protocol;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.storage.Write.Mode;
import dev.starframe.internal.term.Ref;
import dev.starframe.lineage.Nil;
import dev.starframe.report.Star;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.EnumSet;
import java.util.Set;
import org.apache.spark.sql.SparkSession;

/** A built-in sink. By default it refuses a target that exists. Each option returns a new sink. */
public final class StorageSink<D> implements DataSink<D> {
  private static final Set<ColumnType.Kind> PARTITION_KINDS =
      EnumSet.of(
          ColumnType.Kind.TEXT,
          ColumnType.Kind.ENUM,
          ColumnType.Kind.BOOLEAN,
          ColumnType.Kind.BYTE,
          ColumnType.Kind.SHORT,
          ColumnType.Kind.INT,
          ColumnType.Kind.LONG,
          ColumnType.Kind.DATE);

  private final Tag<D> tag;
  private final Target target;
  private final Mode mode;
  private final Seq<String> partitionBy;

  StorageSink(Tag<D> tag, Target target) {
    this(tag, target, Mode.ERROR, Vector.empty());
  }

  private StorageSink(Tag<D> tag, Target target, Mode mode, Seq<String> partitionBy) {
    this.tag = tag;
    this.target = target;
    this.mode = mode;
    this.partitionBy = partitionBy;
  }

  /** Adds the rows to those that are there. */
  public StorageSink<D> append() {
    return with(Mode.APPEND);
  }

  /** Replaces all that is there. The job may read its own target. */
  public StorageSink<D> overwrite() {
    return with(Mode.OVERWRITE);
  }

  /** Replaces the partitions for which there are rows, and keeps the others. */
  public StorageSink<D> replacePartitions() {
    return with(Mode.REPLACE_PARTITIONS);
  }

  /**
   * Updates the rows whose {@code @Key} is among the new ones, and inserts the others, in one
   * transaction. The target's other columns keep their values. Two new rows with one key stop the
   * write.
   */
  public StorageSink<D> upsert() {
    if (!target.canUpsert()) {
      throw new PipelineException(
          "Cannot upsert into %s. That needs a transaction on single rows, as Sinks.iceberg, Sinks.delta and PostgreSQL have."
              .formatted(target));
    }
    if (Ref.keyOf(tag).isEmpty()) {
      throw new PipelineException(
          "upsert() needs a key, and %s declares none. Mark it with @Key.".formatted(tag));
    }
    return with(Mode.UPSERT);
  }

  /** Does nothing if the target exists. */
  public StorageSink<D> ignoreIfExists() {
    return with(Mode.IGNORE);
  }

  /** Adds a level of partitions, by a column of text, an enum, booleans, whole numbers or dates. */
  public StorageSink<D> partitionBy(Operand<D, Nil, ?> column) {
    Ref stored = stored(tag, column);
    if (!PARTITION_KINDS.contains(stored.type().kind()) || partitionBy.contains(stored.name())) {
      throw new PipelineException(
          "Cannot partition by %s (%s). Name each column once, and use text, an enum, a boolean, a whole number or a date."
              .formatted(stored, stored.type()));
    }
    return new StorageSink<>(tag, target, mode, partitionBy.append(stored.name()));
  }

  @Override
  public void write(AnnotatedDataFrame<D, Nil> frame) {
    try (var lookups = Lookups.forAction(frame.spark())) {
      Protocol.write(
          frame.spark(),
          target,
          mode,
          () -> Write.of(tag, frame.root().toDF(lookups), mode, partitionBy));
    }
  }

  /**
   * Finishes a write to this folder or Hive table that was committed, but stopped before all of it
   * was in place. It does nothing if there is none. No writer on another machine may be at work.
   */
  public void recover(SparkSession spark) {
    Protocol.recover(spark, target);
  }

  /** The frame's star, whose OpenLineage event names this sink's target as the output. */
  public Star starOf(AnnotatedDataFrame<D, ?> frame) {
    return frame
        .star()
        .storedAt(Storage.attempt("name " + target, () -> target.address(frame.spark())));
  }

  static Ref stored(Tag<?> tag, Operand<?, ?, ?> column) {
    if (column.term() instanceof Ref ref && Ref.allOf(tag).contains(ref)) {
      return ref;
    }
    throw new PipelineException(
        "Cannot partition by %s, which is no column of %s. Add it to the record."
            .formatted(column, tag));
  }

  private StorageSink<D> with(Mode other) {
    return new StorageSink<>(tag, target, other, partitionBy);
  }

  @Override
  public String toString() {
    return tag + " to " + target;
  }
}
