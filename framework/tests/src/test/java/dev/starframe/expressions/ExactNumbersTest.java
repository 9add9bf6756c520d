package dev.starframe.expressions;

import static dev.starframe.expr.Aggregates.average;
import static dev.starframe.expr.Aggregates.sum;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static dev.starframe.testkit.TestSpark.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.expr.Operand;
import dev.starframe.fault.BadValueException;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import dev.starframe.testkit.TestSpark;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Decimals of all sizes and longs at their limits, against BigDecimal. */
class ExactNumbersTest {
  @Fact
  record Couple(int id, String a, String b) {}

  @Fact
  record Whole(long value) {}

  @Fact
  record Mean(@Decimal(precision = 38, scale = 2) @Nullable BigDecimal mean) {}

  @Fact
  record Amount(@Decimal(precision = 38, scale = 7) BigDecimal value) {}

  private static final Couple_<Couple, Nil> COUPLE = Couple_.columns();

  /** The sizes of the operands, and the scale of their quotient. */
  static Stream<Arguments> sizes() {
    return Stream.of(
        Arguments.of(38, 18, 38, 18, 2),
        Arguments.of(38, 18, 38, 18, 18),
        Arguments.of(38, 38, 38, 0, 5),
        Arguments.of(38, 0, 38, 37, 0),
        Arguments.of(37, 37, 21, 3, 36),
        Arguments.of(12, 2, 9, 4, 3),
        Arguments.of(30, 2, 15, 2, 6));
  }

  private static BigDecimal draw(Random random, int precision, int scale) {
    BigInteger limit =
        BigInteger.TEN.pow(random.nextBoolean() ? precision : 1 + random.nextInt(precision));
    BigInteger digits =
        random.nextInt(5) == 0
            ? limit.subtract(BigInteger.ONE)
            : new BigInteger(140, random).mod(limit).max(BigInteger.ONE);
    return new BigDecimal(random.nextBoolean() ? digits : digits.negate(), scale);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void quotientsRoundOnceAndComparisonsNever(
      int aDigits, int aScale, int bDigits, int bScale, int scale) {
    var random = new Random(aDigits + scale);
    var pairs = new ArrayList<Couple>();
    var expected = new ArrayList<List<Object>>();
    while (pairs.size() < 300) {
      BigDecimal b = draw(random, bDigits, bScale);
      BigDecimal tie = BigDecimal.valueOf(10L * random.nextInt(100) + 5, scale + 1);
      // Most dividends are as near as can be to a tie, or to the divisor.
      BigDecimal a =
          random.nextInt(3) == 0
              ? draw(random, aDigits, aScale)
              : (random.nextInt(4) == 0 ? b : b.multiply(tie))
                  .setScale(aScale, RoundingMode.DOWN)
                  .add(BigDecimal.valueOf(random.nextInt(3) - 1L, aScale));
      BigDecimal quotient = a.divide(b, scale, RoundingMode.HALF_UP);
      if (a.precision() <= aDigits && quotient.precision() <= 38) {
        pairs.add(new Couple(pairs.size(), a.toPlainString(), b.toPlainString()));
        expected.add(
            List.of(
                quotient,
                a.abs(),
                a.negate(),
                a.compareTo(b) < 0,
                a.compareTo(b) == 0,
                b.compareTo(a) <= 0));
      }
    }
    var a = COUPLE.a.toDecimal(aDigits, aScale);
    var b = COUPLE.b.toDecimal(bDigits, bScale);
    var rows =
        AnnotatedDataFrame.of(
            TestSpark.session(Map.of("spark.sql.ansi.enabled", "" + (scale % 2 == 0))),
            Couple_.tag(),
            pairs);
    int columns = 0;
    for (var result :
        List.<Operand<Couple, Nil, ?>>of(
            a.dividedBy(b, scale), a.abs(), a.negated(), a.lessThan(b), a.is(b), b.atMost(a))) {
      rows = rows.withColumn("result" + columns++, result).frame();
    }

    assertThat(rows.toDF().collectAsList())
        .allSatisfy(
            row ->
                assertThat(IntStream.range(3, row.size()).mapToObj(row::get))
                    .as("%s", pairs.get(row.getInt(0)))
                    .isEqualTo(expected.get(row.getInt(0))));
  }

  @Test
  void theWidestDecimalsAreComparedWithAnyConstantAndNarrowedWithoutLoss() {
    var rows =
        frame(
            Couple_.tag(),
            new Couple(1, "1.000000000000000001", "0.00000000000000000000000000000000000001"));
    var a = COUPLE.a.toDecimal(38, 18);
    var tiny = COUPLE.b.toDecimal(38, 38);

    assertThat(
            rows.filter(
                    a.lessThan(new BigDecimal("1e30"))
                        .and(
                            a.in(
                                List.of(
                                    new BigDecimal("1e30"),
                                    new BigDecimal("1.000000000000000001")))))
                .count())
        .isOne();
    assertThat(rows.filter(tiny.dividedBy(tiny, 0).is(BigDecimal.ONE)).count()).isOne();
    assertThatThrownBy(rows.filter(a.toInt().is(1))::count).isInstanceOf(BadValueException.class);
  }

  @Test
  void anAverageRoundsOnce() {
    var amounts =
        frame(Amount_.tag(), new Amount(new BigDecimal("0.0099999")), new Amount(BigDecimal.ZERO));

    assertThatFrame(Mean_.summarize(amounts).mean(average(Amount_.columns().value, 2)))
        .hasRows(new Mean(new BigDecimal("0.00")));
  }

  @Test
  void aSumOfLongsOverflowsOnlyIfItsTotalDoes() {
    var value = Whole_.columns().value;
    var large =
        frame(
                Whole_.tag(),
                new Whole(Long.MAX_VALUE),
                new Whole(Long.MAX_VALUE),
                new Whole(Long.MIN_VALUE),
                new Whole(1))
            .repartition(1);

    assertThatFrame(Whole_.aggregate(large).value(sum(value))).hasRows(new Whole(Long.MAX_VALUE));
    assertThatThrownBy(
            Whole_.aggregate(large.union(frame(Whole_.tag(), new Whole(1)))).value(sum(value))
                ::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("The sum of Whole.value overflows");
  }
}
