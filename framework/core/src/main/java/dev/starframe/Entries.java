package dev.starframe;

import dev.starframe.expr.Expr;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.NotAFrame;
import dev.starframe.lineage.Unfinished;

/** A frame with a row for each entry of a map, and the entry's two columns. */
public final class Entries<D, J extends Lineage, K, V, E extends Expr<D, J, V>>
    implements Unfinished<NotAFrame.CallFrame> {
  private final AnnotatedDataFrame<D, J> frame;
  private final Expr<D, J, K> key;
  private final E value;

  Entries(AnnotatedDataFrame<D, J> frame, Expr<D, J, K> key, E value) {
    this.frame = frame;
    this.key = key;
    this.value = value;
  }

  /** The frame that has the columns. */
  public AnnotatedDataFrame<D, J> frame() {
    return frame;
  }

  /** The entry's key. */
  public Expr<D, J, K> key() {
    return key;
  }

  /** The entry's value. */
  public E value() {
    return value;
  }
}
