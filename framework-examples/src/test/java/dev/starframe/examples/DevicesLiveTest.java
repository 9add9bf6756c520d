package dev.starframe.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.examples.devices.Devices;
import dev.starframe.examples.devices.DevicesLive;
import dev.starframe.fault.MissingRowException;
import dev.starframe.testkit.TestSpark;
import io.vavr.control.Try;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever happens on the way, the totals end as those of {@code devices}. */
@Tag("thorough")
class DevicesLiveTest {
  @TempDir Path folder;
  private Path data;
  private List<String> lines;

  @BeforeEach
  void copyTheDimensions() throws IOException {
    data = folder.resolve("data");
    FileUtils.copyDirectory(ExamplesTest.DEVICES.toFile(), data.toFile());
    Files.createDirectory(data.resolve("measurements"));
    lines = Files.readAllLines(data.resolve("measurements.csv"));
  }

  private void arrive(String name, List<String> rows) throws IOException {
    Files.write(
        data.resolve("measurements").resolve(name),
        Stream.concat(Stream.of(lines.get(0)), rows.stream()).toList());
  }

  private List<String> liveTotals() {
    var results = new Collected();
    new DevicesLive(folder.resolve("state"), false).run(TestSpark.session(Map.of()), data, results);
    return results.rows("daily_totals");
  }

  private List<String> batchTotals() {
    return Collected.of(Devices::run, ExamplesTest.DEVICES).rows("daily_totals");
  }

  @Test
  void afterPartsARepeatedFileACorrectionAndARepairedFault() throws IOException {
    arrive("1.csv", List.of(lines.get(1), "5006,FL-2,TR,2026-02-10T09:15:00+03:00,1"));
    assertThat(liveTotals()).hasSize(2);

    arrive("2.csv", lines.subList(2, lines.size()));
    arrive("2 again.csv", lines.subList(2, lines.size()));
    Path models = data.resolve("device_models.csv");
    List<String> all = Files.readAllLines(models);
    Files.write(models, all.subList(0, 2));
    assertThatThrownBy(this::liveTotals).isInstanceOf(MissingRowException.class);

    Files.write(models, all);
    assertThat(liveTotals()).isEqualTo(batchTotals());
  }

  /**
   * A run is killed once it has made a random number of files, which spreads the kills over its
   * steps.
   */
  @Test
  void afterRunsThatAreKilledAtRandomPoints() throws Exception {
    var random = new Random(15);
    int runs = Integer.getInteger("starframe.kills", 3);
    for (int run = 0; run < runs; run++) {
      arrive("part " + run + ".csv", lines.subList(1 + run % 9, lines.size()));
      long enough = files() + 1 + random.nextInt(12);
      Process process =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "@" + Path.of(System.getProperty("starframe.root"), "framework/spark.jvm-flags"),
                  "-XX:TieredStopAtLevel=1",
                  "-cp",
                  System.getProperty("java.class.path"),
                  Main.class.getName(),
                  "devices-live",
                  "--data",
                  data.toString(),
                  "--state",
                  folder + "/state",
                  "--follow")
              .redirectErrorStream(true)
              .redirectOutput(folder.resolve("log").toFile())
              .start();
      try {
        while (files() < enough
            && !Files.readString(folder.resolve("log")).contains("daily_totals (")) {
          assertThat(process.waitFor(5, TimeUnit.MILLISECONDS))
              .as(
                  () ->
                      "ended by itself: "
                          + Try.of(() -> Files.readString(folder.resolve("log"))).get())
              .isFalse();
        }
      } finally {
        process.destroyForcibly().waitFor();
      }
    }
    assertThat(liveTotals()).isEqualTo(batchTotals());
  }

  private long files() {
    return Try.of(() -> FileUtils.listFiles(folder.resolve("state").toFile(), null, true).size())
        .getOrElse(0);
  }
}
