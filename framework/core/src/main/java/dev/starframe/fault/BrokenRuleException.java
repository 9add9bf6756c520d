package dev.starframe.fault;

import java.util.List;

/**
 * Too many rows break a quality rule. {@link #columns} and {@link #values} give the key of one of
 * them, if the rule allows none and the key is not sensitive.
 */
public final class BrokenRuleException extends DataException {
  private final String rule;
  private final long brokenRows;
  private final long rowsRead;

  /** Creates the exception. */
  public BrokenRuleException(
      String message,
      String dataset,
      List<String> columns,
      List<String> values,
      String rule,
      long brokenRows,
      long rowsRead) {
    super(message, dataset, columns, values);
    this.rule = rule;
    this.brokenRows = brokenRows;
    this.rowsRead = rowsRead;
  }

  /** Returns the rule's name. */
  public String rule() {
    return rule;
  }

  /** Returns how many rows break the rule. */
  public long brokenRows() {
    return brokenRows;
  }

  /** Returns how many rows were checked. */
  public long rowsRead() {
    return rowsRead;
  }
}
