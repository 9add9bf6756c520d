package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.CheckedRows;
import dev.starframe.FrameInternals;
import dev.starframe.QualityRule;
import dev.starframe.fault.BrokenRuleException;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.lineage.Nil;
import java.util.List;

/**
 * The result of {@link TextSource#readWithRejects}: the rows that fit the record, and those that do
 * not. Each row is in exactly one part. Both are lazy frames that read the same version of the
 * files.
 *
 * <pre>{@code
 * WithRejects<Country> read = Sources.csv(Country_.tag(), "countries.csv").readWithRejects(spark);
 * read.rejects().writeTo(Sinks.csv(Reject.tag(), "out/rejects"));
 * var countries = read.accepted();
 * }</pre>
 *
 * @param <D> the record of the dataset
 * @param accepted the rows that fit the record
 * @param rejects the other rows, each with its place and its problem
 */
public record WithRejects<D>(
    AnnotatedDataFrame<D, Nil> accepted, AnnotatedDataFrame<Reject, Nil> rejects) {
  /**
   * Checks the accepted rows as {@link AnnotatedDataFrame#check} does. The rejects are counted as
   * set aside, and join the others in the {@link CheckedRows#quarantine quarantine}.
   *
   * @throws BrokenRuleException if an accepted row breaks a rule that stops the run, or more break
   *     a rule than its limit allows
   */
  public CheckedRows<D, Nil> check(List<QualityRule<D, Nil>> rules) {
    return FrameInternals.withUnreadable(
        accepted.check(rules), rejects, column("text"), column("problem"));
  }

  private static ColumnRef column(String name) {
    return ColumnRef.of(Reject.tag(), SchemaMapping.field(Reject.tag(), name).get());
  }
}
