package dev.starframe.internal.term;

/** The functions that the planner tells apart. */
public enum Operator {
  AND("&&"),
  OR("||"),
  NOT("not"),
  EQUALS("=="),
  LESS("<"),
  AT_MOST("<="),
  GREATER(">"),
  AT_LEAST(">="),
  IN("in"),
  STARTS_WITH("startsWith"),
  IS_PRESENT("isPresent"),
  IS_ABSENT("isAbsent"),
  /** The conditions, then a value for each, then perhaps a default. */
  CHOICE("when"),
  OR_ELSE("orElse"),
  PLUS("+"),
  MINUS("-"),
  TIMES("*"),
  CAST("cast"),
  /** Any other function. It evaluates all of its operands. */
  OTHER("");

  private final String symbol;

  Operator(String symbol) {
    this.symbol = symbol;
  }

  String symbol() {
    return symbol;
  }
}
