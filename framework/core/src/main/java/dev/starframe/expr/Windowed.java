package dev.starframe.expr;

import dev.starframe.internal.plan.Reduction;
import dev.starframe.internal.plan.RowWindow;
import dev.starframe.internal.plan.Summary;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import java.util.function.Function;

/**
 * A window function. It depends on other rows, so it becomes an expression {@code O} only through
 * {@code withColumn}.
 */
public final class Windowed<D, J extends Lineage, T, O extends Operand<D, J, T>> {
  private final RowWindow window;
  private final Summary summary;
  private final Function<Term, O> column;

  Windowed(RowWindow window, Summary summary, Function<Term, O> column) {
    this.window = window;
    this.summary = summary;
    this.column = column;
  }

  /** Where a join repeats the operand's rows, counts them once for each joined row. */
  public Windowed<D, J, T, O> perRow() {
    return new Windowed<>(
        window, summary.withEach(part -> part.counted(Reduction.Counting.PER_ROW)), column);
  }

  /**
   * Internal.
   *
   * @hidden
   */
  public RowWindow window() {
    return window;
  }

  /**
   * Internal.
   *
   * @hidden
   */
  public Summary summary() {
    return summary;
  }

  /**
   * Internal.
   *
   * @hidden
   */
  public O column(Ref held) {
    return column.apply(held);
  }
}
