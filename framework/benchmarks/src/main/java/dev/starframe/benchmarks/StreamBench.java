package dev.starframe.benchmarks;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import dev.starframe.io.AnnotatedStream;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import io.vavr.control.Try;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;

/**
 * 200 micro-batches of one file, each joined to a dimension that is read anew, and upserted into
 * Iceberg. The last 50 are compared with the second 50.
 */
public record StreamBench(double scale) implements Example {
  private static final int BATCHES = 200;
  private static final int QUARTER = BATCHES / 4;
  private static final int METERS = 100;

  @Dimension
  record Meter(@Key int meterId, long factor) {}

  @Fact
  record Tick(@Key long tickId, @References(Meter.class) int meterId, long units) {}

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    Path folder = data.toAbsolutePath().resolve("stream");
    FileUtils.deleteQuietly(folder.toFile());
    spark.conf().set("spark.sql.catalog.bench", "org.apache.iceberg.spark.SparkCatalog");
    spark.conf().set("spark.sql.catalog.bench.type", "hadoop");
    spark.conf().set("spark.sql.catalog.bench.warehouse", folder + "/warehouse");
    int rows = (int) Math.ceil(1000 * scale);
    Try.run(() -> generate(folder, rows)).get();

    var meters = Sources.csv(Meter_.tag(), folder + "/meters.csv").read(spark);
    var table = Sinks.iceberg(Tick_.tag(), "bench.db.ticks").upsert();
    var heap = new ArrayList<Double>();
    var millis = new ArrayList<Double>();
    var resumed = new AtomicLong(System.nanoTime());
    AnnotatedStream.watch(spark, Sources.csv(Tick_.tag(), folder + "/ticks"))
        .filesPerBatch(1)
        .catchUp(
            folder + "/checkpoint",
            (batch, number) -> {
              Stopwatch.progress("batch " + (number + 1) + " of " + BATCHES);
              var star = batch.join(meters).on(Tick_.METER);
              var tick = Tick_.in(star);
              Tick_.project(star)
                  .tickId(tick.tickId)
                  .meterId(tick.meterId)
                  .units(tick.units.times(Meter_.in(star).factor))
                  .writeTo(table);
              millis.add((System.nanoTime() - resumed.get()) / 1e6);
              if (number % 10 == 0) {
                heap.add(Heap.inUse());
              }
              resumed.set(System.nanoTime());
            });
    Stopwatch.progress("");
    long stored = Sources.table(Tick_.tag(), "bench.db.ticks").read(spark).count();
    FileUtils.deleteQuietly(folder.toFile());
    if (millis.size() != BATCHES || stored != 2L * rows) {
      throw new IllegalStateException(millis.size() + " batches have left " + stored + " rows");
    }
    results.text(
        "the last " + QUARTER + " batches / the second " + QUARTER,
        growth("time for a batch, ms", millis) + growth("heap in use, MB", heap));
  }

  /** The first quarter warms the JVM up. */
  private static String growth(String name, List<Double> values) {
    int quarter = values.size() / 4;
    double early = Timings.median(values.subList(quarter, 2 * quarter));
    double late = Timings.median(values.subList(3 * quarter, values.size()));
    return String.format(
        Locale.ROOT, "  %-22s %7.1f / %7.1f = %.2f%n", name, late, early, late / early);
  }

  /** The keys come again, so that the table keeps its size. */
  private static void generate(Path folder, int rows) throws IOException {
    Path ticks = Files.createDirectories(folder.resolve("ticks"));
    Files.writeString(
        folder.resolve("meters.csv"),
        IntStream.range(0, METERS)
            .mapToObj(id -> id + "," + (1 + id % 3) + "\n")
            .collect(Collectors.joining("", "meter_id,factor\n", "")));
    for (int batch = 0; batch < BATCHES; batch++) {
      int units = batch;
      Files.writeString(
          ticks.resolve(batch + ".csv"),
          IntStream.range(0, rows)
              .mapToObj(i -> (i + units % 2 * rows) + "," + i % METERS + "," + units + "\n")
              .collect(Collectors.joining("", "tick_id,meter_id,units\n", "")));
    }
  }
}
