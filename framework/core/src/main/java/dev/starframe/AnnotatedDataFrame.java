package dev.starframe;

import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.expr.Scope;
import dev.starframe.expr.SortKey;
import dev.starframe.expr.Windowed;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.BrokenRuleException;
import dev.starframe.fault.DataException;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.NullValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.grouping.AggregationBuilder;
import dev.starframe.internal.grouping.SetOperations;
import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.plan.BroadcastHint;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.LatestPerKey;
import dev.starframe.internal.plan.Limit;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Repartition;
import dev.starframe.internal.plan.RowCountHint;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.Sort;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.plan.Union;
import dev.starframe.internal.row.RowCodec;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.source.SizeEstimate;
import dev.starframe.internal.storage.catalog.AdoptedDatasetRead;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.SortOrder;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.ExceptionTranslation;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.report.Audit;
import dev.starframe.report.ReportInternals;
import dev.starframe.report.Star;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A typed, immutable frame: the rows of a root dataset, with the columns of every dataset that is
 * joined to it. Its type lists those datasets, so code that reads a dataset which is not joined
 * does not compile.
 *
 * <p>A frame is lazy, as a Spark {@code Dataset} is. A step such as {@link #filter} returns a new
 * frame, and throws a {@link PipelineException} at once if the step cannot be right or the pipeline
 * has more than 200 steps in a row. The data is checked by an action, such as {@link #collect},
 * {@link #count} or {@code writeTo}. It throws a {@link DataException} if a duplicate key, a
 * missing row, a null in a required column or a bad value could change its result.
 *
 * <pre>{@code
 * var facts = measurements.join(models).on(DeviceMeasurement_.DEVICE_MODEL);
 * var calibrated = facts.filter(DeviceModel_.in(facts).calibration.greaterThan(0));
 * List<DeviceMeasurement> rows = calibrated.collect();
 * }</pre>
 *
 * <p>Get a frame from {@link dev.starframe.io.Sources}, {@link #of} or {@link #adopt}. The joins
 * are declared in {@link JoinVerbs}, and scalars and {@code explode} in {@link ColumnVerbs}. A
 * projection or an aggregation starts at the generated companion of its output record, as in {@code
 * DailyTotal_.aggregate(facts)}.
 *
 * @param <D> the record of the root dataset
 * @param <J> the datasets that are joined to the root: {@link Nil} for none, a list of them, or a
 *     named star
 */
public final class AnnotatedDataFrame<D, J extends Lineage> extends JoinVerbs<D, J>
    implements Scope<D, J> {
  AnnotatedDataFrame(FrameState<D> frame) {
    super(frame);
  }

  /**
   * Returns a frame of the given records, which are copied at this call.
   *
   * @throws NullValueException if a record has null in a required component
   * @throws BadValueException if a value does not fit its column, such as a decimal with too many
   *     digits
   */
  public static <D> AnnotatedDataFrame<D, Nil> of(
      SparkSession spark, Tag<D> tag, List<? extends D> records) {
    var codec = new RowCodec<>(tag);
    Dataset<Row> rows =
        spark.createDataFrame(
            records.stream().map(codec::encode).toList(), WireFormat.schema(tag.fields(), true));
    return FrameInternals.scan(
        tag,
        SourceRelation.inWireForm(tag, "a list of records", rows)
            .withSize(() -> Option.of(new SizeEstimate(records.size(), 64))));
  }

  /**
   * Returns a typed frame over a Spark dataset of rows or beans. Columns are matched by name, and
   * extra ones are dropped. The frame has no {@link #version}, so each action runs the dataset
   * again.
   *
   * @throws SchemaException if columns are missing, ambiguous or of the wrong type. It lists all of
   *     them
   */
  public static <D> AnnotatedDataFrame<D, Nil> adopt(Tag<D> tag, Dataset<?> dataset) {
    return FrameInternals.scan(tag, AdoptedDatasetRead.of(tag, dataset.toDF()));
  }

  /** Returns the tag of the root dataset, which has its name and its columns. */
  public Tag<D> tag() {
    return frame.tag();
  }

  /** Returns the session that runs this frame. */
  public SparkSession spark() {
    return frame.spark();
  }

  /**
   * Returns the version of the root dataset that {@code read()} fixed, and that every action on
   * this frame reads. It is empty for a database, a view, an adopted dataset, a list, a table
   * without a commit, and a union of several versions.
   */
  public Optional<Version> version() {
    return frame.version();
  }

  /** Filters as {@link #filter} does, and also tells the scan that no other rows are needed. */
  AnnotatedDataFrame<D, J> filterSource(Expr<D, J, Boolean> condition) {
    return (frame.plan() instanceof Scan scan
            ? with(scan.neededWhere(ExprInternals.term(condition)))
            : this)
        .filter(condition);
  }

  /**
   * Returns the rows that meet the condition.
   *
   * @throws PipelineException if the condition reads a derived column that this frame lacks, or
   *     compares values that do not belong together, such as the ids of two datasets
   */
  public AnnotatedDataFrame<D, J> filter(Expr<D, J, Boolean> condition) {
    FrameState<D> rows =
        frame.step(
            Vector.of(ExprInternals.term(condition)),
            input -> Filter.of(input, ExprInternals.term(condition)));
    return new AnnotatedDataFrame<>(
        rows.with(frame.meanings().filtered(rows.plan(), ExprInternals.term(condition))));
  }

  /**
   * Adds a derived column, without declaring a new record. The result holds the new frame, and the
   * column as an expression.
   *
   * @throws PipelineException if the frame already has a column of that name, or lacks a derived
   *     column that the value reads
   */
  public <T, O extends Operand<D, J, T>> Derived<D, J, T, O> withColumn(String name, O value) {
    Term term = ExprInternals.term(value);
    ColumnRef column = frame.column(name, term.type(), term);
    FrameState<D> next = frame.adding(Vector.of(column), frame.deriving(column, term));
    return new Derived<>(
        new AnnotatedDataFrame<>(next.with(frame.meanings().withDerived(column, term))),
        ExprInternals.ofClass(value, column));
  }

  /**
   * Adds a column with the result of a window function. The result holds the new frame, and the
   * column as an expression.
   *
   * <pre>{@code
   * var total = facts.withColumn("total",
   *     Over.partitionBy(reading.deviceModelId).of(sum(reading.value)));
   * }</pre>
   *
   * @throws DoubleCountingException if the function would add up values that a join has repeated
   * @throws PipelineException if the frame already has a column of that name, or is a micro-batch
   *     without {@link #perBatch}
   */
  public <T, O extends Operand<D, J, T>> Derived<D, J, T, O> withColumn(
      String name, Windowed<D, J, T, O> function) {
    Term value = ExprInternals.summary(function).value();
    ColumnRef column = frame.column(name, value.type(), value);
    return new Derived<>(
        new AnnotatedDataFrame<>(
            frame.windowed(
                column, ExprInternals.window(function), ExprInternals.summary(function))),
        ExprInternals.column(function, column));
  }

  /**
   * Checks the rows against quality rules, in a job that runs now. The result has the rows that
   * passed, those that were set aside, and the counts. Every rule is evaluated on every row.
   *
   * @throws BrokenRuleException if a row breaks a rule that stops the run, or more rows break a
   *     rule than its limit allows
   * @throws DataException if another check of the data fails
   * @throws PipelineException if two rules have the same name
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final CheckedRows<D, J> check(QualityRule<D, J>... rules) {
    return check(List.of(), rules);
  }

  /**
   * Checks the rows against rules on the root's record, which fit a frame with any joins, and
   * against further rules on this frame. It is otherwise like {@link #check(QualityRule...)}.
   *
   * @throws BrokenRuleException if a row breaks a rule that stops the run, or more rows break a
   *     rule than its limit allows
   * @throws DataException if another check of the data fails
   * @throws PipelineException if two rules have the same name
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final CheckedRows<D, J> check(
      List<QualityRule<D, Nil>> ofRecord, QualityRule<D, J>... ofFrame) {
    return new RuleCheck<>(
            frame, Vector.<QualityRule<D, ?>>ofAll(ofRecord).appendAll(Vector.of(ofFrame)))
        .run();
  }

  /** Applies a reusable step to this frame, and returns its result. */
  public <E, K extends Lineage> AnnotatedDataFrame<E, K> transform(Transform<D, J, E, K> step) {
    return step.apply(this);
  }

  /**
   * Sorts the rows by the given keys. The order holds until an aggregation, {@link #distinct},
   * {@link #union}, {@link #intersect}, {@link #except}, {@code fullJoin}, another sort, or a
   * {@code repartition} into several partitions. Rows with equal keys come in no particular order.
   */
  @SafeVarargs
  public final AnnotatedDataFrame<D, J> sortBy(SortKey<D, J> first, SortKey<D, J>... more) {
    Seq<SortOrder> keys = Vector.of(ExprInternals.ordering(first));
    for (SortKey<D, J> key : more) {
      keys = keys.append(ExprInternals.ordering(key));
    }
    Seq<SortOrder> order = keys;
    return step(order.map(SortOrder::term), rows -> new Sort(rows, order));
  }

  /**
   * Keeps at most {@code count} rows: the first ones if the frame is sorted, and arbitrary ones
   * otherwise.
   *
   * @throws PipelineException if {@code count} is negative
   */
  public AnnotatedDataFrame<D, J> limit(int count) {
    if (count < 0) {
      throw new PipelineException("A limit is zero or more, not " + count + ".");
    }
    return with(new Limit(frame.plan(), count));
  }

  /**
   * Removes duplicate rows. All columns are compared, including the joined and the derived ones.
   */
  public AnnotatedDataFrame<D, J> distinct() {
    return with(
        AggregationBuilder.of(
                frame.plan(), frame.plan().columns().map(Assignment::identity), Vector.empty())
            .plan());
  }

  /**
   * Returns the rows of both frames, with duplicates, as SQL's {@code UNION ALL} does. A derived
   * column is kept only if both frames have it.
   */
  public AnnotatedDataFrame<D, J> union(AnnotatedDataFrame<D, J> other) {
    return new AnnotatedDataFrame<>(
        frame
            .with(Union.of(frame.plan(), other.frame.plan()))
            .with(frame.meanings().union(other.frame.meanings())));
  }

  /**
   * Returns the distinct rows that both frames have. All columns are compared, and nulls are equal.
   *
   * @throws PipelineException if only one of the frames has a derived column
   */
  public AnnotatedDataFrame<D, J> intersect(AnnotatedDataFrame<D, J> other) {
    return with(SetOperations.intersect(frame.plan(), other.frame.plan()));
  }

  /**
   * Returns the distinct rows of this frame that the other lacks. All columns are compared, and
   * nulls are equal.
   *
   * @throws PipelineException if only one of the frames has a derived column
   */
  public AnnotatedDataFrame<D, J> except(AnnotatedDataFrame<D, J> other) {
    return with(SetOperations.except(frame.plan(), other.frame.plan()));
  }

  /**
   * Keeps one row for each value of the root's {@code @Key}: the row with the greatest value of
   * {@code order}. Identical rows count as one. If different rows tie for the greatest value, a
   * later action fails.
   *
   * @throws PipelineException if the root has no {@code @Key}, or if the frame has only the rows of
   *     a micro-batch and {@link #perBatch} was not called
   */
  public AnnotatedDataFrame<D, J> latestBy(OrderedExpr<D, J, ?> order) {
    return latest(Vector.of(ExprInternals.ordering(order)));
  }

  /**
   * Keeps one row for each value of the root's {@code @Key}: the row that comes last when they are
   * sorted by the given keys. Identical rows count as one. If different rows tie for the last
   * place, a later action fails.
   *
   * @throws PipelineException if the root has no {@code @Key}, or if the frame has only the rows of
   *     a micro-batch and {@link #perBatch} was not called
   */
  @SafeVarargs
  @SuppressWarnings("varargs") // Vector.of only copies the arguments.
  public final AnnotatedDataFrame<D, J> latestBy(SortKey<D, J> first, SortKey<D, J>... more) {
    return latest(Vector.of(more).prepend(first).map(ExprInternals::ordering));
  }

  private AnnotatedDataFrame<D, J> latest(Seq<SortOrder> order) {
    MicroBatchChecks.requireEarlierRows(frame.plan());
    Seq<ColumnRef> key = frame.key("latestBy(...)");
    Seq<Term> read = order.map(SortOrder::term);
    return new AnnotatedDataFrame<>(
        frame
            .step(read, rows -> new LatestPerKey(rows, key, order))
            .with(frame.meanings().latest(read, key)));
  }

  /** Returns the same rows without the joined and the derived columns. */
  public AnnotatedDataFrame<D, Nil> root() {
    return new AnnotatedDataFrame<>(frame.with(frame.root()));
  }

  /**
   * Returns this frame with its root renamed to a role, so that one dataset can be joined twice.
   * Prefer the role's companion, as in {@code Origin_.of(airports)}, which the compiler checks.
   *
   * @throws PipelineException if the tag is not a role of the root, or the frame has already joined
   *     that role
   */
  public <R> AnnotatedDataFrame<R, J> as(Tag<R> role) {
    return new AnnotatedDataFrame<>(frame.inRole(role));
  }

  /** Spreads the rows evenly over the given number of partitions. */
  public AnnotatedDataFrame<D, J> repartition(int partitions) {
    return with(new Repartition(frame.plan(), partitions, Option.none()));
  }

  /**
   * Spreads the rows over the given number of partitions, with equal keys in the same partition.
   */
  public AnnotatedDataFrame<D, J> repartition(int partitions, Operand<D, J, ?> key) {
    return step(
        Vector.of(ExprInternals.term(key)),
        rows -> new Repartition(rows, partitions, Option.of(ExprInternals.term(key))));
  }

  /**
   * Returns a frame that keeps its rows, with all columns, on the executors when it is first used.
   * Only that frame and those made from it read the cache, and later changes to the sources do not
   * affect it. The rows are never recomputed, so the next action fails if an executor that holds
   * some is lost.
   */
  public AnnotatedDataFrame<D, J> cache() {
    return new AnnotatedDataFrame<>(frame.cached(HashSet.empty()));
  }

  /**
   * Caches this dimension as {@link #cache} does, and runs a job now to check that its key is
   * unique. Pipelines that share the returned frame then skip that check.
   *
   * @throws DuplicateKeyException if several rows have the same key. Nothing stays cached
   * @throws PipelineException if the root has no {@code @Key}
   */
  public AnnotatedDataFrame<D, J> cacheChecked() {
    return new AnnotatedDataFrame<>(frame.cachedWithCheckedKey());
  }

  /**
   * Frees the cached rows. Later actions on this frame read its sources and check its key again.
   *
   * @throws PipelineException if this is not the frame that {@link #cache} or {@link #cacheChecked}
   *     returned
   */
  public void uncache() {
    frame.uncache();
  }

  /** Hints that Spark should broadcast this frame to all executors when it is joined. */
  public AnnotatedDataFrame<D, J> broadcast() {
    return with(new BroadcastHint(frame.plan()));
  }

  /**
   * Gives the planner an estimate of the row count, for a source that has none. It changes no
   * result.
   */
  public AnnotatedDataFrame<D, J> estimatedRows(long rows) {
    return with(new RowCountHint(frame.plan(), rows));
  }

  /**
   * Allows aggregates, windows, {@code latestBy} and {@link History#changes} to work on this
   * micro-batch alone. They are refused otherwise, since their results would look like those of the
   * whole stream.
   */
  public AnnotatedDataFrame<D, J> perBatch() {
    return with(MicroBatchChecks.markPerBatch(frame.plan()));
  }

  /**
   * Turns off the checks of keys and nulls in all steps so far. Bad data can then repeat or drop
   * rows without an error.
   */
  public AnnotatedDataFrame<D, J> trusted() {
    return with(JoinPlans.trusted(frame.plan()));
  }

  /**
   * Returns a view of the root's rows as Java records, to run lambdas on them or iterate over them.
   */
  public Records<D, J> records() {
    return new Records<>(frame);
  }

  /**
   * Runs the pipeline, and brings the root's records to the driver.
   *
   * @throws DataException if a check of the data fails
   * @throws StorageException if a source cannot be read, or the version that was read is gone
   */
  public List<D> collect() {
    return records().toList();
  }

  /**
   * Runs the pipeline, and returns the number of rows. Only the checks that could change the count
   * run.
   *
   * @throws DataException if a check of the data fails
   * @throws StorageException if a source cannot be read, or the version that was read is gone
   */
  public long count() {
    return frame.run((action, plan) -> action.named(plan, Vector.empty()).count());
  }

  /**
   * Hands the root's columns to a sink of your own. Joined and derived columns are not stored.
   *
   * @throws PipelineException if a value from a {@code @Sensitive} column would be stored in one
   *     that is not sensitive
   * @throws DataException if a check of the data fails while the sink runs the pipeline
   */
  public void writeTo(DataSink<D> sink) {
    SensitiveColumns.requireDeclared(frame.plan(), tag());
    var unused =
        ExceptionTranslation.run(
            spark(),
            frame.plan(),
            () -> {
              sink.write(root());
              return sink;
            });
  }

  /**
   * Runs the pipeline, stores the root's columns in a built-in sink, and returns what was written.
   * Joined and derived columns are not stored. If the write fails, {@link
   * StarframeException#writeOutcome} tells what is left in the target.
   *
   * @throws DataException if a check of the data fails, or the target cannot store a value
   *     unchanged
   * @throws SchemaException if the target's columns do not fit the record
   * @throws StorageException if the storage fails, the target exists and the sink has no mode, or
   *     another writer came first
   * @throws PipelineException if a value from a {@code @Sensitive} column would be stored in one
   *     that is not sensitive
   */
  public WriteResult writeTo(ReportingSink<D> sink) {
    return ExceptionTranslation.run(spark(), frame.plan(), () -> sink.store(root()));
  }

  /**
   * Returns a frame with the count, mean, standard deviation, minimum and maximum of each numeric
   * column of the root.
   *
   * @throws PipelineException if the frame is a micro-batch without {@link #perBatch}
   */
  public AnnotatedDataFrame<ColumnSummary, Nil> describe() {
    return FrameStatistics.describe(frame);
  }

  /**
   * Runs the pipeline, counts the rows for each pair of values, and brings the counts to the
   * driver.
   *
   * @throws PipelineException if there are more than 100,000 pairs, or the frame is a micro-batch
   *     without {@link #perBatch}
   * @throws DataException if a check of the data fails
   */
  public <R, C> Crosstab<R, C> crosstab(Expr<D, J, R> rows, Expr<D, J, C> columns) {
    return FrameStatistics.crosstab(frame, rows, columns);
  }

  /**
   * Runs the pipeline, and prints the first 20 rows with all columns. Sensitive values are hidden.
   *
   * @throws DataException if a check of the data fails
   */
  public void show() {
    System.out.print(toTable(20));
  }

  /**
   * Runs the pipeline, and returns the first rows with all columns as a text table. Sensitive
   * values are hidden.
   *
   * @throws DataException if a check of the data fails
   */
  public String toTable(int rows) {
    return frame.table(rows);
  }

  /**
   * Describes in plain words which steps the optimizer drops or moves, and which checks run. For
   * Spark's own plan, call {@code toDF().explain()}.
   */
  public String explain() {
    return frame.explanation();
  }

  /**
   * Counts the null keys, unmatched rows and duplicate keys of each join that led to this frame,
   * and fails at none of them. It runs a few jobs for each join.
   */
  public Audit audit() {
    return frame.run(ReportInternals::audit);
  }

  /**
   * Returns the datasets, joins and column lineage of this frame, to draw or export. It runs no
   * job.
   */
  public Star star() {
    return ReportInternals.star(tag(), frame.plan());
  }

  /**
   * Returns a plain Spark dataset with all columns. A joined column is named like {@code
   * device_model__calibration}. The checks run in the dataset's actions, where Spark wraps what
   * they throw. Use {@link Faults} to unwrap it.
   */
  public Dataset<Row> toDF() {
    ExceptionTranslation.requireStrictSession(spark(), frame.plan());
    return frame.dataset(LookupManager.disabled(spark()));
  }

  /**
   * Returns the root's rows as a Spark dataset of Java beans, whose properties are matched to the
   * columns by name.
   *
   * @throws SchemaException if a property has no column or cannot hold its values. It lists all
   *     such properties
   */
  public <B> Dataset<B> toDataset(Class<B> bean) {
    return BeanConversion.of(tag(), root().toDF(), bean);
  }

  private AnnotatedDataFrame<D, J> step(Seq<Term> read, UnaryOperator<Plan> step) {
    return new AnnotatedDataFrame<>(frame.step(read, step));
  }

  private AnnotatedDataFrame<D, J> with(Plan plan) {
    return new AnnotatedDataFrame<>(frame.with(plan));
  }

  @Override
  public String toString() {
    return tag() + frame.names().mkString("(", ", ", ")");
  }
}
