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
 * Reading a clean CSV file of 500 MB, with no option, against Spark's own reader with a given
 * schema.
 */
public record CsvBench(double scale) implements Example {
  private static final String SCHEMA =
      "measurement_id long, device_model_id string, country_code string, measured_at timestamp,"
          + " value decimal(12,3)";

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    String file = generate(data.resolve("measurements-" + scale + ".csv")).toString();
    Supplier<Dataset<Row>> typed =
        () -> Sources.csv(DeviceMeasurement_.tag(), file).read(spark).toDF();
    Supplier<Dataset<Row>> plain =
        () -> spark.read().option("header", true).schema(SCHEMA).csv(file);
    if (!digest(typed.get()).equals(digest(plain.get()))) {
      throw new IllegalStateException("The two readers disagree on " + file);
    }
    var timings = new Timings();
    timings.measure(
        "read_csv",
        new TreeMap<>(
            Map.of(
                "checked", () -> consume(typed.get()), "hand_written", () -> consume(plain.get()))),
        1,
        5);
    timings.publishTable(spark, results);
    timings.publishRatios("checked", "hand_written", results);
    results.text("heap", (Runtime.getRuntime().maxMemory() >> 20) + " MB\n");
  }

  private static Row digest(Dataset<Row> rows) {
    return rows.selectExpr("count(*)", "bit_xor(xxhash64(*))").head();
  }

  private static void consume(Dataset<Row> rows) {
    rows.write().format("noop").mode(SaveMode.Append).save();
  }

  private Path generate(Path file) {
    try {
      if (!Files.exists(file)) {
        Files.createDirectories(requireNonNull(file.getParent()));
        Path partial = file.resolveSibling("partial.csv");
        write(partial);
        Files.move(partial, file);
      }
      return file;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void write(Path file) throws IOException {
    var random = new SplittableRandom(1);
    List<String> countries = List.of("DE", "NO", "PT", "US", "");
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write("measurement_id,device_model_id,country_code,measured_at,value\n");
      for (long id = 0, bytes = 0; bytes < scale * 500e6; id++) {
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
