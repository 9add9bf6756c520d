package dev.starframe.internal.lookup;

import java.io.Serializable;
import java.util.Arrays;

/**
 * The whole keys that a task has read, each with its code. Those without values of their own need
 * only a bit.
 */
final class WholeKeys implements Serializable {
  interface Visitor {
    void see(long key, int code);
  }

  private final KeySet filtered = new KeySet();
  private final KeySet ofFirstCode = new KeySet();
  private long[] keys = new long[0];
  private int[] codes = new int[0];
  private int size;

  void add(long key, int code) {
    if (code == Index.FILTERED || code == 0) {
      (code == 0 ? ofFirstCode : filtered).add(key);
      return;
    }
    if (size == keys.length) {
      resize(size + size / 2 + 16);
    }
    keys[size] = key;
    codes[size++] = code;
  }

  /** Whether a key has come twice that {@link #forEach} yields once. */
  boolean hasDuplicate() {
    return filtered.hasDuplicate() || ofFirstCode.hasDuplicate();
  }

  long bytes() {
    return filtered.bytes() + ofFirstCode.bytes() + (long) size * (Long.BYTES + Integer.BYTES);
  }

  void forEach(Visitor visitor) {
    filtered.forEach(key -> visitor.see(key, Index.FILTERED));
    ofFirstCode.forEach(key -> visitor.see(key, 0));
    for (int i = 0; i < size; i++) {
      visitor.see(keys[i], codes[i]);
    }
  }

  void trim() {
    filtered.trim();
    ofFirstCode.trim();
    resize(size);
  }

  private void resize(int length) {
    keys = Arrays.copyOf(keys, length);
    codes = Arrays.copyOf(codes, length);
  }
}
