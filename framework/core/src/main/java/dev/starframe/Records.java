package dev.starframe;

import dev.starframe.fault.DataException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.row.ClosureCheck;
import dev.starframe.internal.row.RowCodec;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.ExceptionTranslation;
import dev.starframe.internal.translate.Planner;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.Serializable;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.api.java.function.Function0;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.api.java.function.MapPartitionsFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.expressions.UserDefinedFunction;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * The root of a frame as Java records, for logic that only Java can express. {@link
 * AnnotatedDataFrame#records} returns it.
 *
 * <pre>{@code
 * var shortNames = countries.records().map(
 *     Country_.tag(), it -> new Country(it.countryCode(), it.countryName().substring(0, 3)));
 * }</pre>
 *
 * <p>A lambda runs on the executors in a later action, so all that it captures must be
 * serializable. It gets no joined columns. It reads all of the root's columns and Spark cannot
 * optimize it, so prefer an expression where there is one. Lambdas do not work through Spark
 * Connect.
 *
 * @param <D> the record of the root dataset
 * @param <J> the datasets that are joined to the root
 */
public final class Records<D, J extends Lineage> {
  private final FrameState<D> frame;

  Records(FrameState<D> frame) {
    this.frame = frame;
  }

  /**
   * Runs the pipeline, and brings all records to the driver.
   *
   * @throws DataException if a check of the data fails
   * @throws StorageException if a source cannot be read, or the version that was read is gone
   */
  public List<D> toList() {
    return LookupManager.during(
            frame.spark(),
            lookups ->
                frame.runAndExport(
                    lookups,
                    (action, plan) ->
                        Planner.collect(action, JoinPlans.asserted(plan), frame.rootColumns())))
        .stream()
        .map(new RowCodec<>(frame.tag())::decode)
        .toList();
  }

  /**
   * Runs the pipeline, and fetches the records one partition at a time as the stream is consumed. A
   * failed check throws its {@link DataException} from the stream's terminal operation, possibly
   * after some records were delivered.
   */
  public Stream<D> stream() {
    Iterator<Row> rows =
        ExceptionTranslation.run(frame.spark(), frame.plan(), () -> wire().toLocalIterator());
    Iterator<Row> unwrapped =
        io.vavr.collection.Iterator.iterate(
            () ->
                ExceptionTranslation.translating(
                    frame.spark(),
                    frame.plan(),
                    () -> rows.hasNext() ? Option.of(rows.next()) : Option.<Row>none()));
    return StreamSupport.stream(
            Spliterators.spliteratorUnknownSize(unwrapped, Spliterator.ORDERED), false)
        .map(new RowCodec<>(frame.tag())::decode);
  }

  /**
   * Keeps the rows whose record meets the condition, with their joined and derived columns.
   *
   * @throws PipelineException if a lambda captures something that is not serializable, or the
   *     session uses Spark Connect
   */
  public AnnotatedDataFrame<D, J> filter(FilterFunction<D> condition) {
    requireRunnableOnExecutors(condition, "filter");
    var codec = new RowCodec<>(frame.tag());
    UserDefinedFunction test =
        functions.udf(
            (UDF1<Row, Boolean>) row -> condition.call(codec.decode(row)), DataTypes.BooleanType);
    Seq<ColumnRef> columns = frame.rootColumns();
    Term term =
        new FunctionCall(
            "lambda",
            ColumnType.BOOLEAN,
            Seq.narrow(columns),
            FunctionCall.Nature.USER_DEFINED,
            values ->
                test.apply(
                    functions.struct(
                        SparkUtil.array(
                            values.zipWithIndex(
                                (value, i) ->
                                    WireFormat.forJava(value, columns.get(i).type())
                                        .as(WireFormat.name(i)))))));
    return new AnnotatedDataFrame<>(frame.with(Filter.of(frame.plan(), term)));
  }

  /**
   * Returns a frame of the dataset {@code tag} with the function's result for each record.
   *
   * @throws PipelineException if a lambda captures something that is not serializable, or the
   *     session uses Spark Connect
   */
  public <E> AnnotatedDataFrame<E, Nil> map(Tag<E> tag, MapFunction<D, E> function) {
    requireRunnableOnExecutors(function, "map");
    return partitions(tag, records -> ClosureCheck.mapped(records, function));
  }

  /**
   * Returns a frame of the dataset {@code tag} with all of the function's results for each record.
   *
   * @throws PipelineException if a lambda captures something that is not serializable, or the
   *     session uses Spark Connect
   */
  public <E> AnnotatedDataFrame<E, Nil> flatMap(Tag<E> tag, MapFunction<D, Iterable<E>> function) {
    requireRunnableOnExecutors(function, "flatMap");
    return partitions(
        tag, records -> ClosureCheck.mapped(records, function).flatMap(results -> results));
  }

  /**
   * Returns a frame of the dataset {@code tag} with the function's results for each partition. The
   * partition is not held in memory if the function returns a lazy iterator.
   *
   * @throws PipelineException if a lambda captures something that is not serializable, or the
   *     session uses Spark Connect
   */
  public <E> AnnotatedDataFrame<E, Nil> mapPartitions(
      Tag<E> tag, MapPartitionsFunction<D, E> function) {
    requireRunnableOnExecutors(function, "mapPartitions");
    return partitions(tag, function);
  }

  /**
   * Maps each record with the help of a resource, such as a client or a file. The resource is
   * opened once for each partition that has rows, and is closed when the task succeeds, fails or
   * stops early. The partition is not held in memory.
   *
   * @throws PipelineException if a lambda captures something that is not serializable, or the
   *     session uses Spark Connect
   */
  public <R extends AutoCloseable, E> AnnotatedDataFrame<E, Nil> mapPartitions(
      Tag<E> tag, Function0<R> open, Function2<R, D, E> function) {
    requireRunnableOnExecutors(open, "mapPartitions");
    requireRunnableOnExecutors(function, "mapPartitions");
    return partitions(
        tag,
        records -> {
          if (!records.hasNext()) {
            return Collections.emptyIterator();
          }
          R resource = open.call();
          ClosureCheck.closeWithTask(resource);
          return ClosureCheck.mapped(records, record -> function.call(resource, record));
        });
  }

  private <E> AnnotatedDataFrame<E, Nil> partitions(
      Tag<E> tag, MapPartitionsFunction<D, E> function) {
    var input = new RowCodec<>(frame.tag());
    var output = new RowCodec<>(tag);
    MapPartitionsFunction<Row, Row> onRows =
        rows ->
            ClosureCheck.mapped(
                function.call(ClosureCheck.mapped(rows, input::decode)), output::encode);
    Seq<ColumnRef> columns = frame.rootColumns();
    return new AnnotatedDataFrame<>(
        frame.computedBy(
            tag,
            "a lambda over " + frame.tag(),
            new RowProvenance.Computed(
                Vector.of(frame.root()),
                true,
                (translator, inputs) ->
                    translator
                        .wire(inputs.head(), columns)
                        .mapPartitions(
                            onRows, Encoders.row(WireFormat.schema(tag.fields(), true))))));
  }

  private void requireRunnableOnExecutors(Serializable function, String step) {
    SparkRuntime.of(frame.spark()).requireJavaOnExecutors("A lambda given to " + step);
    ClosureCheck.requireSerializable(function, step);
  }

  private Dataset<Row> wire() {
    return frame.runAndExport(
        LookupManager.disabled(frame.spark()),
        (action, plan) -> action.wire(JoinPlans.asserted(plan), frame.rootColumns()));
  }
}
