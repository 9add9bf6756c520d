package dev.starframe.fault;

import java.util.List;

/**
 * Thrown by an action when a row breaks a declaration or cannot be computed. Its methods tell the
 * dataset, the columns and the values, so that a program need not parse the message.
 *
 * <p>In an action on the result of {@code toDF()}, Spark wraps this exception, and {@code
 * Faults.unwrapping} unwraps it.
 *
 * <pre>{@code
 * try {
 *   facts.collect();
 * } catch (DataException failure) {
 *   System.err.println(failure.dataset() + failure.columns() + " = " + failure.values());
 * }
 * }</pre>
 */
public abstract sealed class DataException extends StarframeException
    permits BadValueException,
        BrokenRuleException,
        DuplicateKeyException,
        MissingRowException,
        NullValueException {
  private final String dataset;
  private final List<String> columns;
  private final List<String> values;

  DataException(String message, String dataset, List<String> columns, List<String> values) {
    super(message, null);
    this.dataset = dataset;
    this.columns = List.copyOf(columns);
    this.values = List.copyOf(values);
  }

  /** Returns the name of the dataset that holds the faulty row. */
  public String dataset() {
    return dataset;
  }

  /** Returns the names of the faulty columns. */
  public List<String> columns() {
    return columns;
  }

  /**
   * Returns the faulty values as text. The list is empty if there are none, or if they are
   * sensitive.
   */
  public List<String> values() {
    return values;
  }
}
