package dev.starframe.files;

import static dev.starframe.support.Samples.SALES;
import static dev.starframe.support.Samples.frame;
import static dev.starframe.support.Samples.january;
import static dev.starframe.support.Samples.sale;
import static dev.starframe.support.Samples.sales;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.DataSource;
import dev.starframe.fault.BadValueException;
import dev.starframe.fault.NullValueException;
import dev.starframe.fault.StorageException;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.support.Failing;
import dev.starframe.support.Product_;
import dev.starframe.support.Sale_;
import dev.starframe.support.Shop.Sale;
import dev.starframe.support.Shop.Total;
import dev.starframe.support.Total_;
import dev.starframe.testkit.FrameAssert;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileSinkTest {
  @TempDir Path folder;

  private String out() {
    return folder + "/out [1]";
  }

  private FrameAssert<Sale> assertStored(Format format) {
    return assertThatFrame(format.source(Sale_.tag(), out()).read(TestSpark.session()));
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "CSV"})
  void eachModeDoesWhatItSays(Format format) {
    StorageSink<Sale> sink = format.sink(Sale_.tag(), out());
    sales(SALES.get(0)).writeTo(sink);
    assertThatThrownBy(() -> sales().writeTo(sink))
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("already exists");
    sales().writeTo(sink.ignoreIfExists());
    sales(SALES.get(1)).writeTo(sink.append());
    assertStored(format).hasRows(SALES.subList(0, 2));
    sales(SALES.get(2)).writeTo(sink.overwrite());
    assertStored(format).hasRows(SALES.get(2));
    assertThat(folder.toFile().list()).containsExactly("out [1]");
  }

  @ParameterizedTest
  @EnumSource
  void partitionsKeepTheirValuesAndAreReplacedOneByOne(Format format) {
    var sale = Sale_.columns();
    StorageSink<Sale> sink =
        format.sink(Sale_.tag(), out()).partitionBy(sale.customerId).partitionBy(sale.productId);
    List<Sale> fresh =
        List.of(sale(8, "007", 1L), sale(9, "007", 1L), sale(10, "../a=b %41:", null));
    sales().writeTo(sink);
    assertStored(format).hasRows(SALES);
    frame(Sale_.tag(), fresh).writeTo(sink.replacePartitions());
    assertStored(format).hasRows(Stream.concat(fresh.stream(), SALES.stream().skip(1)).toList());

    assertThatThrownBy(() -> sales(sale(1, "", 1L)).writeTo(sink.append()))
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("cannot tell from null");
    assertThatThrownBy(() -> sales().writeTo(format.sink(Sale_.tag(), out()).append()))
        .hasMessageContaining("is partitioned by customer_id, product_id");
  }

  @ParameterizedTest
  @EnumSource
  void aSourceParameterPrunesPartitions(Format format) throws IOException {
    sales().writeTo(format.sink(Sale_.tag(), out()).partitionBy(Sale_.columns().day));
    DataSource<Sale, LocalDate> daily =
        format.source(Sale_.tag(), out()).where(day -> Sale_.columns().day.is(day));
    var third = daily.read(TestSpark.session(), january(3));
    try (Stream<Path> files = Files.list(Path.of(out(), "day=2026-01-01"))) {
      for (Path file : files.toList()) {
        Files.writeString(file, "reading this would fail");
      }
    }
    assertThatFrame(third).hasRows(SALES.get(2));
  }

  @ParameterizedTest
  @EnumSource(names = {"PARQUET", "CSV"})
  void aCheckThatFailsInTheLastPartitionLosesNothing(Format format) {
    StorageSink<Sale> sink = format.sink(Sale_.tag(), out());
    sales().writeTo(sink);
    for (StorageSink<Sale> mode : List.of(sink.overwrite(), sink.append())) {
      assertThatThrownBy(() -> Failing.sales(TestSpark.session()).writeTo(mode))
          .isInstanceOf(NullValueException.class);
    }
    assertStored(format).hasRows(SALES);
  }

  @Test
  void aJobMayOverwriteItsOwnInput() {
    StorageSink<Sale> sink = Sinks.parquet(Sale_.tag(), out()).overwrite();
    sales().writeTo(sink);
    Sources.parquet(Sale_.tag(), out())
        .read(TestSpark.session())
        .filter(Sale_.columns().saleId.atMost(2))
        .writeTo(sink);
    assertStored(Format.PARQUET).hasRows(SALES.subList(0, 2));
  }

  /** Dies in the last partition of an overwrite, with no chance to clean up. */
  static final class Dying {
    private Dying() {}

    public static void main(String[] args) {
      Failing.numbered(TestSpark.session(), "'7'")
          .records()
          .filter(
              sale -> {
                if (sale.saleId() == Failing.LAST) {
                  Runtime.getRuntime().halt(42);
                }
                return true;
              })
          .writeTo(Sinks.parquet(Sale_.tag(), args[0]).overwrite());
    }
  }

  @Test
  @Tag("thorough")
  void aKilledJvmLosesNothing() throws IOException, InterruptedException {
    StorageSink<Sale> sink = Sinks.parquet(Sale_.tag(), out());
    sales(SALES.get(0)).writeTo(sink);
    var command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/java",
                "-cp",
                System.getProperty("java.class.path"),
                "-Dspark.local.dir=" + folder));
    command.addAll(java.lang.management.ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(List.of(Dying.class.getName(), out()));

    assertThat(
            new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start()
                .waitFor())
        .isEqualTo(42);
    assertStored(Format.PARQUET).hasRows(SALES.get(0));
    sales(SALES.get(1)).writeTo(sink.append());
    assertStored(Format.PARQUET).hasRows(SALES.subList(0, 2));
  }

  @Test
  void aDeathBetweenTheTwoRenamesIsNoticedAndRecovered() throws IOException {
    Path work = Files.createDirectories(folder.resolve(".out [1].starframe"));
    sales(SALES.get(0)).writeTo(Sinks.parquet(Sale_.tag(), work + "/old-ready-OVERWRITE-1"));
    sales().writeTo(Sinks.parquet(Sale_.tag(), work + "/ready-OVERWRITE-1"));

    assertThatThrownBy(() -> assertStored(Format.PARQUET))
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("half published");
    Sinks.recover(TestSpark.session(), out());
    assertStored(Format.PARQUET).hasRows(SALES);
    assertThat(work).doesNotExist();
  }

  @Test
  void aPartitionedTableNeedsNoHiveSupport() {
    SparkSession spark = TestSpark.session();
    spark.sql("CREATE DATABASE plain LOCATION '" + folder + "/db'");
    StorageSink<Sale> sink =
        Sinks.hive(Sale_.tag(), "plain.sales").partitionBy(Sale_.columns().day);
    sales().writeTo(sink);
    assertThatFrame(Sources.table(Sale_.tag(), "plain.sales").read(spark)).hasRows(SALES);
    sales(SALES.get(2)).writeTo(sink.overwrite());
    assertThatFrame(Sources.table(Sale_.tag(), "plain.sales").read(spark)).hasRows(SALES.get(2));
    spark.sql("DROP DATABASE plain CASCADE");
  }

  @Test
  void textStaysTextInASpreadsheet() throws IOException {
    List<Total> rows =
        Stream.of("=1+1", "+1", "-1", "@a", "'b", "plain")
            .map(label -> new Total(label, -1))
            .toList();
    frame(Total_.tag(), rows).repartition(1).writeTo(Sinks.csvForSpreadsheets(Total_.tag(), out()));
    try (Stream<Path> files = Files.list(Path.of(out()))) {
      assertThat(
              Files.readAllLines(
                  files.filter(file -> file.toString().endsWith(".csv")).findFirst().orElseThrow()))
          .containsExactlyInAnyOrder(
              "\uFEFFlabel,value", "'=1+1,-1", "'+1,-1", "'-1,-1", "'@a,-1", "''b,-1", "plain,-1");
    }
    assertThatFrame(Sources.csv(Total_.tag(), out()).forSpreadsheets().read(TestSpark.session()))
        .hasRows(rows);
  }

  @ParameterizedTest
  @ValueSource(strings = {"parquet", "orc"})
  void aRequiredColumnThatOnlySomeFilesLackStopsTheRun(String format) {
    TestSpark.session()
        .sql("SELECT 1 AS ProductID, 'tea' AS Name")
        .write()
        .format(format)
        .save(folder + "/in");
    TestSpark.session()
        .sql("SELECT 2 AS ProductID")
        .write()
        .format(format)
        .mode(SaveMode.Append)
        .save(folder + "/in");
    var products =
        Format.valueOf(format.toUpperCase(Locale.ROOT))
            .source(Product_.tag(), folder + "/in")
            .read(TestSpark.session());
    assertThatThrownBy(products::collect)
        .isInstanceOf(NullValueException.class)
        .hasMessageContaining("Product has a row without name in " + folder);
  }
}
