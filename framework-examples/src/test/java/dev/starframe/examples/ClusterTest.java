package dev.starframe.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.examples.devices.Devices;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 8, unit = TimeUnit.MINUTES)
@Tag("thorough")
class ClusterTest {
  @Test
  void jobsGiveTheSameResultAcrossProcessesEvenIfAWorkerIsKilled(@TempDir Path folder)
      throws Exception {
    List<String> expected = Collected.of(Devices::run, ExamplesTest.DEVICES).rows("daily_totals");
    try (var cluster = new Cluster(folder)) {
      cluster.start();
      Cluster.Outcome devices =
          cluster
              .submit(
                  Main.class,
                  "devices",
                  "--data",
                  ExamplesTest.DEVICES.toString(),
                  "--out",
                  folder + "/out")
              .get();
      assertThat(devices.status()).as(devices.output()).isZero();
      assertThat(rows(devices)).containsAll(expected);
      assertThat(TestSpark.session().read().parquet(folder + "/out/daily_totals").count())
          .isEqualTo(expected.size());

      Path signal = folder.resolve("paused");
      Future<Cluster.Outcome> job =
          cluster.submit(ClusterJob.class, ExamplesTest.DEVICES.toString(), signal.toString());
      while (!Files.exists(signal) || !Files.readString(signal).endsWith("\n")) {
        assertThat(job).isNotDone();
        Thread.sleep(100);
      }
      cluster.killWorkerOf(Long.parseLong(Files.readString(signal).strip()));

      assertThat(job.get().status()).as(job.get().output()).isZero();
      assertThat(rows(job.get()))
          .containsAll(expected)
          .contains("lookups: true", "duplicate in Manufacturer [manufacturer_id]")
          .filteredOn(row -> row.startsWith("2026"))
          .hasSameSizeAs(expected);
    }
  }

  private static List<String> rows(Cluster.Outcome outcome) {
    return outcome.output().lines().map(line -> line.strip().replaceAll(" +", " ")).toList();
  }
}
