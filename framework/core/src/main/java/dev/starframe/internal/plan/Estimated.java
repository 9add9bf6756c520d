package dev.starframe.internal.plan;

import io.vavr.control.Option;

/** Carries the user's word on the number of rows. */
public record Estimated(Plan input, long rows) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Estimated(other, rows);
  }

  @Override
  public Option<Size> size() {
    return Option.of(new Size(rows, input.size().map(Size::bytesPerRow).getOrElse(64L)));
  }
}
