package dev.starframe.internal.lookup;

import dev.starframe.internal.term.Ref;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A dimension that has been read, and whose chunks now share one set of codes. */
public final class Draft {
  /** Bitmaps of this size beat a hash table, however few their keys. */
  private static final int SMALL = 1 << 20;

  private final Lookups owner;
  private final Request request;
  private final Seq<Chunk> chunks;
  private final Tuples values;
  private final Seq<int[]> sharedCodes;
  private final BitSet dropped = new BitSet();

  Draft(Lookups owner, Request request, Seq<Chunk> chunks) {
    this.owner = owner;
    this.request = request;
    this.chunks = chunks;
    this.values = new Tuples(request.values().size());
    this.sharedCodes =
        chunks.map(
            chunk ->
                IntStream.range(0, chunk.values().size())
                    .map(code -> values.add(chunk.values().get(code)))
                    .toArray());
  }

  /**
   * Folds a snowflake in: filters the rows whose reference to another dimension does not pass
   * there.
   */
  public void keepOnly(Seq<Ref> reference, Lookup other, IntPredicate passes) {
    int[] columns = reference.toJavaStream().mapToInt(request.values()::indexOf).toArray();
    var key = new @Nullable Object[columns.length];
    for (int code = 0; code < values.size(); code++) {
      for (int part = 0; part < key.length; part++) {
        key[part] = values.get(code, columns[part]);
      }
      if (!passes.test(other.find(key))) {
        dropped.set(code);
      }
    }
  }

  /** None if the budget is passed, or a key is there twice. The checks in the job then say so. */
  public Option<Lookup> finish() {
    int unmatched =
        request.traits().contains(Request.Trait.KEEPS_UNMATCHED)
            ? values.add(new Object[request.values().size()])
            : Index.MISSING;
    values.seal();
    var census = new Census();
    visitWholeKeys(census);
    if (request.layout().hasWholeKey()) {
      return wholeIndex(census, 0)
          .flatMap(index -> shared(index, unmatched, census.passing(), census.range(index)));
    }
    TupleIndex tuples = tupleIndex();
    Option<Index> all =
        census.keys() == 0
            ? Option.of(tuples)
            : wholeIndex(census, tuples.bytes()).map(packed -> new PairIndex(packed, tuples));
    return all.flatMap(
        index -> shared(index, unmatched, census.passing() + tuples.passing(), Option.none()));
  }

  private void visitWholeKeys(WholeKeys.Visitor visitor) {
    chunks.forEachWithIndex((chunk, i) -> chunk.wholeKeys().forEach(visitor, recoding(i)));
  }

  /** It is built only if it fits beside the values and so many other bytes. */
  private Option<WholeIndex> wholeIndex(Census census, long taken) {
    long dense = DenseIndex.bytesFor(census);
    long sparse = SparseIndex.bytesFor(census);
    long room = owner.roomForTables() - values.bytes() - taken;
    if (Math.min(dense, sparse) > room
        || isBroken(chunks.exists(chunk -> chunk.wholeKeys().hasDuplicate()))) {
      return Option.none();
    }
    return Option.of(
        dense <= Math.min(room, Math.max(sparse, SMALL))
            ? new DenseIndex(this::visitWholeKeys, census)
            : new SparseIndex(this::visitWholeKeys, census));
  }

  private TupleIndex tupleIndex() {
    var index = new TupleIndex(request.keys().size());
    chunks.forEachWithIndex((chunk, i) -> index.addAll(chunk.otherKeys(), recoding(i)));
    index.trim();
    return index;
  }

  private IntUnaryOperator recoding(int chunk) {
    int[] shared = sharedCodes.get(chunk);
    return code -> code < 0 || dropped.get(shared[code]) ? Index.FILTERED : shared[code];
  }

  private boolean isBroken(boolean hasDuplicate) {
    return hasDuplicate && !request.traits().contains(Request.Trait.ALLOWS_DUPLICATES);
  }

  private Option<Lookup> shared(Index index, int unmatched, long passing, Option<KeyRange> range) {
    var table = new Table(index, values, unmatched);
    long rows = chunks.map(Chunk::rows).sum().longValue();
    return Option.when(
        !isBroken(index.hasDuplicate()) && table.bytes() <= owner.roomForTables(),
        () -> new Lookup(owner, request, table, new Lookup.Counts(rows, passing, range)));
  }
}
