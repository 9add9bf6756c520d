package dev.starframe.expr;

import dev.starframe.lineage.Lineage;

/**
 * The rules of the staged builders, as types. A column of an output record is a slot, and it takes
 * the kinds of value that it implements. These types show in compile errors; no program needs to
 * name them.
 */
public final class Slot {
  private Slot() {}

  /** An {@link Expr}. */
  public interface Value {}

  /** A {@link Maybe}. */
  public interface MaybeValue {}

  /** An aggregate that has a value even for no rows, such as a count. */
  public interface Total {}

  /** An aggregate that has a value if there is a row, such as a sum. */
  public interface TotalOfRows {}

  /** An aggregate that may be absent in any group, such as a standard deviation. */
  public interface MaybeTotal {}

  /** A key of {@link Subtotals}, which is absent in a subtotal. */
  public interface SubtotalKey {}

  /**
   * A condition, for an aggregate that keeps the kind {@code K} when it is restricted to some rows.
   */
  public sealed interface Condition<D, J extends Lineage, K> permits BoolExpr {}

  /** A required column of a projection into {@code X}. */
  public interface RequiredIn<X> extends Value {}

  /** An optional column of a projection into {@code X}. */
  public interface OptionalIn<X> extends Value, MaybeValue {}

  /** A required column of an aggregation into {@code X}. */
  public interface RequiredInGroup<X> extends Value, Total, TotalOfRows {}

  /** An optional column of an aggregation into {@code X}. */
  public interface OptionalInGroup<X>
      extends Value, MaybeValue, Total, TotalOfRows, MaybeTotal, SubtotalKey {}

  /** A required column of a summary into {@code X}. */
  public interface RequiredInSummary<X> extends Total {}

  /** An optional column of a summary into {@code X}. */
  public interface OptionalInSummary<X> extends Total, TotalOfRows, MaybeTotal {}
}
