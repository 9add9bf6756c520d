package dev.starframe.expr;

/**
 * What a window or a scalar makes of an aggregate. Each of these gives an overload an erasure of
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

  /** A {@code Integer} in each row. */
  interface Int extends Value {}

  /** A {@code String} in each row. */
  interface Text extends Value {}

  /** A {@code LocalDate} in each row. */
  interface Day extends Value {}

  /** A {@code Instant} in each row. */
  interface Time extends Value {}
}
