package dev.starframe.compat;

import static dev.starframe.expr.Aggregates.sum;
import static dev.starframe.support.Samples.CAFE;
import static dev.starframe.support.Samples.MILL;
import static dev.starframe.support.Samples.SALES;
import static dev.starframe.support.Samples.TEA;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.NullValueException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.io.StorageSink;
import dev.starframe.lineage.Nil;
import dev.starframe.report.RelationAudit;
import dev.starframe.support.Customer_;
import dev.starframe.support.Failing;
import dev.starframe.support.Product_;
import dev.starframe.support.Sale_;
import dev.starframe.support.Shop.Customer;
import dev.starframe.support.Shop.Sale;
import dev.starframe.support.Shop.Total;
import dev.starframe.support.Total_;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client without Spark's engine, against a server in another process that has no Starframe. */
class ConnectTest {
  @TempDir static Path folder;
  private static Process server;
  private static SparkSession spark;

  @BeforeAll
  static void start() throws IOException {
    Path framework = Path.of(System.getProperty("starframe.root"), "framework");
    Path built = framework.resolve("compat/connect-server/target");
    server =
        new ProcessBuilder(
                System.getProperty("java.home") + "/bin/java",
                "@" + framework.resolve("spark.jvm-flags"),
                "-XX:TieredStopAtLevel=1",
                "-Duser.timezone=Pacific/Chatham",
                "-Dlog4j2.configurationFile=" + framework.resolve("quiet-log4j2.properties"),
                "-cp",
                built.resolve("classes")
                    + File.pathSeparator
                    + Files.readString(built.resolve("classpath")),
                "dev.starframe.compat.LoopbackServer")
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    spark =
        SparkSession.builder()
            .remote("sc://127.0.0.1:" + server.inputReader(UTF_8).readLine())
            .getOrCreate();
    // The 4.1 client asks for these before it sends local rows, and a 3.5 server has no defaults
    // for them.
    Stream.of("ChunkSizeRows", "ChunkSizeBytes", "BatchOfChunksSizeBytes", "SizeLimit")
        .forEach(name -> spark.conf().set("spark.sql.session.localRelation" + name, 1 << 20));
  }

  @AfterAll
  static void stop() throws InterruptedException {
    server.destroyForcibly().waitFor();
  }

  private static AnnotatedDataFrame<Sale, Nil> sales() {
    return AnnotatedDataFrame.of(spark, Sale_.tag(), SALES);
  }

  private static AnnotatedDataFrame<Total, Nil> totals(Customer... customers) {
    var joined =
        sales()
            .join(AnnotatedDataFrame.of(spark, Customer_.tag(), List.of(customers)))
            .on(Sale_.CUSTOMER)
            .leftJoin(AnnotatedDataFrame.of(spark, Product_.tag(), List.of(TEA)))
            .on(Sale_.PRODUCT);
    return Total_.aggregate(joined.filter(Sale_.in(joined).day.atLeast(LocalDate.of(2026, 1, 2))))
        .label(Customer_.in(joined).name.concat(Product_.in(joined).name.orElse("")))
        .value(sum(Sale_.in(joined).saleId));
  }

  @Test
  void joinsGiveTheSameResult() {
    assertThat(spark.version()).isEqualTo("3.5.7");
    assertThatFrame(totals(MILL, CAFE))
        .hasRows(new Total("mill", 2), new Total("cafetea", 3), new Total("cafe", 4));
    assertThat(totals(MILL).audit().relations())
        .extracting(RelationAudit::unmatchedRows)
        .containsExactly(2L, 2L);
  }

  @Test
  void checksArriveAsStarframesOwnExceptions() {
    assertThatThrownBy(totals(MILL, MILL, CAFE)::collect)
        .isInstanceOfSatisfying(
            DuplicateKeyException.class,
            fault -> assertThat(fault.values()).containsExactly("007"));
    assertThatThrownBy(totals(MILL)::collect)
        .isInstanceOfSatisfying(
            MissingRowException.class, fault -> assertThat(fault.values()).containsExactly("7"));
  }

  @Test
  void aFileSinkLosesNothingWhenACheckFails() {
    StorageSink<Sale> sink =
        Sinks.parquet(Sale_.tag(), folder + "/sales")
            .partitionBy(Sale_.columns().customerId)
            .overwrite();
    sales().writeTo(sink);
    assertThatThrownBy(() -> Failing.sales(spark).writeTo(sink))
        .isInstanceOf(NullValueException.class);
    assertThatFrame(Sources.parquet(Sale_.tag(), folder + "/sales").read(spark)).hasRows(SALES);
  }

  @Test
  void aFaultInTheTaskThatWritesArrivesWholeThoughTheServerCutsItsError() {
    // In a small list, Spark meets the fault before any task writes.
    sales().writeTo(Sinks.parquet(Sale_.tag(), folder + "/stored"));
    var joined =
        Sources.parquet(Sale_.tag(), folder + "/stored")
            .read(spark)
            .join(AnnotatedDataFrame.of(spark, Customer_.tag(), List.of(MILL)))
            .on(Sale_.CUSTOMER);
    var orphaned = joined.filter(Customer_.in(joined).name.is(MILL.name()));
    String deep = folder + "/" + "long".repeat(50);
    sales().writeTo(Sinks.hive(Sale_.tag(), "kept"));

    for (StorageSink<Sale> sink :
        List.of(
            Sinks.parquet(Sale_.tag(), deep),
            Sinks.csv(Sale_.tag(), deep),
            Sinks.hive(Sale_.tag(), "unborn"),
            Sinks.hive(Sale_.tag(), "kept").overwrite())) {
      assertThatThrownBy(() -> orphaned.writeTo(sink))
          .hasMessageEndingWith("or joinOrElse. Nothing was written.")
          .isInstanceOfSatisfying(
              MissingRowException.class, fault -> assertThat(fault.values()).containsExactly("7"));
    }
  }

  @Test
  void theServerListsTheFilesAndWhatIsWrongWithTheirFolder() throws IOException {
    for (String place : List.of("label=S%C3%A3o", "label=007/late", "_temporary/0")) {
      spark.sql("SELECT 1L value").write().parquet(folder + "/lake/totals/" + place);
    }
    // The server's working folder is not the client's.
    assertThatFrame(Sources.parquet(Total_.tag(), "lake/totals").read(spark))
        .hasRows(new Total("São", 1), new Total("007", 1));
    Map<String, String> signs =
        Map.of(
            "totals/_starframe/ready-plan-x",
            "half published",
            ".totals.starframe/ready-plan-x",
            "half published",
            "totals/_delta_log/0.json",
            "a Delta table");
    for (var sign : signs.entrySet()) {
      Path file = folder.resolve("lake").resolve(sign.getKey());
      Files.createDirectories(file.getParent());
      Files.writeString(file, "x");
      for (String path : List.of("/lake", "/lake/totals", "/lake/*/label=007")) {
        assertThatThrownBy(() -> Sources.parquet(Total_.tag(), folder + path).read(spark))
            .hasMessageContaining(sign.getValue());
      }
      Files.delete(file);
    }
  }

  @Test
  void csvAndTablesAreWritten() {
    sales().writeTo(Sinks.csv(Sale_.tag(), folder + "/csv"));
    assertThat(
            spark
                .read()
                .option("header", true)
                .csv(folder + "/csv")
                .filter("day LIKE '2026-01-0_'")
                .count())
        .isEqualTo(SALES.size());
    sales().writeTo(Sinks.hive(Sale_.tag(), "sales"));
    sales().limit(1).writeTo(Sinks.hive(Sale_.tag(), "sales").append());
    assertThat(Sources.table(Sale_.tag(), "sales").read(spark).count()).isEqualTo(SALES.size() + 1);
  }

  @Test
  void whatCannotWorkSaysSoAtOnce() {
    assertThatThrownBy(() -> sales().records().filter(sale -> true))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("cannot run through Spark Connect");
    assertThatThrownBy(() -> Sources.csv(Sale_.tag(), folder.toString()).read(spark))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("cannot run through Spark Connect");
  }

  @Test
  void theServerTellsItsZone() {
    assertThat(SparkRuntime.of(spark).jvmZone().getId()).isEqualTo("Pacific/Chatham");
  }
}
