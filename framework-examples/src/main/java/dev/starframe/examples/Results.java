package dev.starframe.examples;

import dev.starframe.AnnotatedDataFrame;

/** Where an example's results go. */
public interface Results {
  /** A result table, to be printed and stored under the name. */
  <D> void table(String name, AnnotatedDataFrame<D, ?> frame);

  /** Text to be printed below the tables. */
  void text(String title, Object text);

  /** The frame whose lineage {@code --report} draws, and the frame whose joins it audits. */
  void report(AnnotatedDataFrame<?, ?> drawn, AnnotatedDataFrame<?, ?> audited);

  /** Stores and prints the results so far, for an example that goes on. */
  default void flush() {}
}
