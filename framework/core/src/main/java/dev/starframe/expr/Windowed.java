package dev.starframe.expr;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.internal.plan.Grain;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Repetition;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Consumer;

/**
 * A window function. It depends on other rows, so it becomes an expression {@code O} only through
 * {@code withColumn}.
 */
public final class Windowed<D, J extends Lineage, T, O extends Operand<D, J, T>> {
  private final O value;
  private final Seq<Term> summands;
  private final Seq<Term> partition;

  Windowed(O value) {
    this(value, Vector.empty(), Vector.empty());
  }

  Windowed(O value, Seq<Term> summands, Seq<Term> partition) {
    this.partition = partition;
    this.value = value;
    this.summands = summands;
  }

  /** Where a join repeats the operand's rows, counts them once for each joined row. */
  public Windowed<D, J, T, O> perRow() {
    return new Windowed<>(value);
  }

  /**
   * Internal.
   *
   * @hidden
   */
  public O valueOn(Plan plan, Consumer<Term> requireOwn) {
    requireOwn.accept(value.term());
    for (Repetition repetition :
        Grain.of(plan).repetition(summands, partition).filter(Repetition::needsChoiceToAdd)) {
      throw new DoubleCountingException(
          "The running sum of %s reads only %s. To count each once, take the sum before the join. To count each joined row, say .perRow()."
              .formatted(summands.head(), repetition));
    }
    return value;
  }
}
