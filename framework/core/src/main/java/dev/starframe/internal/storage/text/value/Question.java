package dev.starframe.internal.storage.text.value;

import io.vavr.control.Option;

/**
 * What a file may write in two ways. Dates with dots are a matter of their own, since they nearly
 * always have the day first.
 */
public enum Question {
  MARK(Sign.POINT, Sign.COMMA, Sign.EITHER_MARK),
  ORDER(Sign.DAY_FIRST, Sign.MONTH_FIRST, Sign.EITHER_ORDER),
  DOTTED_ORDER(Sign.DOTTED_DAY_FIRST, Sign.DOTTED_MONTH_FIRST, Sign.DOTTED_EITHER_ORDER);

  private final Sign first;
  private final Sign second;
  private final Sign unclear;

  Question(Sign first, Sign second, Sign unclear) {
    this.first = first;
    this.second = second;
    this.unclear = unclear;
  }

  /** The decimal point, or the day first. */
  public Sign first() {
    return first;
  }

  public Sign second() {
    return second;
  }

  public Sign unclear() {
    return unclear;
  }

  public boolean isAnsweredBy(Sign sign) {
    return sign == first || sign == second;
  }

  /** Completes "has ...". */
  public String describe(Sign way) {
    if (this == MARK) {
      return way == first ? "a decimal point" : "a decimal comma";
    }
    return way == first ? "the day first" : "the month first";
  }

  String advice() {
    return this == MARK ? "Say decimalPoint() or decimalComma()" : "Say dayFirst() or monthFirst()";
  }

  Misfit ambiguity(String evidence) {
    return Misfit.ambiguous(
        (this == MARK
                ? "may have a decimal mark or a thousands separator"
                : "may have the day or the month first")
            + evidence
            + ". "
            + advice());
  }

  /** The way that the user has named. */
  public Option<Sign> given(ReadOptions options) {
    return options
        .get(this == MARK ? ReadOptions.DECIMAL_POINT : ReadOptions.DAY_FIRST)
        .map(isFirst -> isFirst ? first : second);
  }
}
