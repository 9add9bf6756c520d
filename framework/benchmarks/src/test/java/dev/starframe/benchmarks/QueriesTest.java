package dev.starframe.benchmarks;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.benchmarks.ssb.Ssb;
import dev.starframe.benchmarks.suite.Suite;
import dev.starframe.benchmarks.tpch.Tpch;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

@Tag("thorough")
class QueriesTest {
  @Test
  void theBenchmarksTypedQueriesAgreeWithDuckDb(@TempDir Path folder) {
    TpchData data = TpchData.generate(TestSpark.session(), folder, 0.02);
    var typed = new Typed(data, Typed.Checks.ON);
    Map<Query, List<Revenue>> answers = Oracle.answers(data);
    answers.remove(Query.ALL_ROWS_WRITTEN);
    answers.forEach(
        (query, answer) ->
            assertThatFrame(
                    AnnotatedDataFrame.of(data.spark(), Revenue_.tag(), typed.run(query, "")))
                .hasRows(answer));
  }

  @TestFactory
  Stream<DynamicTest> soDoThoseOfTheStandardBenchmarks(@TempDir Path folder) {
    SparkSession spark = TestSpark.session();
    return Stream.of(
            Tpch.suite(spark, folder, 0.02),
            Ssb.suite(spark, folder, 0.05, Ssb.Layout.DENSE),
            Ssb.suite(spark, folder, 0.05, Ssb.Layout.SPARSE))
        .flatMap(QueriesTest::comparisons);
  }

  /** At this scale, the most selective queries have no rows. */
  private static Stream<DynamicTest> comparisons(Suite suite) {
    Map<Suite.Query, List<List<Object>>> answers = new LinkedHashMap<>();
    suite.queries().forEach(query -> answers.put(query, SuiteOracle.answer(suite, query)));
    assertThat(answers.values()).filteredOn(List::isEmpty).hasSizeLessThan(4);
    return answers.entrySet().stream()
        .map(
            answer ->
                DynamicTest.dynamicTest(
                    answer.getKey().name(),
                    () ->
                        SuiteOracle.requireSame(
                            answer.getKey(),
                            answer.getValue(),
                            answer.getKey().typed().get().collect())));
  }
}
