package dev.starframe;

import dev.starframe.internal.changes.ChangeInput;
import dev.starframe.internal.changes.ChangeModel;
import dev.starframe.internal.lookup.LookupManager;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Gives the library's other packages the package-private members of {@link AnnotatedDataFrame}. It
 * is not part of the API. The members are kept off the public types so that an IDE does not offer
 * them.
 *
 * <p>Each method is hidden too. Otherwise Javadoc lists it on the "Use" pages of other classes, and
 * the Javadoc of JDK 17 crashes there on a parameter that is an internal record.
 *
 * @hidden
 */
public final class FrameInternals {
  private FrameInternals() {}

  /**
   * Returns a frame that reads this source.
   *
   * @hidden
   */
  public static <D> AnnotatedDataFrame<D, Nil> scan(Tag<D> tag, SourceRelation source) {
    return new AnnotatedDataFrame<>(FrameState.of(tag, source));
  }

  /**
   * Returns the frame's logical plan.
   *
   * @hidden
   */
  public static Plan plan(AnnotatedDataFrame<?, ?> rows) {
    return rows.frame.plan();
  }

  /**
   * Returns the dataset that an action runs, whose joins may use these lookups.
   *
   * @hidden
   */
  public static Dataset<Row> toDF(AnnotatedDataFrame<?, ?> rows, LookupManager lookups) {
    return rows.frame.dataset(lookups);
  }

  /**
   * Returns the frame's plan with what these terms need, after checking that it can evaluate them.
   *
   * @hidden
   */
  public static Plan planFor(AnnotatedDataFrame<?, ?> rows, Seq<Term> terms) {
    return rows.frame.planWithScalars(terms);
  }

  /**
   * Returns how a history's versions follow from changes.
   *
   * @hidden
   */
  public static ChangeModel model(History<?, ?> history) {
    return history.model;
  }

  /**
   * Returns the input with the columns that the history ignores, and its consent to an empty
   * snapshot.
   *
   * @hidden
   */
  public static ChangeInput withOptionsOf(History<?, ?> history, ChangeInput input) {
    return history.withOptions(input);
  }

  /**
   * Adds the rows of a text file that did not fit the record, given the columns with their text and
   * their problem.
   *
   * @hidden
   */
  public static <D> CheckedRows<D, Nil> withUnreadable(
      CheckedRows<D, Nil> checked, AnnotatedDataFrame<?, ?> rejects, Term text, Term problem) {
    return checked.withUnreadable(rejects, text, problem);
  }
}
