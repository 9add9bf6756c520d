package dev.starframe.internal.plan;

/** Asks that the rows be sent whole to each executor when they are joined. */
public record Broadcast(Plan input) implements Unary {
  @Override
  public Plan withInput(Plan other) {
    return new Broadcast(other);
  }
}
