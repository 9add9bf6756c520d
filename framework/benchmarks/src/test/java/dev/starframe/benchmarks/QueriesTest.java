package dev.starframe.benchmarks;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.benchmarks.Schema.Revenue;
import dev.starframe.benchmarks.ssb.Ssb;
import dev.starframe.benchmarks.tpch.Tpch;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
    return Stream.of(
            Tpch.suite(TestSpark.session(), folder, 0.02),
            Ssb.suite(TestSpark.session(), folder, 0.05))
        .flatMap(
            suite ->
                suite.queries().stream()
                    .map(
                        query ->
                            DynamicTest.dynamicTest(
                                query.name(),
                                () ->
                                    SuiteOracle.requireSame(
                                        query,
                                        SuiteOracle.answer(suite, query),
                                        query.typed().get().collect()))));
  }
}
