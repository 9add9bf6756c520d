package dev.starframe.examples;

import dev.starframe.examples.devices.DevicesLive;
import dev.starframe.fault.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;

/**
 * Feeds {@link DevicesLive} the sample of {@code devices} in parts that overlap, with a run after
 * each.
 */
record SampleFeed(Optional<Path> state, boolean follows) implements Example {
  private static final int PARTS = 3;

  @Override
  public void run(SparkSession spark, Path sample, Results results) {
    try {
      Path home = state.isPresent() ? state.get() : Files.createTempDirectory("devices-live");
      try {
        feed(spark, sample, home, results);
      } finally {
        if (state.isEmpty()) {
          // The tables are computed by now.
          FileUtils.deleteQuietly(home.toFile());
        }
      }
    } catch (IOException e) {
      throw new StorageException("Cannot copy the sample: " + e, e);
    }
  }

  private void feed(SparkSession spark, Path sample, Path home, Results results)
      throws IOException {
    Path data = home.resolve("sample");
    FileUtils.copyDirectory(
        sample.toFile(), data.toFile(), file -> !file.getName().equals("measurements.csv"));
    Path inbox = Files.createDirectories(data.resolve("measurements"));
    List<String> lines = Files.readAllLines(sample.resolve("measurements.csv"));
    int size = lines.size() / PARTS + 1;
    for (int part = 0; part < PARTS; part++) {
      List<String> rows =
          lines.subList(1 + part * size, Math.min(lines.size(), 2 + (part + 1) * size));
      Path file =
          Files.write(
              inbox.resolve("part-" + (part + 1) + ".csv"),
              Stream.concat(Stream.of(lines.get(0)), rows.stream()).toList());
      results.text(
          "Arrived",
          (follows ? file : file.getFileName()) + ", with " + rows.size() + " measurements\n");
      new DevicesLive(home, follows && part + 1 == PARTS).run(spark, data, results);
    }
  }
}
