package dev.starframe.internal.lookup;

import dev.starframe.internal.plan.Derive;
import dev.starframe.internal.plan.Grouping;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Latest;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * What a join needs of its right side.
 *
 * @param test the rows that fail it need only their key
 */
public record Request(
    Plan rows, Seq<Term> keys, Option<Term> test, Seq<Ref> values, Set<Trait> traits) {
  /** Each value costs a call for each fact, so Spark's own join is faster with more. */
  private static final int MOST_VALUES = 8;

  private static final int BYTES_FOR_A_CODED_KEY = 12;
  private static final int BYTES_FOR_A_TUPLE = 32;

  /** How a join differs from the usual one. */
  public enum Trait {
    NULLS_MATCH,
    ALLOWS_DUPLICATES,
    /** A missing key stands for a row of nulls. */
    KEEPS_UNMATCHED
  }

  /** Whether a table can hold the values, and be probed with these keys. */
  public boolean suits(Seq<Term> probed) {
    return values.size() <= MOST_VALUES
        && keys.size() <= Tuples.WIDEST
        && keys.appendAll(values).forAll(term -> Packing.of(term.type()).isDefined())
        && probed
            .map(key -> Packing.of(key.type()))
            .equals(keys.map(key -> Packing.of(key.type())));
  }

  /**
   * Whether the sources' sizes leave hope that so many bytes are enough. A failed try costs little
   * on a plain scan, since it ends early, but much after a shuffle.
   */
  boolean mayFit(double bytes) {
    boolean isPlain =
        rows.steps()
            .forAll(
                step ->
                    !(step instanceof Grouping
                        || step instanceof Latest
                        || step instanceof JoinStep));
    boolean mayBeFew = test.isDefined() || rows.isNarrowed(Vector.empty());
    double each =
        !layout().hasWholeKey()
            ? BYTES_FOR_A_TUPLE
            : values.isEmpty() || (isPlain && mayBeFew) ? 0.25 : BYTES_FOR_A_CODED_KEY;
    return rows.size().forAll(size -> size.rows() * each <= bytes);
  }

  Layout layout() {
    Function<Seq<? extends Term>, List<Packing>> packings =
        terms -> terms.map(term -> Packing.of(term.type()).get()).toJavaList();
    return new Layout(
        packings.apply(keys), packings.apply(values), traits.contains(Trait.NULLS_MATCH));
  }

  /** The rows in the form of the {@link #layout}. */
  Dataset<Row> read(Lookups.Reader reader) {
    Term holds = test.getOrElse(new Literal(true, ColumnType.BOOLEAN));
    // Each step takes Spark some milliseconds to analyze, so a test gets one only if it is read
    // twice.
    boolean isShared = test.isDefined() && !values.isEmpty();
    Ref column = Ref.holding("passed", holds);
    Term passed = isShared ? column : holds;
    return reader.rows(
        isShared ? Derive.of(rows, column, holds) : rows,
        keys.map(Packing::carried)
            .append(passed)
            .appendAll(values.map(value -> Packing.carried(Logic.onlyIf(passed, value)))));
  }
}
