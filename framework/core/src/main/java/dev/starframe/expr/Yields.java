package dev.starframe.expr;

/**
 * What a window makes of an aggregate. Each of these gives an overload of {@code of} an erasure of
 * its own, and ranks it. Never pass one.
 */
public interface Yields {
  /** A value in each row. */
  interface Value extends Yields {}

  /** A {@code BigDecimal} that may be absent. */
  interface MaybeDecimal extends Yields {}

  /** A {@code BigDecimal} in each row. */
  interface Decimal extends MaybeDecimal, Value {}

  /** A {@code Long} that may be absent. */
  interface MaybeWhole extends Yields {}

  /** A {@code Long} in each row. */
  interface Whole extends MaybeWhole, Value {}

  /** A {@code Double} that may be absent. */
  interface MaybeReal extends Yields {}

  /** A {@code Double} in each row. */
  interface Real extends MaybeReal, Value {}
}
