package dev.starframe.examples.devices;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.examples.Example;
import dev.starframe.examples.Results;
import dev.starframe.examples.devices.Schema.Calibrated;
import dev.starframe.examples.devices.Schema.DeviceMeasurement;
import dev.starframe.io.AnnotatedStream;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.lineage.Nil;
import java.nio.file.Path;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.streaming.Trigger;

/**
 * The logic of {@link Devices} on files that keep arriving.
 *
 * @param state holds the stream's checkpoint, and an Iceberg table of calibrated measurements
 * @param follows whether it waits for more files
 */
public record DevicesLive(Path state, boolean follows) implements Example {
  private static final String TABLE = "live.devices.calibrated";

  @Override
  public void run(SparkSession spark, Path data, Results results) {
    spark.conf().set("spark.sql.catalog.live", "org.apache.iceberg.spark.SparkCatalog");
    spark.conf().set("spark.sql.catalog.live.type", "hadoop");
    spark.conf().set("spark.sql.catalog.live.warehouse", state + "/warehouse");
    String checkpoint = state + "/checkpoint";
    var arrivals =
        AnnotatedStream.watch(spark, Sources.csv(DeviceMeasurement_.tag(), data + "/measurements"))
            .latestByKey();

    AnnotatedDataFrame.of(spark, Calibrated_.tag(), List.of()).writeTo(table().ignoreIfExists());
    arrivals.catchUp(checkpoint, (batch, number) -> store(batch, data));
    publish(spark, results);
    if (follows) {
      results.flush();
      arrivals
          .start(
              checkpoint,
              writer -> writer.trigger(Trigger.ProcessingTime("1 second")),
              (batch, number) -> {
                store(batch, data);
                publish(spark, results);
                results.flush();
              })
          .await();
    }
  }

  /** A row that a file repeats counts once. Two different ones with one id stop the run. */
  private static void store(AnnotatedDataFrame<DeviceMeasurement, Nil> batch, Path data) {
    Devices.calibrated(batch.distinct(), data).writeTo(table().upsert());
  }

  private static void publish(SparkSession spark, Results results) {
    Devices.publish(
        Devices.dailyTotals(Sources.table(Calibrated_.tag(), TABLE).read(spark)), results);
  }

  private static StorageSink<Calibrated> table() {
    return Sinks.iceberg(Calibrated_.tag(), TABLE);
  }
}
