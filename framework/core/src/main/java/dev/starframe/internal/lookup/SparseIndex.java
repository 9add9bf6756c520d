package dev.starframe.internal.lookup;

import java.util.BitSet;
import java.util.function.Consumer;

/**
 * A hash table, for whole keys that are far apart. Most probes find a key that is filtered out, and
 * read only its four or eight bytes and two bitmaps, so more of the table stays in the cache.
 */
final class SparseIndex implements WholeIndex {
  private static final int CACHED_SLOTS = 1 << 17;

  private final long least;
  private final BitSet taken;
  private final BitSet passing;

  /** The halves of each key's distance from the least. The upper ones are left out if all are 0. */
  private final int[] lower;

  private final int[] upper;

  /** Is empty if all codes are 0. */
  private final int[] codes;

  private boolean hasDuplicate;

  SparseIndex(Consumer<WholeKeys.Visitor> entries, Census census) {
    int slots = (int) slots(census);
    least = census.least();
    taken = new BitSet(slots);
    passing = new BitSet(slots);
    lower = new int[slots];
    upper = new int[isWide(census) ? slots : 0];
    codes = new int[census.hasCodes() ? slots : 0];
    entries.accept(WholeKeys.Visitor.ofEach((key, code) -> add(key - least, code)));
  }

  private void add(long offset, int code) {
    int slot = slotOf(offset);
    hasDuplicate |= taken.get(slot);
    taken.set(slot);
    passing.set(slot, code >= 0);
    lower[slot] = (int) offset;
    if (upper.length > 0) {
      upper[slot] = (int) (offset >>> Integer.SIZE);
    }
    if (code > 0) {
      codes[slot] = code;
    }
  }

  /**
   * At most two in three are taken. While the cache has room, fewer spare a probe its collisions.
   */
  private static long slots(Census census) {
    long fewest = Long.highestOneBit(3 * census.keys() + 2);
    return Math.max(fewest, Math.min(8 * fewest, CACHED_SLOTS));
  }

  private static boolean isWide(Census census) {
    return (census.greatest() - census.least()) >>> Integer.SIZE != 0;
  }

  static long bytesFor(Census census) {
    int arrays = 1 + (isWide(census) ? 1 : 0) + (census.hasCodes() ? 1 : 0);
    return slots(census) * arrays * Integer.BYTES + slots(census) / 4;
  }

  private int slotOf(long offset) {
    int slot = Tuples.mix(offset) & (lower.length - 1);
    while (taken.get(slot) && !holds(slot, offset)) {
      slot = (slot + 1) & (lower.length - 1);
    }
    return slot;
  }

  private boolean holds(int slot, long offset) {
    return lower[slot] == (int) offset
        && (upper.length == 0 ? 0 : upper[slot]) == (int) (offset >>> Integer.SIZE);
  }

  @Override
  public int find(long key) {
    int slot = slotOf(key - least);
    if (!passing.get(slot)) {
      return taken.get(slot) ? FILTERED : MISSING;
    }
    return codes.length == 0 ? 0 : codes[slot];
  }

  @Override
  public boolean hasDuplicate() {
    return hasDuplicate;
  }

  @Override
  public long bytes() {
    return (long) Integer.BYTES * (lower.length + upper.length + codes.length) + lower.length / 4;
  }
}
