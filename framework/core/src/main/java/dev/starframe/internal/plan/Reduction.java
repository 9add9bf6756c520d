package dev.starframe.internal.plan;

import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * An aggregate as the user wrote it.
 *
 * @param computation gets the operands, or stand-ins that are null in the rows that must not count
 */
public record Reduction(
    String name, Seq<Term> operands, Counting counting, Function<Seq<Term>, Computed> computation) {
  static final String SUM = "sum";

  /** What a value that a join repeats counts as. */
  public enum Counting {
    UNSAID,
    PER_ROW,
    PER_KEY
  }

  /** What Spark aggregates, and the result as a term over those measures. */
  public record Computed(Seq<Measure> measures, Term result) {
    public static Computed of(Measure measure) {
      return new Computed(Vector.of(measure), measure.column());
    }
  }

  boolean isSum() {
    return name.equals(SUM);
  }

  public Reduction counted(Counting other) {
    return new Reduction(name, operands, other, computation);
  }

  public Reduction then(UnaryOperator<Term> finish) {
    return new Reduction(
        name,
        operands,
        counting,
        computation.andThen(
            computed -> new Computed(computed.measures(), finish.apply(computed.result()))));
  }

  @Override
  public String toString() {
    return operands.mkString(name + "(", ", ", ")");
  }
}
