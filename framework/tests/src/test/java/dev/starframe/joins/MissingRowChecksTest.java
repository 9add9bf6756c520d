package dev.starframe.joins;

import static dev.starframe.expr.Aggregates.sum;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static dev.starframe.testkit.TestSpark.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.expr.Expressions;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.PipelineException;
import dev.starframe.io.Sinks;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.functions;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults that change no value that is read, and sound data that looks faulty. */
class MissingRowChecksTest {
  @Dimension
  record Hall(@Key int hallId, String name) {}

  @Fact
  record Show(@References(Hall.class) int hallId, int seats) {}

  @Dimension
  record Land(@Key String code, int rank) {}

  @Fact
  record Tour(@References(Land.class) @Nullable String code, long miles) {}

  @Fact
  record Quota(@Key @References(Land.class) String code, long miles) {}

  @Fact
  record Mileage(@Nullable Long value) {}

  private static final Land_<Land, Nil> LAND = Land_.columns();

  private final AnnotatedDataFrame<Land, Nil> lands =
      frame(Land_.tag(), new Land("DE", 1), new Land("NO", 2));

  private static AnnotatedDataFrame<Tour, Nil> tours(@Nullable String... codes) {
    return frame(
        Tour_.tag(), Arrays.stream(codes).map(code -> new Tour(code, 1)).toArray(Tour[]::new));
  }

  @Test
  void aStrictJoinIsCheckedWhereItsOwnRecordsAreTaken(@TempDir Path folder) {
    var joined = tours("DE", "XX").join(lands).on(Tour_.LAND);

    for (ThrowingCallable action :
        List.<ThrowingCallable>of(
            joined::collect,
            () -> joined.sortBy(Tour_.in(joined).miles).root().collect(),
            () -> joined.records().stream().forEach(unused -> {}),
            () -> joined.writeTo(Sinks.parquet(Tour_.tag(), folder + "/out")))) {
      assertThatThrownBy(action).isInstanceOf(MissingRowException.class);
    }
    assertThat(joined.trusted().collect()).hasSize(2);
    assertThat(Mileage_.project(joined).value(Tour_.in(joined).miles).collect()).hasSize(2);
  }

  @Test
  void aToManyJoinTellsAnOrphanFromARowWhosePartnerWasDropped() {
    var first = lands.filter(LAND.rank.is(1));
    for (var some :
        List.of(
            first,
            first.cache(),
            lands.sortBy(LAND.rank).limit(1),
            lands.semiJoin(tours("DE")).onReverse(Tour_.LAND),
            Land_.project(first).code(LAND.code.upper()).rank(LAND.rank))) {
      assertThat(some.joinMany(tours("DE", "DE", "NO", null)).on(Tour_.LAND).count()).isEqualTo(2);
      assertThatThrownBy(() -> some.joinMany(tours("DE", "NO", "XX")).on(Tour_.LAND).count())
          .isInstanceOfSatisfying(
              MissingRowException.class, fault -> assertThat(fault.values()).containsExactly("XX"));
    }
    assertThatThrownBy(() -> first.combine(tours("XX")).on(Tour_.LAND).count())
        .isInstanceOf(MissingRowException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"de", "DE ", "D\u00A0E", "\uFF24\uFF25"})
  void aNearMissIsNamed(String code) {
    var joined = tours(code).join(lands).on(Tour_.LAND);

    assertThatThrownBy(joined::collect)
        .isInstanceOfSatisfying(
            MissingRowException.class, missing -> assertThat(missing.similarKey()).hasValue("DE"))
        .hasMessageContaining(
            "The key 'DE' of Land differs from it only in letter case, blanks or character width");
    assertThat(joined.audit().nearMisses()).singleElement().asString().contains(code, "'DE'");
  }

  @Test
  void anotherKeyIsNoNearMiss() {
    var joined = tours("DK").join(lands).on(Tour_.LAND);

    assertThatThrownBy(joined::collect).hasMessageNotContaining("differs");
    assertThat(joined.audit().nearMisses()).isEmpty();
  }

  @Test
  void latestByTakesARowThatIsThereTwiceButNoTie() {
    var tied = lands.union(frame(Land_.tag(), new Land("DE", 7)));

    assertThatFrame(lands.union(lands).latestBy(LAND.rank)).hasRows(lands.collect());
    assertThatThrownBy(() -> tied.latestBy(LAND.code).collect())
        .isInstanceOf(DuplicateKeyException.class);
  }

  @Test
  void aReferenceThatIsTheKeyRepeatsNothingAndIsChecked() {
    var quotas = frame(Quota_.tag(), new Quota("NO", 5));
    Function<AnnotatedDataFrame<Quota, Nil>, List<Mileage>> ranks =
        rows -> {
          var joined = rows.join(lands).on(Quota_.LAND);
          return Mileage_.summarize(joined).value(sum(Land_.in(joined).rank)).collect();
        };

    assertThat(ranks.apply(quotas)).containsExactly(new Mileage(2L));
    assertThatThrownBy(() -> ranks.apply(quotas.union(quotas)))
        .isInstanceOf(DuplicateKeyException.class);
  }

  @Test
  void aSetOperationLeavesNoColumnOut() {
    var shared = lands.withColumn("next", LAND.rank.plus(1)).frame();
    var other = lands.withColumn("next", LAND.rank.plus(2)).frame();

    assertThat(shared.except(shared.filter(LAND.rank.is(1))).count()).isOne();
    assertThatThrownBy(() -> shared.except(other))
        .hasMessageContaining("only one side has this next");
    assertThatThrownBy(() -> lands.intersect(other)).isInstanceOf(PipelineException.class);
  }

  @Test
  void aRandomFunctionHasOneValueForARowOrIsRefused() {
    var draw = Expressions.call(unused -> functions.rand(), LAND.rank).asDouble().orElse(0.0);
    var difference = lands.withColumn("difference", draw.minus(draw));
    var drawn = lands.withColumn("drawn", draw).frame();

    assertThat(difference.frame().filter(difference.column().is(0.0)).count()).isEqualTo(2);
    assertThat(drawn.except(drawn).count()).isZero();
    assertThatThrownBy(() -> lands.filter(draw.lessThan(0.5)))
        .hasMessageContaining("Compute it in withColumn(...)");
  }

  @Test
  void halfWidthKanaWithAVoicingMarkAreANearMiss() {
    var gapa = frame(Land_.tag(), new Land("\u30AC\u30D1", 1));

    assertThat(tours("\uFF76\uFF9E\uFF8A\uFF9F").join(gapa).on(Tour_.LAND).audit().nearMisses())
        .hasSize(1);
    assertThat(tours("\uFF76\uFF8A").join(gapa).on(Tour_.LAND).audit().nearMisses()).isEmpty();
  }

  @Test
  void anOrphanIsFoundThoughTheFilterLeavesNoRow() {
    for (var all : List.of(lands, lands.repartition(2))) {
      var none = all.filter(LAND.rank.is(-1));

      assertThat(none.joinMany(tours("DE", null)).on(Tour_.LAND).collect()).isEmpty();
      assertThatThrownBy(none.joinMany(tours("DE", "XX")).on(Tour_.LAND)::collect)
          .isInstanceOf(MissingRowException.class);
    }
  }

  @Test
  void anOrphanWithARequiredReferenceIsFoundBesideAnEmptyFrame() {
    var halls = frame(Hall_.tag(), new Hall(1, "a"), new Hall(2, "b"));
    var shows = frame(Show_.tag(), new Show(1, 5), new Show(9, 7));

    for (var none :
        List.of(
            halls.filter(Hall_.columns().name.is("z")),
            halls.filter(Hall_.columns().hallId.is(-1)),
            halls.limit(0))) {
      var joined = none.joinMany(shows).on(Show_.HALL);
      assertThatThrownBy(joined::collect).isInstanceOf(MissingRowException.class);
      assertThatThrownBy(joined::count).isInstanceOf(MissingRowException.class);
    }
  }
}
