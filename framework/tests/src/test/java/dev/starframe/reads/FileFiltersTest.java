package dev.starframe.reads;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.io.Sources;
import dev.starframe.schema.Fact;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.execution.ExplainMode;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileFiltersTest {
  @Fact
  record Reading(double level, @Nullable Instant at) {}

  private final SparkSession spark =
      TestSpark.session(
          Map.of(
              "spark.sql.parquet.int96RebaseModeInWrite",
              "CORRECTED",
              "spark.sql.parquet.datetimeRebaseModeInWrite",
              "CORRECTED"));

  @TempDir Path folder;

  private String written(String format) {
    String path = folder + "/" + format;
    Filters.inSmallParts(spark, Filters.rows()).write().format(format).save(path);
    return path;
  }

  @Test
  void aFilterOnParquetKeepsTheRowsThatItKeepsInMemory() {
    Filters.check(Sources.parquet(Probe_.tag(), written("parquet")).read(spark), Filters.rows());
  }

  @Test
  void aFilterOnOrcKeepsTheRowsThatItKeepsInMemory() {
    Filters.check(Sources.orc(Probe_.tag(), written("orc")).read(spark), Filters.rows());
  }

  @Test
  void aConstantIsNotCutToTheUnitOfTheColumn() {
    SparkSession coarse =
        TestSpark.session(Map.of("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MILLIS"));
    coarse.sql("SELECT 1d level, timestamp_seconds(1) at").write().parquet(folder + "/millis");
    var before =
        Reading_.columns().at.isPresentAnd(at -> at.lessThan(Instant.ofEpochSecond(1, 500_000)));
    assertThat(
            Sources.parquet(Reading_.tag(), folder + "/millis").read(spark).filter(before).count())
        .isEqualTo(1);
  }

  @Test
  void anOrdinaryFilterStillReachesTheFiles() {
    var probe = Probe_.columns();
    var filtered =
        Sources.orc(Probe_.tag(), written("orc"))
            .read(spark)
            .filter(probe.text.isPresentAnd(text -> text.is("a")).and(probe.real.lessThan(0.5)));
    assertThat(filtered.toDF().queryExecution().explainString(ExplainMode.fromString("formatted")))
        .containsPattern("PushedFilters.*EqualTo\\(text,a\\)")
        .containsPattern("PushedFilters.*LessThan\\(real,0.5\\)");
  }
}
