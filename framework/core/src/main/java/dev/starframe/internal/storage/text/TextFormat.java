package dev.starframe.internal.storage.text;

/**
 * The formats that Starframe reads itself, since Spark's readers turn what does not fit into nulls.
 */
public enum TextFormat {
  CSV,
  JSON_LINES
}
