package dev.starframe.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import dev.starframe.examples.devices.DeviceMeasurement_;
import dev.starframe.io.Sources;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;

/**
 * Reading clean CSV with no option, against Spark's own reader with a given schema: one file of 500
 * MB, and 3,000 small ones.
 */
public record CsvBench(double scale) implements Example {
  private static final String SCHEMA =
      "measurement_id long, device_model_id string, country_code string, measured_at timestamp,"
          + " value decimal(12,3)";

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    var timings = new Timings();
    Path one = generate(data.resolve("measurements-" + scale), 1, (long) (scale * 500e6));
    Path many =
        generate(data.resolve("small-measurements-" + scale), (int) Math.ceil(scale * 3000), 2000);
    measure("read_csv", one.toString(), spark, timings);
    measure("read_small_files", many.toString(), spark, timings);
    timings.publishTable(spark, results);
    timings.publishRatios("checked", "hand_written", results);
    results.text("heap", (Runtime.getRuntime().maxMemory() >> 20) + " MB\n");
  }

  private static void measure(String query, String file, SparkSession spark, Timings timings) {
    Supplier<Dataset<Row>> typed =
        () -> Sources.csv(DeviceMeasurement_.tag(), file).read(spark).toDF();
    Supplier<Dataset<Row>> plain =
        () -> spark.read().option("header", true).schema(SCHEMA).csv(file);
    if (!digest(typed.get()).equals(digest(plain.get()))) {
      throw new IllegalStateException("The two readers disagree on " + file);
    }
    timings.measure(
        query,
        new TreeMap<>(
            Map.of(
                "checked", () -> consume(typed.get()), "hand_written", () -> consume(plain.get()))),
        1,
        5);
  }

  private static Row digest(Dataset<Row> rows) {
    return rows.selectExpr("count(*)", "bit_xor(xxhash64(*))").head();
  }

  private static void consume(Dataset<Row> rows) {
    rows.write().format("noop").mode(SaveMode.Append).save();
  }

  private static Path generate(Path folder, int files, long bytes) {
    try {
      if (!Files.exists(folder)) {
        Path partial =
            Files.createTempDirectory(
                Files.createDirectories(requireNonNull(folder.getParent())), "partial");
        var random = new SplittableRandom(1);
        for (int file = 0; file < files; file++) {
          write(partial.resolve(file + ".csv"), bytes, random);
        }
        Files.move(partial, folder);
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void write(Path file, long size, SplittableRandom random) throws IOException {
    List<String> countries = List.of("DE", "NO", "PT", "US", "");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("measurement_id,device_model_id,country_code,measured_at,value\n");
      for (long id = 0, bytes = 0; bytes < size; id++) {
        String line =
            id
                + ",M-"
                + random.nextInt(5000)
                + ","
                + countries.get(random.nextInt(countries.size()))
                + ","
                + Instant.ofEpochSecond(1_767_225_600 + id)
                + ","
                + BigDecimal.valueOf(random.nextInt(10_000_000), 3)
                + "\n";
        out.write(line);
        bytes += line.length();
      }
    }
  }
}
