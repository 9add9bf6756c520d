package dev.starframe;

import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import java.util.List;

/**
 * The root of a {@code fullJoin}, to which both sides are left-joined.
 *
 * @param inLeft whether the row has a row of the left side
 * @param inRight whether it has one of the right side
 */
public record Match(boolean inLeft, boolean inRight) {
  private static final Tag<Match> TAG =
      Tag.of(
          Match.class,
          List.of(
              Field.of("in_left", ColumnType.BOOLEAN), Field.of("in_right", ColumnType.BOOLEAN)));

  /** The dataset of matches. */
  public static Tag<Match> tag() {
    return TAG;
  }
}
