package dev.starframe.examples;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.SparkSession;

/** The Spark session of an example. */
final class Session {
  private Session() {}

  /** A master from {@code spark-submit} holds unless one is given here. */
  static SparkSession start(String name, Optional<String> master) {
    String url = master.orElse(System.getProperty("spark.master", "local[*]"));
    SparkSession.Builder builder =
        SparkSession.builder()
            .appName(name)
            .master(url)
            .config("spark.ui.enabled", false)
            .config("spark.ui.showConsoleProgress", Boolean.getBoolean("starframe.terminal"));
    // Without its UI, Spark still remembers its last thousand jobs, which a stream would take for a
    // leak.
    for (String kept :
        List.of("ui.retainedJobs", "ui.retainedStages", "sql.ui.retainedExecutions")) {
      builder.config("spark." + kept, 20);
    }
    if (url.startsWith("local")) {
      builder
          .config("spark.driver.host", "127.0.0.1")
          .config("spark.driver.bindAddress", "127.0.0.1")
          .config("spark.sql.shuffle.partitions", 2L * Runtime.getRuntime().availableProcessors());
    } else if (System.getProperty("spark.jars") == null) {
      builder.config("spark.jars", System.getProperty("starframe.jars", ""));
    }
    return builder.getOrCreate();
  }
}
