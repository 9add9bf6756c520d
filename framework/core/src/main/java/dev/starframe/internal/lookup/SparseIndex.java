package dev.starframe.internal.lookup;

import java.util.Arrays;
import java.util.function.Consumer;

/** A hash table, for whole keys that are far apart. */
final class SparseIndex implements WholeIndex {
  /** Keys and codes in turn, so that one line of the cache has both. */
  private final long[] slots;

  private boolean hasDuplicate;

  SparseIndex(Consumer<WholeKeys.Visitor> entries, Census census) {
    slots = new long[(int) (bytesFor(census) / Long.BYTES)];
    Arrays.fill(slots, MISSING);
    entries.accept(
        (key, code) -> {
          int slot = slotOf(key);
          hasDuplicate |= slots[slot + 1] != MISSING;
          slots[slot] = key;
          slots[slot + 1] = code;
        });
  }

  /** At most two slots in three are taken. */
  static long bytesFor(Census census) {
    return 2 * Long.BYTES * Long.highestOneBit(3 * census.keys() + 2);
  }

  private int slotOf(long key) {
    int slot = (2 * Tuples.mix(key)) & (slots.length - 1);
    while (slots[slot + 1] != MISSING && slots[slot] != key) {
      slot = (slot + 2) & (slots.length - 1);
    }
    return slot;
  }

  @Override
  public int find(long key) {
    return (int) slots[slotOf(key) + 1];
  }

  @Override
  public boolean hasDuplicate() {
    return hasDuplicate;
  }

  @Override
  public long bytes() {
    return (long) Long.BYTES * slots.length;
  }
}
