package dev.starframe.pipelines;

import java.util.List;

/**
 * One of two ways to go on after a fault in the data. They differ as much as they can, so a run
 * that does not stop agrees with both only if the fault cannot change its result.
 */
final class Repair {
  private final boolean first;
  private boolean used;

  Repair(boolean first) {
    this.first = first;
  }

  /** Notes a fault at which the run may stop. */
  void fault() {
    used = true;
  }

  <T> T either(T one, T other) {
    fault();
    return first ? one : other;
  }

  /** The only element, or one of several that should have been one. */
  <T> T oneOf(List<T> elements) {
    return elements.size() == 1
        ? elements.get(0)
        : either(elements.get(0), elements.get(elements.size() - 1));
  }

  boolean wasUsed() {
    return used;
  }
}
