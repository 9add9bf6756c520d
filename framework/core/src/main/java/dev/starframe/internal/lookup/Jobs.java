package dev.starframe.internal.lookup;

import static java.util.Objects.requireNonNull;

import dev.starframe.internal.plan.Size;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * Reads dimensions side by side. Each task gets a share of the room, so that no result can overrun
 * the driver. A dimension whose rows are spread unevenly is read once more, with the shares that
 * its tasks asked for.
 */
final class Jobs {
  /** No estimate makes a dimension's share smaller than this part of the largest. */
  private static final int MOST_UNEVEN = 8;

  private record Source(Layout layout, JavaRDD<Row> rows) {
    JavaRDD<Chunk> evenly(long room, long most) {
      var shares = new long[rows.getNumPartitions()];
      Arrays.setAll(shares, part -> room / shares.length);
      return chunks(shares, most);
    }

    JavaRDD<Chunk> chunks(long[] shares, long most) {
      Layout sent = layout;
      return rows.mapPartitionsWithIndex(
          (part, some) -> List.of(Chunk.of(some, sent, shares[part], most)).iterator(), false);
    }
  }

  private Jobs() {}

  /** The chunks of each dimension that fits into the room beside the others. */
  static Seq<Option<Seq<Chunk>>> run(Seq<Request> requests, Lookups.Reader reader, long room) {
    Seq<Long> shares = shares(requests, room);
    var sources = new TreeMap<Integer, Source>();
    var started = new TreeMap<Integer, Future<List<Chunk>>>();
    var planned = new LinkedHashMap<Integer, Future<JavaRDD<Row>>>();
    Seq<Seq<Chunk>> first;
    try {
      for (int i : Vector.range(0, requests.size()).sortBy(it -> -shares.get(it))) {
        planned.put(i, planned(requests.get(i).read(reader)));
      }
      planned.forEach(
          (i, rows) -> {
            var source = new Source(requests.get(i).layout(), result(rows));
            sources.put(i, source);
            started.put(i, source.evenly(shares.get(i), room).collectAsync());
          });
      first = Vector.ofAll(started.values()).map(job -> Vector.ofAll(result(job)));
    } finally {
      Stream.concat(planned.values().stream(), started.values().stream())
          .filter(work -> !work.isDone())
          .forEach(work -> work.cancel(true));
    }
    long left = room - first.filter(Jobs::isWhole).map(Jobs::bytes).sum().longValue();
    Seq<Option<Seq<Chunk>>> read = Vector.empty();
    for (int i = 0; i < first.size(); i++) {
      Seq<Chunk> chunks = first.get(i);
      long asked = bytes(chunks);
      if (!isWhole(chunks) && asked <= left) {
        double slack = (double) left / asked;
        long[] larger =
            chunks.toJavaStream().mapToLong(chunk -> (long) (chunk.bytes() * slack)).toArray();
        chunks = Vector.ofAll(requireNonNull(sources.get(i)).chunks(larger, 0).collect());
        left -= isWhole(chunks) ? bytes(chunks) : 0;
      }
      read = read.append(Option.of(chunks).filter(Jobs::isWhole));
    }
    return read;
  }

  private static Seq<Long> shares(Seq<Request> requests, long room) {
    Seq<Option<Long>> rows = requests.map(request -> request.rows().size().map(Size::rows));
    double largest = Math.max(1, rows.flatMap(known -> known).max().getOrElse(1L));
    Seq<Double> weights =
        rows.map(
            known ->
                known.map(count -> Math.max(count / largest, 1.0 / MOST_UNEVEN)).getOrElse(1.0));
    return weights.map(weight -> (long) (room * weight / weights.sum().doubleValue()));
  }

  /**
   * A new thread inherits the session, the job group and the pool, which one of a pool would not.
   */
  private static Future<JavaRDD<Row>> planned(Dataset<Row> rows) {
    var planning = new FutureTask<>(rows::javaRDD);
    var thread = new Thread(planning, "starframe-lookup");
    thread.setDaemon(true);
    thread.start();
    return planning;
  }

  /** A failure comes as it would from {@code collect}. */
  private static <T> T result(Future<T> work) {
    return Try.of(work::get)
        .recoverWith(ExecutionException.class, wrapped -> Try.failure(wrapped.getCause()))
        .get();
  }

  private static boolean isWhole(Seq<Chunk> chunks) {
    return chunks.forAll(Chunk::isWhole);
  }

  static long bytes(Seq<Chunk> chunks) {
    return chunks.map(Chunk::bytes).sum().longValue();
  }
}
