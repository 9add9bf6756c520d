package dev.starframe;

import static java.util.Objects.requireNonNull;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.aggregate.AggregateCall;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.analysis.PlanSizeLimit;
import dev.starframe.internal.analysis.RepeatableReads;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.grain.Grain;
import dev.starframe.internal.grain.KeyChecks;
import dev.starframe.internal.grouping.AggregateExpression;
import dev.starframe.internal.grouping.ScalarSubquery;
import dev.starframe.internal.grouping.WindowDefinition;
import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.meaning.AdditivityCheck;
import dev.starframe.internal.meaning.ColumnMeanings;
import dev.starframe.internal.plan.AddColumns;
import dev.starframe.internal.plan.Cached;
import dev.starframe.internal.plan.CrossJoin;
import dev.starframe.internal.plan.Explode;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.RowProvenance;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.row.RowCodec;
import dev.starframe.internal.source.RowCache;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.catalog.ExportedPlans;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.term.ValueTypes;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.translate.DuplicateKeyCheck;
import dev.starframe.internal.translate.ExceptionTranslation;
import dev.starframe.internal.translate.Planner;
import dev.starframe.internal.translate.Redaction;
import dev.starframe.internal.translate.SparkFunctionValidator;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.TextTable;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * The immutable state behind an {@link AnnotatedDataFrame}. It has no type parameter for the joined
 * datasets, since only the compiler needs that.
 *
 * @param meanings what is known about the columns, such as which are ids or must not be summed
 * @param stepNames the names of the transforms applied so far, which {@code explain()} prints
 */
record FrameState<D>(
    SparkSession spark, Tag<D> tag, Plan plan, ColumnMeanings meanings, Seq<String> stepNames) {
  static <D> FrameState<D> of(Tag<D> tag, SourceRelation source) {
    return new FrameState<>(
        source.spark(), tag, Scan.of(source), ColumnMeanings.of(tag), Vector.empty());
  }

  FrameState<D> with(Plan next) {
    return into(tag, next, meanings);
  }

  FrameState<D> with(ColumnMeanings nextMeanings) {
    return new FrameState<>(spark, tag, plan, nextMeanings, stepNames);
  }

  /** Returns a frame with another root and plan, after checking that the plan is not too large. */
  <E> FrameState<E> into(Tag<E> other, Plan next, ColumnMeanings nextMeanings) {
    PlanSizeLimit.requireWithinLimits(next);
    return new FrameState<>(spark, other, next, nextMeanings, stepNames);
  }

  FrameState<D> withStepNames(Seq<String> more) {
    return new FrameState<>(spark, tag, plan, meanings, stepNames.appendAll(more));
  }

  Seq<ColumnRef> rootColumns() {
    return ColumnRef.allOf(tag);
  }

  /** Returns the plan with only the root's columns. Its joins are still checked. */
  Plan root() {
    return plan.columns().equals(rootColumns())
        ? plan
        : new Select(JoinPlans.asserted(plan), rootColumns().map(Assignment::identity));
  }

  Seq<ColumnRef> declaredKey() {
    return ColumnRef.keyOf(tag);
  }

  /** Returns the root's key, or fails with a message that names the operation which needs one. */
  Seq<ColumnRef> key(String purpose) {
    Seq<ColumnRef> key = declaredKey();
    if (key.isEmpty()) {
      throw new PipelineException(
          "%s needs a key, and %s declares none. Mark it with @Key.".formatted(purpose, tag));
    }
    return key;
  }

  /**
   * Returns the term after checking that this frame can evaluate it. The compiler cannot ensure
   * that, because two frames of the same type may have different derived columns.
   */
  Term validate(Term term) {
    var missing = term.refs().removeAll(plan.columns()).reject(ScalarSubquery::isPlaceholder);
    if (!missing.isEmpty()) {
      throw new PipelineException(
          "This frame of %s has no column %s. Use the frame that withColumn(...) returned, or one made from it. If two roles brought it in, derive it for each role."
              .formatted(tag, missing.head()));
    }
    SparkFunctionValidator.requireRowWise(spark, term);
    meanings.validate(term);
    return term;
  }

  /** Validates the terms, and returns the plan with a column for each scalar subquery in them. */
  Plan planWithScalars(Seq<Term> terms) {
    return ScalarSubquery.joined(plan, terms.map(this::validate));
  }

  /**
   * Validates the terms and aggregates, and returns the plan with a column for each scalar subquery
   * in them.
   */
  Plan planWithScalars(Seq<Term> terms, Seq<AggregateExpression> aggregates) {
    if (!aggregates.isEmpty()) {
      MicroBatchChecks.requireCompleteInput(plan, aggregates.head().value());
    }
    for (AggregateExpression aggregate : aggregates) {
      aggregate
          .calls()
          .values()
          .flatMap(AggregateCall::userFunction)
          .forEach(call -> SparkFunctionValidator.requireAggregate(spark, call));
    }
    return planWithScalars(terms.appendAll(aggregates.flatMap(AggregateExpression::terms)));
  }

  /** Applies a step that reads the given terms. The result has the same columns as this frame. */
  FrameState<D> step(Seq<Term> terms, UnaryOperator<Plan> step) {
    return adding(Vector.empty(), step.apply(planWithScalars(terms)));
  }

  /**
   * Returns a frame of the next plan with this frame's columns and the added ones. Temporary
   * columns, such as those of scalar subqueries, are dropped.
   */
  FrameState<D> adding(Seq<ColumnRef> added, Plan next) {
    Seq<ColumnRef> columns = plan.columns().appendAll(added);
    return with(
        next.columns().size() == columns.size()
            ? next
            : new Select(next, columns.map(Assignment::identity)));
  }

  /** Creates a derived column, and fails if the frame already has one of a similar name. */
  ColumnRef column(String name, ColumnType<?> type, Term from) {
    if (names().map(Names::normalized).contains(Names.normalized(name))) {
      throw new PipelineException(
          "This frame of %s already has a column named like %s. Choose another name."
              .formatted(tag, name));
    }
    return new ColumnRef(ColumnOrigin.fresh(""), name, type, from.isSensitive());
  }

  /**
   * Returns the plan with one more column. Each random function in the value is called once per
   * row, and the rows are then materialized, so that every job sees the same values.
   */
  Plan deriving(ColumnRef column, Term value) {
    Seq<FunctionCall> random = SparkFunctionValidator.findRandomCalls(spark, value);
    if (random.isEmpty()) {
      return AddColumns.of(planWithScalars(Vector.of(value)), column, value);
    }
    Map<FunctionCall, ColumnRef> randomColumns = new HashMap<>();
    random.forEach(call -> randomColumns.put(call, ColumnRef.forTerm("random", call)));
    Plan rows = planWithScalars(Seq.narrow(value.refs()));
    for (FunctionCall call : random) {
      rows =
          AddColumns.of(
              rows,
              requireNonNull(randomColumns.get(call)),
              call.withOperands(
                      call.operands().map(operand -> FunctionCall.replaced(operand, randomColumns)))
                  .named(SparkFunctionValidator.KEPT_RANDOM));
    }
    return RepeatableReads.of(
        AddColumns.of(rows, column, FunctionCall.replaced(value, randomColumns)));
  }

  /**
   * Creates a column for the elements of a list, or for the keys (position 0) or values (1) of a
   * map.
   */
  ColumnRef newElementColumn(String name, Term collection, int position) {
    return column(name, collection.type().parts().get(position).type(), collection);
  }

  Plan exploded(Explode.Kind kind, Term collection, Seq<ColumnRef> added) {
    if (added.distinctBy(column -> Names.normalized(column.name())).size() < added.size()) {
      throw new PipelineException("The key and the value of " + collection + " need two names.");
    }
    return Explode.of(
        planWithScalars(Vector.of(collection)), kind, collection, added, declaredKey());
  }

  FrameState<D> windowed(ColumnRef column, WindowDefinition window, AggregateExpression aggregate) {
    Plan rows =
        planWithScalars(
            window.terms().appendAll(Option.when(aggregate.calls().isEmpty(), aggregate.value())),
            Vector.of(aggregate));
    if (!window.order().isEmpty()) {
      aggregate
          .calls()
          .values()
          .flatMap(AggregateCall::userFunction)
          .forEach(call -> SparkFunctionValidator.requireOrderable(spark, call));
    }
    return with(AdditivityCheck.ofWindow(meanings, rows, column, window, aggregate))
        .adding(Vector.of(column), window.addColumn(rows, column, aggregate));
  }

  ColumnRef scalar(AggregateExpression aggregate) {
    Plan rows = planWithScalars(Vector.empty(), Vector.of(aggregate));
    ColumnRef result = ColumnRef.forTerm("scalar", aggregate.value());
    ColumnMeanings nextMeanings =
        AdditivityCheck.ofGroups(meanings, rows, Vector.empty(), Vector.of(aggregate))
            .with(meanings, result, aggregate);
    return ScalarSubquery.column(rows, aggregate, nextMeanings.scalarProperties(result));
  }

  FrameState<D> crossedWith(FrameState<?> right) {
    Seq<ColumnRef> shared = right.plan.columns().retainAll(plan.columns());
    if (!shared.isEmpty()) {
      throw new PipelineException(
          "Both sides of this crossJoin have %s. Give one side a @Role, and take its root() if that is a derived column."
              .formatted(shared.head()));
    }
    Plan checked = KeyChecks.unlessProven(right.plan, right.declaredKey());
    boolean isScalar = Grain.of(checked).isUniqueOn(Vector.empty());
    return with(new CrossJoin(plan, checked, declaredKey(), isScalar))
        .with(meanings.merge(right.meanings))
        .withStepNames(right.stepNames);
  }

  <E> FrameState<E> inRole(Tag<E> role) {
    if (!role.base().equals(Optional.of(tag))) {
      throw new PipelineException(role + " is no role of " + tag + ".");
    }
    ColumnOrigin from = ColumnOrigin.of(tag);
    ColumnOrigin to = ColumnOrigin.of(role);
    if (plan.columns().exists(column -> column.origin().equals(to))) {
      throw new PipelineException(
          "This frame of %s has joined %s, so it cannot take that role itself. Declare another."
              .formatted(tag, role));
    }
    return into(
        role,
        new Select(
            plan,
            plan.columns()
                .map(
                    column ->
                        new Assignment(
                            column.origin().equals(from) ? column.withOrigin(to) : column,
                            column))),
        meanings.withOrigin(from, to));
  }

  /** Runs an action. The function gets the plan with the source versions that this action reads. */
  <T> T run(BiFunction<ActionContext, Plan, T> work) {
    return LookupManager.during(spark, lookups -> execute(ActionContext.on(plan, lookups), work));
  }

  /** Runs an action whose rows or dataset are returned to the user. See {@link #run}. */
  <T> T runAndExport(LookupManager lookups, BiFunction<ActionContext, Plan, T> work) {
    return execute(ActionContext.exporting(plan, lookups), work);
  }

  private <T> T execute(ActionContext action, BiFunction<ActionContext, Plan, T> work) {
    return ExceptionTranslation.run(spark, plan, () -> work.apply(action, action.versioned(plan)));
  }

  /**
   * Returns a frame whose rows plain Spark code computes from other plans, in the format of {@code
   * WireFormat}.
   */
  <E> FrameState<E> computedBy(Tag<E> output, String location, RowProvenance.Computed rows) {
    return into(
        output,
        Scan.of(SourceRelation.empty(spark, output, location).from(rows)),
        ColumnMeanings.of(output));
  }

  /** Returns a frame that gives the same rows to every job that reads it. */
  FrameState<D> repeatable() {
    return with(RepeatableReads.of(plan));
  }

  Optional<Version> version() {
    Seq<Optional<Version>> versions =
        run((action, rows) -> PlanInputs.rowSources(rows))
            .map(source -> source.read().toJavaOptional().flatMap(SourceRead::version))
            .distinct();
    return versions.size() == 1 ? versions.head() : Optional.empty();
  }

  FrameState<D> cached(Set<ColumnRef> verifiedKey) {
    return with(new Cached(plan, RowCache.forUser(), verifiedKey));
  }

  FrameState<D> cachedWithCheckedKey() {
    Seq<ColumnRef> key = key("cacheChecked()");
    FrameState<D> cached =
        cached(SparkRuntime.of(spark).neverRecomputes() ? key.toSet() : key.take(0).toSet());
    try {
      return cached.run(
          (action, rows) -> {
            DuplicateKeyCheck.verify(action, rows, key);
            return cached;
          });
    } catch (RuntimeException e) {
      cached.uncache();
      throw e;
    }
  }

  void uncache() {
    if (!(plan instanceof Cached cached && cached.cache().isUserRequested())) {
      throw new PipelineException(
          "This frame of "
              + tag
              + " is not cached. Call uncache() on the frame that cache() returned.");
    }
    cached.cache().free();
  }

  /**
   * Returns the output names of all columns. Root and derived columns keep their names, and joined
   * ones are named {@code dataset__column}. Underscores are appended to a name that is taken.
   */
  Seq<String> names() {
    ColumnOrigin root = ColumnOrigin.of(tag);
    var taken = new HashSet<String>();
    return plan.columns()
        .map(
            column -> {
              boolean plain = column.origin().equals(root) || column.origin().label().isEmpty();
              String name =
                  plain
                      ? column.name()
                      : Names.snakeCase(column.origin().label()) + "__" + column.name();
              while (!taken.add(name.toLowerCase(Locale.ROOT))) {
                name += "_";
              }
              return name;
            });
  }

  Dataset<Row> dataset(LookupManager lookups) {
    return runAndExport(
        lookups,
        (action, rows) ->
            ExportedPlans.register(action.named(rows, plan.columns(), names()), rows));
  }

  String table(int rows) {
    Seq<ColumnRef> columns = plan.columns();
    List<Row> first =
        run(
            (action, all) ->
                action
                    .wire(all, columns)
                    .limit(Math.min(rows, Integer.MAX_VALUE - 1) + 1)
                    .collectAsList());
    SensitiveColumns sensitive = SensitiveColumns.inResult(plan);
    List<List<@Nullable Object>> cells =
        first.stream()
            .limit(rows)
            .map(
                row ->
                    columns
                        .<@Nullable Object>zipWithIndex(
                            (column, i) ->
                                sensitive.isSensitive(column)
                                    ? DataFault.HIDDEN
                                    : RowCodec.value(row, i, ValueTypes.unwrapped(column)))
                        .toJavaList())
            .toList();
    return TextTable.of(names().toJavaList(), cells)
        + (first.size() > rows ? "(the first " + rows + " rows)\n" : "");
  }

  String explanation() {
    ActionContext action = ActionContext.on(plan, LookupManager.forExplain(spark));
    var unused = action.named(action.versioned(plan), plan.columns(), names());
    Seq<String> notes = action.notes();
    if (Planner.sortsInOneTask(spark, plan, rootColumns())) {
      notes = notes.append("The rows are few, so collect() sorts them in one task.");
    }
    Seq<String> lines =
        notes.isEmpty() ? Vector.of("Nothing is dropped, moved or checked.") : notes;
    Seq<String> all =
        stepNames.isEmpty()
            ? lines
            : lines.prepend("Steps: " + stepNames.mkString(", then ") + ".");
    return new Redaction(SensitiveColumns.of(plan)).redact(all.mkString("", "\n", "\n"));
  }
}
