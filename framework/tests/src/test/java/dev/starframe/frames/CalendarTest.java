package dev.starframe.frames;

import static dev.starframe.support.Samples.frame;
import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.io.Sources;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.testkit.TestSpark;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.Period;
import java.time.temporal.IsoFields;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class CalendarTest {
  @Dimension
  record Day(
      @Key LocalDate date,
      int dateKey,
      int isoYear,
      int isoWeek,
      LocalDate weekStart,
      int fiscalYear,
      int fiscalQuarter,
      boolean weekend) {}

  @Fact
  record Takings(LocalDate month, String shop, long cents) {}

  @Fact
  record Growth(LocalDate month, String shop, @Nullable Long before) {}

  @Test
  void theDaysAgreeWithJavasCalendar() {
    LocalDate first = LocalDate.of(2020, 12, 20);
    LocalDate last = LocalDate.of(2025, 1, 10);

    assertThat(
            Sources.calendar(Day_.tag(), first, last)
                .fiscalYearStartingIn(Month.APRIL)
                .read(TestSpark.session())
                .collect())
        .isEqualTo(
            first
                .datesUntil(last.plusDays(1))
                .map(
                    day ->
                        new Day(
                            day,
                            Integer.parseInt(day.toString().replace("-", "")),
                            day.get(IsoFields.WEEK_BASED_YEAR),
                            day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR),
                            day.with(DayOfWeek.MONDAY),
                            day.getYear() + (day.getMonthValue() >= 4 ? 1 : 0),
                            (day.getMonthValue() + 8) % 12 / 3 + 1,
                            day.getDayOfWeek().getValue() > 5))
                .toList());
  }

  @Test
  void anEarlierPeriodIsFoundByItsDateAndNotByItsPosition() {
    LocalDate january = LocalDate.of(2026, 1, 1);
    var it = Takings_.columns();
    var takings =
        frame(
            Takings_.tag(),
            List.of(
                new Takings(january, "a", 1),
                new Takings(january, "b", 2),
                new Takings(january.plusMonths(1), "a", 3),
                new Takings(january.plusMonths(2), "b", 4)));

    var earlier = takings.withEarlier("before", it.cents, it.month, Period.ofMonths(1), it.shop);

    assertThatFrame(
            Growth_.project(earlier.frame()).month(it.month).shop(it.shop).before(earlier.column()))
        .hasRows(
            new Growth(january, "a", null),
            new Growth(january, "b", null),
            new Growth(january.plusMonths(1), "a", 1L),
            new Growth(january.plusMonths(2), "b", null));
    assertThatThrownBy(
            () ->
                takings
                    .withEarlier("before", it.cents, it.month, Period.ofMonths(1))
                    .frame()
                    .toTable(9))
        .isInstanceOf(DuplicateKeyException.class);
  }
}
