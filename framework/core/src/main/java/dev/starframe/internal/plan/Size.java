package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import io.vavr.collection.Seq;

/** About how many rows there are, and how many bytes each takes in storage. */
public record Size(long rows, long bytesPerRow) {
  private static final int HEADER = 8;

  /**
   * Spark compares compressed sizes with its limit, so it broadcasts several times that in memory
   * too.
   */
  private static final int EXPANSION = 8;

  private static final long ROWS_FOR_ONE_TASK = 500_000;

  /** What Spark aims for, unless it is told otherwise. */
  private static final long BYTES_OF_A_PARTITION = 64L << 20;

  /** Whether one task is done with the rows sooner than several are set up. */
  public boolean suitsOneTask() {
    return rows <= ROWS_FOR_ONE_TASK;
  }

  /** Whether the rows, as stored and as these columns, are no more than a shuffle gives a task. */
  public boolean isOnePartition(Seq<Ref> columns) {
    return (double) rows * Math.max(bytesPerRow, width(columns)) <= BYTES_OF_A_PARTITION;
  }

  /** The stored bytes of both, spread over the rows of their join. */
  public Size joined(Size other, long joinedRows) {
    double bytes = (double) rows * bytesPerRow + (double) other.rows * other.bytesPerRow;
    return new Size(joinedRows, (long) Math.ceil(bytes / Math.max(1, joinedRows)));
  }

  /**
   * Whether some of the columns are within the limit in storage, as Spark reckons it, and within
   * reason in memory.
   */
  boolean fits(long limit, Seq<Ref> some, Seq<Ref> all) {
    double stored = (double) rows * bytesPerRow * width(some) / width(all);
    return stored <= limit && (double) rows * width(some) <= (double) EXPANSION * limit;
  }

  private static int width(Seq<Ref> columns) {
    return columns.foldLeft(
        HEADER, (sum, column) -> sum + Math.max(HEADER, column.type().sparkType().defaultSize()));
  }
}
