package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.DataSink;
import dev.starframe.FrameInternals;
import dev.starframe.History;
import dev.starframe.ReportingSink;
import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.internal.changes.ChangeModel;
import dev.starframe.internal.changes.CurrentRowsModel;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.storage.PartitionLevel;
import dev.starframe.internal.storage.RowCondition;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.WriteOptions;
import dev.starframe.internal.storage.WriteProtocol;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.table.TableTarget;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.write.WriteAction;
import dev.starframe.internal.write.WriteRequest;
import dev.starframe.lineage.Nil;
import dev.starframe.report.ReportInternals;
import dev.starframe.report.Star;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import dev.starframe.version.WriteResult;
import io.vavr.collection.Vector;
import java.time.temporal.Temporal;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.SparkSession;

/**
 * A built-in sink for a folder, a catalog table or a database table, from {@link Sinks}. By default
 * it refuses a target that exists. It is immutable, so each mode or option returns a new sink.
 *
 * <pre>{@code
 * totals.writeTo(Sinks.iceberg(DailyTotal_.tag(), "lake.reports.daily")
 *     .partitionBy(DailyTotal_.columns().day)
 *     .replacePartitions());
 * }</pre>
 *
 * <p>A write returns only if all rows are stored. Otherwise {@link StarframeException#writeOutcome}
 * tells what is left in the target. A {@code @Dimension} is never stored with a duplicate key.
 *
 * @param <D> the record of the dataset
 */
public final class StorageSink<D> implements DataSink<D>, ReportingSink<D> {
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
  private final WriteTarget target;
  private final WriteOptions options;

  StorageSink(Tag<D> tag, WriteTarget target) {
    this(tag, target, WriteOptions.DEFAULT);
  }

  private StorageSink(Tag<D> tag, WriteTarget target, WriteOptions options) {
    this.tag = tag;
    this.target = target;
    this.options = options;
  }

  /**
   * Returns a sink that adds the rows to those in the target. A micro-batch that is retried adds
   * them once.
   */
  public StorageSink<D> append() {
    return with(Mode.APPEND);
  }

  /**
   * Returns a sink that replaces all rows of the target. The frame may read that same target. The
   * write then fails with a conflict if another writer has changed the target since it was read.
   */
  public StorageSink<D> overwrite() {
    return with(Mode.OVERWRITE);
  }

  /**
   * Returns a sink that replaces the partitions which get new rows, and keeps the others. It cannot
   * empty a partition. So the write fails if the frame has no rows, or if it reads a partition of
   * the target and leaves no row in it. Use {@link #replaceWhere} for those cases.
   */
  public StorageSink<D> replacePartitions() {
    return with(Mode.REPLACE_PARTITIONS);
  }

  /**
   * Returns a sink that deletes the rows which meet the condition and adds the new ones, in one
   * commit. They are deleted even if there are no new rows. A new row that does not meet the
   * condition fails the write.
   *
   * <pre>{@code
   * var day = DailyTotal_.columns().day;
   * totals.writeTo(sink.replaceWhere(day.is(LocalDate.of(2026, 3, 4))));
   * }</pre>
   *
   * @param condition compares columns with constants. For a folder or a Hive table, they must be
   *     partition columns
   * @throws PipelineException if the condition has any other expression, or compares floats or
   *     doubles
   */
  public StorageSink<D> replaceWhere(Expr<D, Nil, Boolean> condition) {
    return new StorageSink<>(
        tag, target, options.replacing(RowCondition.of(tag, ExprInternals.term(condition))));
  }

  /**
   * Returns a sink that lets a micro-batch replace rows which it did not write, as in Spark's
   * complete output mode. By default such a write is refused, since it would erase earlier batches.
   */
  public StorageSink<D> replacingEarlierBatches() {
    return new StorageSink<>(tag, target, options.replacingEarlierBatches());
  }

  /**
   * Returns a sink that updates the rows whose {@code @Key} is among the new ones and inserts the
   * others, in one transaction. Columns of the target that the record lacks keep their values. The
   * write throws a {@link DuplicateKeyException} if two new rows have the same key.
   *
   * @throws PipelineException if the record has no {@code @Key}, or the target is not Iceberg,
   *     Delta, PostgreSQL, MySQL or MariaDB
   */
  public StorageSink<D> upsert() {
    if (!target.canUpsert()) {
      throw new PipelineException(
          "Cannot upsert into %s. That needs a transaction on single rows, as Iceberg, Delta, PostgreSQL, MySQL and MariaDB have."
              .formatted(target));
    }
    if (ColumnRef.keyOf(tag).isEmpty()) {
      throw new PipelineException(
          "upsert() needs a key, and %s declares none. Mark it with @Key.".formatted(tag));
    }
    return with(Mode.UPSERT);
  }

  /** Returns a sink that writes nothing if the target exists. */
  public StorageSink<D> ignoreIfExists() {
    return with(Mode.IGNORE);
  }

  /**
   * Returns a sink that also partitions by this column. Call it once for each level, the outermost
   * first.
   *
   * @throws PipelineException if the argument is a computed expression, was already given, or is
   *     not text, an enum, a boolean, a whole number or a date
   */
  public StorageSink<D> partitionBy(Operand<D, Nil, ?> column) {
    ColumnRef partitionColumn = partitionColumn(tag, column);
    if (!PARTITION_KINDS.contains(partitionColumn.type().kind())
        || options.partitionBy().contains(partitionColumn.name())) {
      throw new PipelineException(
          "Cannot partition by %s (%s). Name each column once, and use text, an enum, a boolean, a whole number or a date."
              .formatted(partitionColumn, partitionColumn.type()));
    }
    return new StorageSink<>(
        tag, target, options.partitionedAlsoBy(PartitionLevel.of(partitionColumn.name())));
  }

  /**
   * Returns a sink that also partitions an Iceberg table by the month of a date or time. The month
   * of an instant is that in UTC.
   *
   * @throws PipelineException if the target is not Iceberg, or the argument is no column of dates
   *     or times or was already given
   */
  public StorageSink<D> partitionByMonth(Operand<D, Nil, ? extends Temporal> column) {
    return partitionBy("months", column);
  }

  /**
   * Returns a sink that also partitions an Iceberg table by the day of a date or time. The day of
   * an instant is that in UTC.
   *
   * @throws PipelineException if the target is not Iceberg, or the argument is no column of dates
   *     or times or was already given
   */
  public StorageSink<D> partitionByDay(Operand<D, Nil, ? extends Temporal> column) {
    return partitionBy("days", column);
  }

  private StorageSink<D> partitionBy(String transform, Operand<D, Nil, ?> column) {
    String name = partitionColumn(tag, column).name();
    if (!(target instanceof TableTarget table && table.kind() == TableTarget.Kind.ICEBERG)) {
      throw new PipelineException(
          "Only an Iceberg table can be partitioned by the %s of %s. Add such a column to the record, and give it to partitionBy(...)."
              .formatted(transform, column));
    }
    if (options.partitionBy().contains(name)) {
      throw new PipelineException(
          "The sink is already partitioned by %s. Name each column once.".formatted(column));
    }
    return new StorageSink<>(
        tag, target, options.partitionedAlsoBy(new PartitionLevel(name, transform + "(", ")")));
  }

  /**
   * Returns the target as a table with the current row of each {@code @Key}, to which feeds and
   * snapshots are applied.
   *
   * @param time the column that stores when a row was last changed, or any other value that orders
   *     the changes of a key
   * @param ties further columns of the order, which a feed has under the same names
   * @throws PipelineException if the sink cannot {@link #upsert} or has a mode, or an argument is
   *     computed or a part of the key
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final <T> ChangeTarget<D, T> currentRowsBy(
      OrderedExpr<D, Nil, T> time, OrderedExpr<D, Nil, ?>... ties) {
    return changeTarget(
        CurrentRowsModel.of(
            tag, Vector.<OrderedExpr<D, Nil, ?>>of(ties).prepend(time).map(ExprInternals::term)),
        input -> input);
  }

  /**
   * Returns the target as a type 2 dimension, to which feeds and snapshots are applied.
   *
   * @throws PipelineException if the sink cannot {@link #upsert}, or has a mode
   */
  public <T> ChangeTarget<D, T> history(History<D, T> history) {
    return changeTarget(
        FrameInternals.model(history), input -> FrameInternals.withOptionsOf(history, input));
  }

  private <T> ChangeTarget<D, T> changeTarget(
      ChangeModel model, UnaryOperator<ChangeInput> defaults) {
    if (options.mode() != Mode.ERROR) {
      throw new PipelineException(
          "The changes decide what happens to each row of %s, so its sink takes no mode. Leave that out."
              .formatted(target));
    }
    return new ChangeTarget<>(tag, target, upsert().options, model, defaults);
  }

  @Override
  public void write(AnnotatedDataFrame<D, Nil> frame) {
    var unused = store(frame);
  }

  @Override
  public WriteResult store(AnnotatedDataFrame<D, Nil> frame) {
    return output(frame).write();
  }

  PendingOutput output(AnnotatedDataFrame<D, ?> frame) {
    Plan plan = FrameInternals.plan(frame.root());
    SensitiveColumns.requireDeclared(plan, tag);
    return new PendingOutput(
        new WriteRequest(frame.spark(), tag, plan, target, options), plan, WriteAction::prepare);
  }

  /**
   * Finishes a write to this folder or Hive table that was committed, but stopped before all of it
   * was in place. It does nothing if there is none. Do not call it while a writer on another
   * machine is active.
   *
   * @throws StorageException if the target cannot be read or changed
   */
  public void recover(SparkSession spark) {
    WriteProtocol.recover(spark, target);
  }

  /**
   * Returns the frame's lineage, whose OpenLineage events name this sink's target as the output.
   *
   * @throws StorageException if the target's address cannot be resolved
   */
  public Star starOf(AnnotatedDataFrame<D, ?> frame) {
    return ReportInternals.storedAt(
        frame.star(),
        StorageErrors.attempt("name " + target, () -> target.lineageName(frame.spark())));
  }

  static ColumnRef partitionColumn(Tag<?> tag, Operand<?, ?, ?> column) {
    if (ExprInternals.term(column) instanceof ColumnRef ref && ColumnRef.allOf(tag).contains(ref)) {
      return ref;
    }
    throw new PipelineException(
        "Cannot partition by %s, which is no column of %s. Add it to the record."
            .formatted(column, tag));
  }

  private StorageSink<D> with(Mode other) {
    return new StorageSink<>(tag, target, options.with(other));
  }

  @Override
  public String toString() {
    return tag + " to " + target;
  }
}
