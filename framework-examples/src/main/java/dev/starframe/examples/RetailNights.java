package dev.starframe.examples;

import dev.starframe.examples.retail.Retail;
import dev.starframe.fault.StorageException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.sql.SparkSession;

/**
 * Gives {@link Retail} a local Iceberg catalog, and has it load one night or each night of the
 * sample.
 */
record RetailNights(Optional<Path> state, Optional<LocalDate> night) implements Example {
  @Override
  public void run(SparkSession spark, Path data, Results results) {
    try {
      Path home = state.isPresent() ? state.get() : Files.createTempDirectory("retail");
      try {
        spark.conf().set("spark.sql.catalog.shop", "org.apache.iceberg.spark.SparkCatalog");
        spark.conf().set("spark.sql.catalog.shop.type", "hadoop");
        spark.conf().set("spark.sql.catalog.shop.warehouse", home.resolve("warehouse").toString());
        var retail = new Retail(spark, "shop.retail");
        for (LocalDate each : night.isPresent() ? List.of(night.get()) : nightsIn(data)) {
          results.text("Written for " + each, retail.load(data.resolve(each.toString()), each));
        }
        retail.report(results);
      } finally {
        if (state.isEmpty()) {
          // The tables are computed by now.
          FileUtils.deleteQuietly(home.toFile());
        }
      }
    } catch (IOException e) {
      throw new StorageException("Cannot prepare the nights: " + e, e);
    }
  }

  private static List<LocalDate> nightsIn(Path sample) throws IOException {
    try (Stream<Path> folders = Files.list(sample)) {
      return folders
          .map(folder -> LocalDate.parse(folder.getFileName().toString()))
          .sorted()
          .toList();
    }
  }
}
