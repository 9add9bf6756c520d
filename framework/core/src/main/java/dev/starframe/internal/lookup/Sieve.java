package dev.starframe.internal.lookup;

import static org.apache.spark.sql.functions.lit;

import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * A bitmap that Spark's generated code tests by itself, several times faster than it calls a
 * function.
 */
final class Sieve {
  /** It is a constant in the plan, which Spark copies and prints. */
  static final int MOST_WORDS = 1 << 14;

  private final long least;
  private final long[] words;
  private final boolean keepsOthers;

  Sieve(long least, long[] words, boolean keepsOthers) {
    this.least = least;
    this.words = words;
    this.keepsOthers = keepsOthers;
  }

  /** Nothing overflows, since the offset is taken only of a key in the bitmap's range. */
  Column keeps(Column key) {
    long span = (long) words.length * Long.SIZE - 1;
    Column offset = key.minus(least).cast(DataTypes.IntegerType);
    Column word = functions.get(lit(words), functions.shiftright(offset, 6));
    return functions
        .when(
            key.between(least, least > Long.MAX_VALUE - span ? Long.MAX_VALUE : least + span),
            functions.bit_get(word, offset.bitwiseAND(Long.SIZE - 1)).equalTo(1))
        .otherwise(keepsOthers);
  }
}
