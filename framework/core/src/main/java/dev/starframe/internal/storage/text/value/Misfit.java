package dev.starframe.internal.storage.text.value;

import dev.starframe.internal.term.Fault;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;

/** A text that is no value of its column. The message completes "the value, which ...". */
public final class Misfit extends Exception {
  public static final int LONGEST_VALUE = 120;

  private final boolean needsOption;

  private Misfit(String reason, boolean needsOption) {
    super(reason, null, false, false);
    this.needsOption = needsOption;
  }

  public static Misfit of(String reason) {
    return new Misfit(reason, false);
  }

  /**
   * The row may be sound, and an option would tell how to read it. So it is never set aside as a
   * reject.
   */
  public static Misfit ambiguous(String reason) {
    return new Misfit(reason, true);
  }

  static Misfit isNo(ColumnType<?> type) {
    return of("is no " + type);
  }

  Misfit within(String part) {
    return new Misfit("has a part " + part + " that " + getMessage(), needsOption);
  }

  public String describe(Field<?, ?> field, String text) {
    return "%s is %s, which %s"
        .formatted(
            field.name(),
            field.isSensitive()
                ? Fault.HIDDEN
                : "'" + Spelling.shortened(text, LONGEST_VALUE) + "'",
            getMessage());
  }

  public boolean needsOption() {
    return needsOption;
  }
}
