package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.FrameInternals;
import dev.starframe.fault.DataException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.MicroBatch;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.util.Passwords;
import dev.starframe.internal.write.BatchCommitLog;
import dev.starframe.internal.write.MicroBatchTarget;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.control.Option;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ObjLongConsumer;
import java.util.function.UnaryOperator;
import org.apache.spark.api.java.function.VoidFunction2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.DataStreamWriter;
import org.apache.spark.sql.streaming.Trigger;
import org.jspecify.annotations.Nullable;

/**
 * A typed stream on Spark's Structured Streaming. Your step gets each micro-batch as an ordinary
 * frame, with the batch's number.
 *
 * <pre>{@code
 * var files = Sources.csv(DeviceMeasurement_.tag(), "inbox");
 * AnnotatedStream.watch(spark, files).catchUp("state/checkpoint", (batch, number) ->
 *     batch.join(models).on(DeviceMeasurement_.DEVICE_MODEL)
 *         .writeTo(Sinks.parquet(DeviceMeasurement_.tag(), "out/known").append()));
 * }</pre>
 *
 * <p>If a batch does not finish, the next run with the same checkpoint gets it again. A built-in
 * sink then stores none of its rows twice, but a sink of your own gets them again. Streams do not
 * work through Spark Connect.
 *
 * @param <D> the record of the dataset
 */
public abstract sealed class AnnotatedStream<D> permits AdoptedStream, WatchedFolder {
  AnnotatedStream() {}

  /**
   * Returns a typed stream over a streaming dataset, whose columns are matched by name. A row that
   * a change feed marks as deleted stops the stream, unless the record has a component {@code
   * changeType}.
   *
   * @throws SchemaException if columns are missing, ambiguous or of the wrong type. It lists all of
   *     them
   * @throws PipelineException if the dataset is not streaming
   */
  public static <D> AnnotatedStream<D> adopt(Tag<D> tag, Dataset<?> stream) {
    return AdoptedStream.of(tag, stream.toDF());
  }

  /**
   * Returns a stream of the files that arrive in the folder of a CSV, JSON Lines, Parquet or ORC
   * source. Each file is read once, with that source's options.
   *
   * @throws PipelineException if the source is of another kind, or the session uses Spark Connect
   * @throws StorageException if the source's path is not an existing folder
   */
  public static <D> WatchedFolder<D> watch(SparkSession spark, FixedSource<D> files) {
    return WatchedFolder.of(spark, files);
  }

  /** Supplies the micro-batches of one run of a stream. */
  interface BatchSource {
    /** Returns the streaming dataset that triggers the batches. */
    Dataset<Row> rows();

    /** Returns the path of the watched folder, or none for an adopted stream. */
    Option<String> watchedFolder();

    /** Passes the rows of a micro-batch to the handler, unless there is nothing to read. */
    void deliver(Dataset<Row> batch, BatchHandler step);
  }

  /** Runs the user's step on a micro-batch. */
  interface BatchHandler {
    /**
     * Processes the rows of a batch.
     *
     * @param inputDigest a hexadecimal fingerprint of the input, to detect that a retry has other
     *     rows
     */
    void accept(SourceRelation rows, String inputDigest);
  }

  abstract Tag<D> tag();

  abstract BatchSource batchSource(String checkpoint);

  /**
   * Runs the step on all data that has arrived and that the checkpoint has not recorded, and then
   * returns. What the step throws is rethrown without Spark's wrapper.
   *
   * @throws DataException if a check of the data fails. The next run gets the same batch again
   * @throws StorageException if the stream cannot start, or its source or a sink fails
   * @throws PipelineException if the checkpoint is inside the watched folder, or the session uses
   *     Spark Connect
   */
  public final void catchUp(String checkpoint, ObjLongConsumer<AnnotatedDataFrame<D, Nil>> step) {
    try (RunningStream running =
        start(checkpoint, writer -> writer.trigger(Trigger.AvailableNow()), step)) {
      running.await();
    }
  }

  /**
   * Starts the stream in the background. It runs the step on each micro-batch until it is closed or
   * a batch fails. {@link RunningStream#await} throws that failure.
   *
   * @throws StorageException if the stream cannot start
   * @throws PipelineException if the checkpoint is inside the watched folder, or the session uses
   *     Spark Connect
   */
  public final RunningStream start(
      String checkpoint, ObjLongConsumer<AnnotatedDataFrame<D, Nil>> step) {
    return start(checkpoint, writer -> writer, step);
  }

  /**
   * Starts the stream in the background, with Spark settings such as a trigger, an output mode or a
   * query name. It runs the step on each micro-batch until it is closed or a batch fails. {@link
   * RunningStream#await} throws that failure.
   *
   * @throws StorageException if the stream cannot start
   * @throws PipelineException if the checkpoint is inside the watched folder, or the session uses
   *     Spark Connect
   */
  public final RunningStream start(
      String checkpoint,
      UnaryOperator<DataStreamWriter<Row>> settings,
      ObjLongConsumer<AnnotatedDataFrame<D, Nil>> step) {
    BatchSource batchSource = batchSource(Passwords.requireNoneInPath(checkpoint));
    SparkSession spark = batchSource.rows().sparkSession();
    SparkRuntime.of(spark).requireJavaOnExecutors("A stream");
    var run =
        new MicroBatch.StreamRun(
            checkpoint,
            batchSource.watchedFolder(),
            ConcurrentHashMap.newKeySet(),
            ConcurrentHashMap.newKeySet());
    var thrown = new AtomicReference<@Nullable RuntimeException>();
    VoidFunction2<Dataset<Row>, Long> each =
        (batch, number) -> {
          try {
            batchSource.deliver(
                batch,
                (rows, inputDigest) -> {
                  try (var attempt = MicroBatch.begin(spark, run, number, inputDigest)) {
                    step.accept(
                        FrameInternals.scan(
                            tag(), rows.from(new RowProvenance.FromMicroBatch(attempt, false))),
                        number);
                    MicroBatchTarget.finishAll(attempt);
                  }
                });
          } catch (RuntimeException failure) {
            thrown.set(failure);
            throw failure;
          }
        };
    return new RunningStream(
        StorageErrors.attempt(
            "start the stream at " + Passwords.redacted(checkpoint),
            () -> {
              BatchCommitLog.prepare(spark, checkpoint);
              return withCheckpoint(checkpoint, settings.apply(batchSource.rows().writeStream()))
                  .foreachBatch(each)
                  .start();
            }),
        thrown);
  }

  /**
   * Sets the checkpoint by reflection, since {@code option} has different return types in Spark 3
   * and 4.
   */
  private static DataStreamWriter<Row> withCheckpoint(
      String checkpoint, DataStreamWriter<Row> writer) throws ReflectiveOperationException {
    DataStreamWriter.class
        .getMethod("option", String.class, String.class)
        .invoke(writer, "checkpointLocation", checkpoint);
    return writer;
  }
}
