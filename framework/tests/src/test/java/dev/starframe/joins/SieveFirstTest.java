package dev.starframe.joins;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.NullValueException;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A selective lookup beside a condition of the facts' own. */
class SieveFirstTest {
  @Dimension
  record Lock(@Key int lockId, boolean open) {}

  @Fact
  record Passage(@References(Lock.class) int lockId, int tons) {}

  private final SparkSession spark = TestSpark.session(Map.of());

  @TempDir Path folder;

  /** The passages of more than five tons through the open locks, which are 3 and 93 of 100. */
  private AnnotatedDataFrame<Passage, Nil> heavy(String rows) {
    spark
        .sql("SELECT * FROM VALUES " + rows + " AS t(lock_id, tons)")
        .coalesce(1)
        .write()
        .parquet(folder + "/t");
    List<Lock> locks = IntStream.range(0, 100).mapToObj(id -> new Lock(id, id % 90 == 3)).toList();
    var all =
        Sources.parquet(Passage_.tag(), folder + "/t")
            .read(spark)
            .join(AnnotatedDataFrame.of(spark, Lock_.tag(), locks))
            .on(Passage_.LOCK);
    return all.filter(Passage_.in(all).tons.greaterThan(5).and(Lock_.in(all).open)).root();
  }

  @Test
  void theBitmapIsTestedFirstAndTheSourceStillGetsTheCondition() {
    var heavy = heavy("(3, 5), (3, 6), (4, 6), (93, 7), (100, 5)");

    assertThat(Plans.ofAnAction(heavy))
        .containsPattern("Condition : .*bit_get.*\\(tons#\\d+ > 5\\)")
        .containsPattern("PushedFilters.*GreaterThan\\(tons,5\\)");
    assertThat(heavy.collect()).containsExactlyInAnyOrder(new Passage(3, 6), new Passage(93, 7));
  }

  @Test
  void aMissingRowStillStopsTheRun() {
    assertThatThrownBy(heavy("(3, 6), (100, 6)")::collect)
        .isInstanceOf(MissingRowException.class)
        .hasMessageContaining("lock_id = '100'");
  }

  @Test
  void aNullThatTheConditionReadsStillStopsTheRun() {
    assertThatThrownBy(heavy("(3, 6), (4, NULL)")::collect).isInstanceOf(NullValueException.class);
  }

  @Test
  void aNullKeyInARowThatTheConditionDropsStopsNothing() {
    assertThat(heavy("(3, 6), (NULL, 5)").collect()).containsExactly(new Passage(3, 6));
  }
}
