package dev.starframe;

import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.ListExpr;
import dev.starframe.expr.TextExpr;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.meaning.ColumnMeanings;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.report.RuleCounts;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.functions;

/**
 * The result of {@link AnnotatedDataFrame#check}. Each row of the checked frame is either among
 * those that passed or among those that were set aside.
 *
 * <pre>{@code
 * var checked = orders.check(QualityRule.of("quantity", order.quantity.greaterThan(0)).settingAside());
 * System.out.println(checked.counts());
 * Run.of(checked.passed(), goodOrders).and(checked.quarantine(), quarantine).publish();
 * }</pre>
 *
 * @param <D> the record of the root dataset
 * @param <J> the datasets that are joined to the root
 */
public final class CheckedRows<D, J extends Lineage> {
  private static final Map<String, String> EXACT_TIMES =
      Map.of(
          "timestampFormat",
          "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
          "timestampNTZFormat",
          "yyyy-MM-dd'T'HH:mm:ss.SSSSSS",
          "timeZone",
          "UTC");

  private final AnnotatedDataFrame<D, J> passed;
  private final Derived<D, J, List<String>, ListExpr<D, J, String, TextExpr<D, J>>> setAside;
  private final RuleCounts counts;
  private final Option<AnnotatedDataFrame<Quarantined, Nil>> unreadable;

  CheckedRows(
      AnnotatedDataFrame<D, J> passed,
      Derived<D, J, List<String>, ListExpr<D, J, String, TextExpr<D, J>>> setAside,
      RuleCounts counts,
      Option<AnnotatedDataFrame<Quarantined, Nil>> unreadable) {
    this.passed = passed;
    this.setAside = setAside;
    this.counts = counts;
    this.unreadable = unreadable;
  }

  /** Returns the rows that break no rule, or only rules that count. */
  public AnnotatedDataFrame<D, J> passed() {
    return passed;
  }

  /**
   * Returns the rows that were set aside, with all their columns and {@link #brokenRules}. They are
   * kept on the executors. Unreadable rows are only in the {@link #quarantine}.
   */
  public AnnotatedDataFrame<D, J> setAside() {
    return setAside.frame();
  }

  /**
   * Returns the column of {@link #setAside} that lists every rule that the row breaks, in the order
   * of the rules.
   */
  public ListExpr<D, J, String, TextExpr<D, J>> brokenRules() {
    return setAside.column();
  }

  /** Returns how many rows passed, were set aside, and break each rule. It runs no job. */
  public RuleCounts counts() {
    return counts;
  }

  /**
   * Returns the rows that were set aside and those that were unreadable, in a form that one table
   * can hold for all datasets.
   */
  public AnnotatedDataFrame<Quarantined, Nil> quarantine() {
    FrameState<D> rows = setAside().frame;
    Seq<ColumnRef> shown =
        rows.rootColumns().reject(SensitiveColumns.inResult(rows.plan())::isSensitive);
    Term json =
        shown.isEmpty()
            ? text("{}")
            : new FunctionCall(
                "toJson",
                ColumnType.TEXT,
                Seq.narrow(shown),
                FunctionCall.Nature.INFALLIBLE,
                values ->
                    functions.to_json(
                        functions.struct(
                            SparkUtil.array(
                                values.zipWith(shown, (value, column) -> value.as(column.name())))),
                        EXACT_TIMES));
    return unreadable
        .toVector()
        .foldLeft(
            quarantined(
                rows, ExprInternals.term(brokenRules()), json, new Literal(null, ColumnType.TEXT)),
            AnnotatedDataFrame::union);
  }

  /** Adds rows that did not fit the record, given the columns with their text and their problem. */
  CheckedRows<D, J> withUnreadable(AnnotatedDataFrame<?, ?> rejects, Term text, Term problem) {
    boolean isSensitive = passed.tag().fields().stream().anyMatch(Field::isSensitive);
    AnnotatedDataFrame<Quarantined, Nil> rows =
        quarantined(
                rejects.frame,
                new Literal(List.of(Quarantined.UNREADABLE), ColumnType.listOf(ColumnType.TEXT)),
                isSensitive ? text(DataFault.HIDDEN) : text,
                problem)
            .cache();
    long count = rows.count();
    var broken = new LinkedHashMap<>(counts.broken());
    broken.merge(Quarantined.UNREADABLE, count, Long::sum);
    return new CheckedRows<>(
        passed,
        setAside,
        new RuleCounts(counts.passed(), counts.setAside() + count, broken),
        Option.of(rows));
  }

  private AnnotatedDataFrame<Quarantined, Nil> quarantined(
      FrameState<?> rows, Term rules, Term row, Term problem) {
    Tag<Quarantined> tag = Quarantined.tag();
    return new AnnotatedDataFrame<>(
        rows.into(
            tag,
            new Select(
                rows.plan(),
                ColumnRef.allOf(tag)
                    .zipWith(
                        Vector.of(text(passed.tag().name()), rules, row, problem),
                        Assignment::new)),
            ColumnMeanings.of(tag)));
  }

  private static Term text(String value) {
    return new Literal(value, ColumnType.TEXT);
  }
}
