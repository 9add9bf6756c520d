package dev.starframe.writes;

import static dev.starframe.support.Samples.SALES;
import static dev.starframe.support.Samples.customers;
import static dev.starframe.support.Samples.products;
import static dev.starframe.support.Samples.sales;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.NullValueException;
import dev.starframe.fault.PublishException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.io.Run;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.support.Failing;
import dev.starframe.support.Product_;
import dev.starframe.support.Sale_;
import dev.starframe.support.Shop.Sale;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunTest {
  private final SparkSession spark = TestSpark.session();

  @TempDir Path folder;

  private List<Sale> rows(String name) {
    return Sources.parquet(Sale_.tag(), folder + "/" + name).read(spark).collect();
  }

  @Test
  void aFailedJobLeavesEveryTargetAsItWas() throws IOException {
    sales().writeTo(Sinks.parquet(Sale_.tag(), folder + "/old"));

    assertThatThrownBy(
            Run.of(sales().limit(1), Sinks.parquet(Sale_.tag(), folder + "/old").overwrite())
                    .and(sales(), Sinks.csv(Sale_.tag(), folder + "/new"))
                    .and(Failing.sales(spark), Sinks.parquet(Sale_.tag(), folder + "/bad"))
                ::publish)
        .isInstanceOf(NullValueException.class);

    assertThat(rows("old")).containsExactlyInAnyOrderElementsOf(SALES);
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left).containsExactly(folder.resolve("old"));
    }
  }

  @Test
  void twoVersionsOfOneSourceAreRefused() {
    var sink = Sinks.parquet(Sale_.tag(), folder + "/in").append();
    var source = Sources.parquet(Sale_.tag(), folder + "/in");
    sales().writeTo(sink);
    var before = source.read(spark);
    sales().writeTo(sink);

    assertThatThrownBy(
            Run.of(before, Sinks.parquet(Sale_.tag(), folder + "/a"))
                    .and(source.read(spark), Sinks.parquet(Sale_.tag(), folder + "/b"))
                ::publish)
        .hasMessageContaining("at different versions");
  }

  @Test
  void aFolderInsideAnotherOutputIsRefused() {
    Run run = Run.of(sales(), Sinks.parquet(Sale_.tag(), folder + "/out").overwrite());

    assertThatThrownBy(() -> run.and(sales(), Sinks.parquet(Sale_.tag(), folder + "/out/bad")))
        .hasMessageContaining("no folder of another");
  }

  @Test
  void oneLineagePageShowsAllOutputs() {
    Run run =
        Run.of(sales().join(customers()).on(Sale_.CUSTOMER), Sinks.parquet(Sale_.tag(), "a<b>"))
            .and(products(), Sinks.parquet(Product_.tag(), "c"));

    assertThat(run.toHtml())
        .contains(
            "Lineage of Sale, Product",
            "Columns of Sale",
            "Columns of Product",
            "Customer",
            "a&lt;b&gt;")
        .containsOnlyOnce("<svg");
  }

  /** Each call to the storage fails in turn, and the exception must tell what each target holds. */
  @Test
  @Tag("thorough")
  void aFailureSaysWhichOutputsWerePublished() {
    SparkSession flaky = SparkUtil.cloneSession(spark);
    flaky.conf().set("fs.flaky.impl", FlakyFiles.class.getName());
    var rows = AnnotatedDataFrame.of(flaky, Sale_.tag(), SALES).repartition(1);
    var seen = new HashSet<Integer>();
    for (int call = 0, calls = 1000; call < calls; call += 2) {
      List<String> names = List.of(call + "a", call + "b");
      Run run =
          Run.of(rows, Sinks.parquet(Sale_.tag(), "flaky://" + folder + "/" + names.get(0)))
              .and(rows, Sinks.parquet(Sale_.tag(), "flaky://" + folder + "/" + names.get(1)));
      var failure = new AtomicReference<Throwable>();
      int made =
          FaultInjector.during(
              call, FaultInjector.Kind.REFUSED, () -> failure.set(catchThrowable(run::publish)));
      calls = failure.get() == null ? made : calls;

      int published =
          failure.get() == null
              ? 2
              : failure.get() instanceof PublishException partial ? partial.published().size() : 0;
      seen.add(published);
      assertThat(names.stream().map(name -> Files.exists(folder.resolve(name + "/_SUCCESS"))))
          .as("call %s", call)
          .containsExactly(published > 0, published > 1);
    }
    assertThat(seen).containsExactlyInAnyOrder(0, 1, 2);
  }
}
