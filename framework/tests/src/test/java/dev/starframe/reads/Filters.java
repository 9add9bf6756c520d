package dev.starframe.reads;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.expr.BoolExpr;
import dev.starframe.expr.MaybeOf;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.expr.TextExpr;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;

/**
 * Random filters on values that storage tends to compare in its own way, against the same filters
 * in plain Java.
 */
public final class Filters {
  private static final int COUNT = 11 * Integer.getInteger("starframe.tries", 2);

  @Fact
  public record Probe(
      int id,
      @Nullable Float single,
      double real,
      @Nullable String text,
      String code,
      @Nullable String mood,
      @Nullable LocalDate day,
      Instant instant,
      @Nullable LocalDateTime local,
      @Decimal(precision = 30, scale = 20) BigDecimal exact) {}

  private static final List<Float> SINGLES =
      List.of(0f, -0f, 0.1f, -0.1f, 1e-40f, Float.MAX_VALUE, Float.NaN, Float.NEGATIVE_INFINITY);
  private static final List<Double> REALS =
      List.of(0.0, -0.0, 0.1, 1.0, -1e300, Double.MIN_VALUE, Double.NaN, Double.POSITIVE_INFINITY);
  private static final List<String> TEXTS =
      List.of(
          "",
          "a",
          "a ",
          "B",
          "C:\\data\\a",
          "C:\\",
          "50%",
          "a_",
          "o'x\"",
          "(a",
          "\uFF21",
          "\uD83D\uDE00");
  private static final List<String> CODES =
      List.of("00000000-0000-0000-0000-000000000001", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11");
  private static final List<String> MOODS = List.of("sad", "glad");
  private static final List<LocalDate> DAYS =
      Stream.of("0001-01-01", "1500-02-28", "1969-12-31", "2026-03-04", "9999-12-31")
          .map(LocalDate::parse)
          .toList();
  private static final List<LocalDateTime> TIMES =
      Stream.of(
              "0001-01-02T00:00",
              "1753-01-01T00:00",
              "1969-12-31T23:59:58.5",
              "2026-03-29T02:30",
              "2026-10-25T00:30:00.000001",
              "2026-10-25T00:30")
          .map(LocalDateTime::parse)
          .toList();
  private static final List<Instant> INSTANTS =
      TIMES.stream().map(time -> time.toInstant(ZoneOffset.UTC)).toList();
  private static final List<BigDecimal> EXACTS =
      Stream.of("0", "4E-20", "-1.5", "1.00000000000000000001", "1")
          .map(text -> new BigDecimal(text).setScale(20))
          .toList();

  private static final Comparator<String> BY_CODE_POINT =
      (a, b) -> Arrays.compare(a.codePoints().toArray(), b.codePoints().toArray());

  /** Adding zero makes 0.0 of -0.0. */
  private static final Comparator<Number> AS_IN_SPARK =
      Comparator.comparingDouble(real -> real.doubleValue() + 0.0);

  private record Filter(BoolExpr<Probe, Nil> typed, Predicate<Probe> plain) {}

  private record Comparison<T>(
      Function<OrderedExpr<Probe, Nil, T>, BoolExpr<Probe, Nil>> typed, Predicate<T> plain) {}

  private final SplittableRandom random = new SplittableRandom(1);

  private Filters() {}

  /** Each value is in several rows, beside changing neighbours. */
  public static List<Probe> rows() {
    var dice = new Filters();
    return IntStream.range(0, 36)
        .mapToObj(
            id ->
                new Probe(
                    id,
                    dice.maybe(SINGLES),
                    dice.among(REALS),
                    dice.maybe(TEXTS),
                    dice.among(CODES),
                    dice.maybe(MOODS),
                    dice.maybe(DAYS),
                    dice.among(INSTANTS),
                    dice.maybe(TIMES),
                    dice.among(EXACTS)))
        .toList();
  }

  /** In small parts, so that the statistics of a file can rule it out. */
  public static Dataset<Row> inSmallParts(SparkSession spark, List<Probe> rows) {
    return AnnotatedDataFrame.of(spark, Probe_.tag(), rows)
        .toDF()
        .repartitionByRange(12, functions.col("id"));
  }

  public static void check(AnnotatedDataFrame<Probe, Nil> stored, List<Probe> rows) {
    // ORC gives all zeros of a batch the sign of the first.
    assertThatFrame(
            stored
                .filter(Probe_.columns().real.isNot(0.0))
                .filter(Probe_.columns().single.isAbsentOr(single -> single.isNot(0f))))
        .hasRows(
            rows.stream()
                .filter(row -> row.real() != 0 && (row.single() == null || row.single() != 0))
                .toList());
    var dice = new Filters();
    for (int i = 0; i < COUNT; i++) {
      Filter filter = dice.filter(i, 2);
      assertThat(stored.filter(filter.typed()).toDF().select("id").collectAsList())
          .as("%s", filter.typed())
          .map(row -> row.getInt(0))
          .containsExactlyInAnyOrderElementsOf(
              rows.stream().filter(filter.plain()).map(Probe::id).toList());
    }
  }

  private <T> T among(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private <T> @Nullable T maybe(List<T> choices) {
    return random.nextInt(6) == 0 ? null : among(choices);
  }

  private Filter filter(int column, int depth) {
    int kind = depth == 0 ? -1 : random.nextInt(8);
    if (kind < 0 || kind > 2) {
      return onColumn(column);
    }
    Filter one = filter(column, depth - 1);
    Filter other = filter(random.nextInt(100), depth - 1);
    return switch (kind) {
      case 0 -> new Filter(one.typed().not(), one.plain().negate());
      case 1 -> new Filter(one.typed().and(other.typed()), one.plain().and(other.plain()));
      default -> new Filter(one.typed().or(other.typed()), one.plain().or(other.plain()));
    };
  }

  private Filter onColumn(int number) {
    var probe = Probe_.columns();
    return switch (number % 11) {
      case 0 -> optional(probe.single, Probe::single, comparison(SINGLES, AS_IN_SPARK));
      case 1 -> required(probe.real, Probe::real, comparison(REALS, AS_IN_SPARK));
      case 2 -> optional(probe.text, Probe::text, comparison(TEXTS, BY_CODE_POINT));
      case 3 -> optional(probe.text, Probe::text, prefix(TEXTS));
      case 4 ->
          required(probe.code, Probe::code, anyText(CODES, "A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11"));
      case 5 -> optional(probe.mood, Probe::mood, anyText(MOODS, "no\0mood"));
      case 6 -> optional(probe.day, Probe::day, comparison(DAYS, Comparator.naturalOrder()));
      case 7 ->
          required(probe.instant, Probe::instant, comparison(INSTANTS, Comparator.naturalOrder()));
      case 8 -> optional(probe.local, Probe::local, comparison(TIMES, Comparator.naturalOrder()));
      case 9 -> required(probe.exact, Probe::exact, comparison(EXACTS, Comparator.naturalOrder()));
      default -> new Filter(probe.text.isAbsent(), row -> row.text() == null);
    };
  }

  private static <T> Filter required(
      OrderedExpr<Probe, Nil, T> column, Function<Probe, T> value, Comparison<T> test) {
    return new Filter(test.typed().apply(column), row -> test.plain().test(value.apply(row)));
  }

  private static <T, E extends OrderedExpr<Probe, Nil, T>> Filter optional(
      MaybeOf<Probe, Nil, T, E> column, Function<Probe, @Nullable T> value, Comparison<T> test) {
    return new Filter(
        column.isPresentAnd(test.typed()::apply),
        row -> value.apply(row) != null && test.plain().test(value.apply(row)));
  }

  private Comparison<String> anyText(List<String> stored, String impossible) {
    List<String> constants = Stream.concat(stored.stream(), Stream.of(impossible)).toList();
    return random.nextInt(3) == 0 ? prefix(constants) : comparison(constants, BY_CODE_POINT);
  }

  private Comparison<String> prefix(List<String> texts) {
    String text = among(texts);
    String prefix =
        text.substring(
            0,
            text.offsetByCodePoints(
                0, Math.min(1 + random.nextInt(4), text.codePointCount(0, text.length()))));
    return new Comparison<>(
        column -> ((TextExpr<Probe, Nil>) column).startsWith(prefix),
        value -> value.startsWith(prefix));
  }

  private <T> Comparison<T> comparison(List<T> constants, Comparator<? super T> order) {
    T constant = among(constants);
    T other = among(constants);
    Function<IntPredicate, Predicate<T>> where =
        sign -> value -> sign.test(order.compare(value, constant));
    return switch (random.nextInt(8)) {
      case 0 ->
          new Comparison<>(column -> column.lessThan(constant), where.apply(sign -> sign < 0));
      case 1 -> new Comparison<>(column -> column.atMost(constant), where.apply(sign -> sign <= 0));
      case 2 ->
          new Comparison<>(column -> column.greaterThan(constant), where.apply(sign -> sign > 0));
      case 3 ->
          new Comparison<>(column -> column.atLeast(constant), where.apply(sign -> sign >= 0));
      case 4 -> new Comparison<>(column -> column.isNot(constant), where.apply(sign -> sign != 0));
      case 5 ->
          new Comparison<>(
              column -> column.in(List.of(constant, other)),
              where.apply(sign -> sign == 0).or(value -> order.compare(value, other) == 0));
      default -> new Comparison<>(column -> column.is(constant), where.apply(sign -> sign == 0));
    };
  }
}
