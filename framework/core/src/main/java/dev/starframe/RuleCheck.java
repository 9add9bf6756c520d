package dev.starframe;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.QualityRule.Action;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.ListExpr;
import dev.starframe.expr.TextExpr;
import dev.starframe.fault.BrokenRuleException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.analysis.BatchVersions;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.plan.AddColumns;
import dev.starframe.internal.plan.Cached;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.source.RowCache;
import dev.starframe.internal.spark.MaterializedRows;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.ActionContext;
import dev.starframe.internal.util.Names;
import dev.starframe.lineage.Lineage;
import dev.starframe.report.RuleCounts;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Checks a frame against quality rules, in one job that counts all rows and keeps those that are
 * set aside. The rows that pass are not kept. They are filtered from the same version of the
 * sources when they are used.
 */
final class RuleCheck<D> {
  /** A rule, and the column that is true in the rows that break it. */
  private record Flag(QualityRule<?, ?> rule, ColumnRef column) {}

  /** What the job found. The cache holds the rows that break a rule other than a counting one. */
  private record Findings(
      long read, long kept, Seq<Long> broken, RowCache cache, boolean isInBatch) {}

  private static final int MAX_VALUE_LENGTH = 80;

  private final FrameState<D> input;
  private final Seq<Flag> flags;

  /** The input with the columns of the flags. */
  private final FrameState<D> flagged;

  RuleCheck(FrameState<D> input, Seq<QualityRule<D, ?>> rules) {
    Option<String> repeated =
        rules
            .map(rule -> rule.name)
            .groupBy(name -> name)
            .values()
            .find(same -> same.size() > 1)
            .map(Seq::head);
    if (repeated.isDefined()) {
      throw new PipelineException(
          "Two rules are named '%s'. Give each a name of its own.".formatted(repeated.get()));
    }
    FrameState<D> rows = input;
    Seq<Term> conditions = Vector.empty();
    for (QualityRule<D, ?> rule : rules) {
      QualityRule.Test<D> test = rule.test.apply(rows);
      rows = test.rows();
      conditions = conditions.append(Predicates.not(test.holds()));
    }
    this.input = input;
    this.flags =
        rules.zipWith(
            conditions, (rule, isBroken) -> new Flag(rule, ColumnRef.forTerm("broken", isBroken)));
    Seq<Assignment> outputs =
        input
            .plan()
            .columns()
            .map(Assignment::identity)
            .appendAll(
                flags.zipWith(
                    conditions, (flag, isBroken) -> new Assignment(flag.column(), isBroken)));
    this.flagged = input.with(new Select(rows.plan(), outputs)).repeatable();
  }

  <J extends Lineage> CheckedRows<D, J> run() {
    Findings found = flagged.run(this::find);
    for (int i = 0; i < flags.size(); i++) {
      Flag flag = flags.get(i);
      if (BigDecimal.valueOf(flag.rule().limit)
              .multiply(BigDecimal.valueOf(found.read()))
              .compareTo(BigDecimal.valueOf(found.broken().get(i)))
          < 0) {
        BrokenRuleException failure = tooManyRows(flag, found.broken().get(i), found);
        found.cache().free();
        throw failure;
      }
    }
    var broken = new LinkedHashMap<String, Long>();
    flags.forEachWithIndex((flag, i) -> broken.put(flag.rule().name, found.broken().get(i)));
    Plan all =
        found.isInBatch()
            ? flagged.plan()
            : BatchVersions.refusingLaterBatches(flagged.plan(), "checked against its rules");
    Plan passed = excluding().isEmpty() ? all : Filter.of(all, Predicates.not(isExcluded()));
    Term names =
        new FunctionCall(
                "brokenRules",
                ColumnType.listOf(ColumnType.TEXT),
                Seq.narrow(flags.map(Flag::column)),
                FunctionCall.Nature.INFALLIBLE,
                values ->
                    functions.array_compact(
                        functions.array(
                            SparkUtil.array(
                                values
                                    .zipWith(
                                        flags, (isBroken, flag) -> when(isBroken, flag.rule().name))
                                    .append(lit(null).cast(DataTypes.StringType))))))
            .revealing(0);
    ColumnRef brokenRules = ColumnRef.forTerm("broken_rules", names);
    return new CheckedRows<>(
        new AnnotatedDataFrame<>(input.adding(Vector.empty(), passed)),
        new Derived<>(
            new AnnotatedDataFrame<>(
                input.adding(
                    Vector.of(brokenRules), AddColumns.of(keptRows(found), brokenRules, names))),
            ExprInternals.<ListExpr<D, J, String, TextExpr<D, J>>>exprOf(brokenRules)),
        new RuleCounts(found.read() - found.kept(), found.kept(), broken),
        Option.none());
  }

  private Seq<Flag> excluding() {
    return flags.filter(flag -> flag.rule().action != Action.COUNT);
  }

  private Term isExcluded() {
    return excluding()
        .<Term>map(Flag::column)
        .foldLeft(
            new Literal(false, ColumnType.BOOLEAN),
            (Term any, Term flag) -> Predicates.or(any, flag));
  }

  private Plan keptRows(Findings found) {
    return Cached.of(Filter.of(flagged.plan(), isExcluded()), found.cache());
  }

  private Column columnOf(ColumnRef column) {
    return col(WireFormat.name(flagged.plan().columns().indexOf(column)));
  }

  /**
   * A row that breaks no rule becomes null before it is counted, so that Spark does not copy its
   * columns.
   */
  private Findings find(ActionContext action, Plan plan) {
    SparkRuntime runtime = SparkRuntime.of(input.spark());
    Function<Seq<Flag>, Column> breaksAny =
        some -> SparkUtil.any(some.map(flag -> columnOf(flag.column())));
    SparkRuntime.Observed all =
        runtime.observed(
            action
                .withPositionalNames(plan)
                .select(when(breaksAny.apply(flags), functions.struct(col("*"))).as("row")),
            Vector.of(functions.count(lit(1))));
    SparkRuntime.Observed broken =
        runtime.observed(
            all.rows().where(opaque(col("row").isNotNull())).select("row.*"),
            flags
                .map(flag -> columnOf(flag.column()))
                .prepend(breaksAny.apply(excluding()))
                .map(functions::count_if));
    MaterializedRows kept =
        MaterializedRows.of(broken.rows().where(opaque(breaksAny.apply(excluding()))));
    RowCache cache =
        action
            .batch()
            .map(batch -> batch.freeOnClose(RowCache.forConsistency()))
            .getOrElse(RowCache::forUser);
    var unused = cache.getOrCompute(() -> kept);
    Seq<Long> counts = broken.counts();
    return new Findings(
        all.counts().head(), counts.head(), counts.tail(), cache, action.batch().isDefined());
  }

  /**
   * If Spark could tell that the condition is always false, it would skip the job and its counts.
   */
  private static Column opaque(Column condition) {
    return condition.equalTo(functions.spark_partition_id().geq(0));
  }

  private BrokenRuleException tooManyRows(Flag flag, long broken, Findings found) {
    QualityRule<?, ?> rule = flag.rule();
    SensitiveColumns sensitive = SensitiveColumns.inResult(input.plan());
    Seq<ColumnRef> key =
        rule.action == Action.STOP && !input.declaredKey().exists(sensitive::isSensitive)
            ? input.declaredKey()
            : Vector.empty();
    Seq<String> example = key.isEmpty() ? Vector.empty() : keyOfFirst(flag, key, found);
    String message =
        "%s of %s rows of %s break the rule '%s'"
                .formatted(broken, found.read(), input.tag(), rule.name)
            + (rule.action == Action.STOP
                ? (key.isEmpty()
                        ? ""
                        : key.zipWith(
                                example,
                                (part, value) ->
                                    "%s = '%s'"
                                        .formatted(
                                            part.name(), Names.shortened(value, MAX_VALUE_LENGTH)))
                            .mkString(", such as that with ", ", ", ""))
                    + ". Repair them, or say settingAside() on the rule."
                : ", which is more than its limit of %s%%. Repair them, or raise the limit."
                    .formatted(
                        BigDecimal.valueOf(rule.limit)
                            .movePointRight(2)
                            .stripTrailingZeros()
                            .toPlainString()));
    return new BrokenRuleException(
        message,
        input.tag().name(),
        key.map(ColumnRef::name).asJava(),
        example.asJava(),
        rule.name,
        broken,
        found.read());
  }

  private Seq<String> keyOfFirst(Flag flag, Seq<ColumnRef> key, Findings found) {
    Row first =
        found
            .cache()
            .rows()
            .get()
            .where(columnOf(flag.column()))
            .select(SparkUtil.array(key.map(part -> columnOf(part).cast(DataTypes.StringType))))
            .head();
    return key.zipWithIndex((part, i) -> String.valueOf(first.get(i)));
  }
}
