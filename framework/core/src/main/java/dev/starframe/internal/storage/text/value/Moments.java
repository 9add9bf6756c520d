package dev.starframe.internal.storage.text.value;

import dev.starframe.internal.row.RowCodec;
import dev.starframe.internal.term.Values;
import dev.starframe.schema.ColumnType;
import io.vavr.control.Option;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads dates and times.
 *
 * @param order is asked only when a date needs it, since finding out may read the whole file
 * @param firstYear the earliest year that two digits can mean
 */
public record Moments(Supplier<Option<DateOrder>> order, Option<Integer> firstYear, ZoneId zone) {
  private static final int LONGEST = 100;
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
  private static final String TIME =
      "(?:(?:T|,?"
          + " +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d{1,9}))?)?(?:["
          + " \\u202F]?(?<half>[ap])\\.?m\\.?)?"
          + " ?(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d)?)?(?:\\[[\\w/+-]+\\])?)?";
  private static final Pattern YEAR_LAST =
      form("(?<a>\\d\\d?)(?<mark>[-/.]) ?(?<b>\\d\\d?)\\k<mark> ?(?<year>\\d{4}|\\d\\d)");
  private static final List<Pattern> PLAIN_FORMS =
      List.of(
          form("(?<year>[+-]\\d{4,6}|\\d{4})[-/.](?<month>\\d\\d?)[-/.](?<day>\\d\\d?)"),
          form("(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)"),
          form(
              "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?[-/ ]?(?<month>[a-z]{3,9})\\.?,?[-/"
                  + " ]?(?<year>\\d{4}|\\d\\d)"),
          form(
              "(?<month>[a-z]{3,9})\\.?[-/ ](?<day>\\d\\d?)(?:st|nd|rd|th)?,?[-/"
                  + " ](?<year>\\d{4}|\\d\\d)"));

  private static Pattern form(String date) {
    return Pattern.compile(WEEKDAY + date + TIME, Pattern.CASE_INSENSITIVE);
  }

  public static Moments of(ReadOptions options, Supplier<Option<DateOrder>> evidence) {
    return new Moments(
        () -> options.get(ReadOptions.DATE_ORDER).orElse(evidence),
        options.get(ReadOptions.FIRST_YEAR),
        options.get(ReadOptions.ZONE).getOrElse(ZoneOffset.UTC));
  }

  /** The order, if only one of the two makes the text a date. */
  public static Option<DateOrder> orderOf(String text) {
    Matcher date = YEAR_LAST.matcher(text);
    if (text.length() > LONGEST
        || !date.matches()
        || (number(date, "a") > 12) == (number(date, "b") > 12)) {
      return Option.none();
    }
    return Option.of(number(date, "a") > 12 ? DateOrder.DAY_FIRST : DateOrder.MONTH_FIRST);
  }

  /** The value in wire form. */
  Object parse(String text, ColumnType<?> type) throws Misfit {
    try {
      Written written = Iso.parse(text);
      return fit(written != null ? written : spelled(text, type), type);
    } catch (DateTimeException e) {
      throw Misfit.of("is not in the calendar or on the clock");
    }
  }

  private Object fit(Written written, ColumnType<?> type) throws Misfit {
    LocalDateTime local = written.local();
    if (type.kind() != ColumnType.Kind.INSTANT && written.offset() != null) {
      throw Misfit.of("has a zone that " + type + " would lose. Declare an Instant");
    }
    if (type.kind() == ColumnType.Kind.DATE && !local.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      throw Misfit.of("has a time that a date would lose");
    }
    Object value =
        switch (type.kind()) {
          case DATE -> local.toLocalDate();
          case DATE_TIME -> local;
          default -> local.toInstant(written.offset() != null ? written.offset() : offsetAt(local));
        };
    Optional<String> misfit = Values.misfit(value, type);
    if (misfit.isPresent()) {
      throw Misfit.of(misfit.get());
    }
    return RowCodec.scalar(value, type);
  }

  private ZoneOffset offsetAt(LocalDateTime local) throws Misfit {
    if (zone instanceof ZoneOffset fixed) {
      return fixed;
    }
    List<ZoneOffset> offsets = zone.getRules().getValidOffsets(local);
    if (offsets.size() != 1) {
      throw Misfit.of(
          "clocks in "
              + zone
              + (offsets.isEmpty() ? " skip" : " show twice")
              + ". Write its offset");
    }
    return offsets.get(0);
  }

  private Written spelled(String text, ColumnType<?> type) throws Misfit {
    if (text.length() > LONGEST) {
      throw Misfit.isNo(type);
    }
    for (Pattern form : PLAIN_FORMS) {
      Matcher date = form.matcher(text);
      if (date.matches()) {
        return withTime(
            LocalDate.of(year(date), month(date.group("month"), type), number(date, "day")), date);
      }
    }
    Matcher date = YEAR_LAST.matcher(text);
    if (!date.matches()) {
      throw Misfit.isNo(type);
    }
    int year = year(date);
    int a = number(date, "a");
    int b = number(date, "b");
    return withTime(
        a == b || Math.min(a, b) > 12 || isDayFirst(date)
            ? LocalDate.of(year, b, a)
            : LocalDate.of(year, a, b),
        date);
  }

  /** Nobody writes the month first with dots. */
  private boolean isDayFirst(Matcher date) throws Misfit {
    Option<DateOrder> known =
        order.get().orElse(Option.when(date.group("mark").equals("."), DateOrder.DAY_FIRST));
    if (known.isEmpty()) {
      throw Misfit.ambiguous("may have the day or the month first. Say dayFirst() or monthFirst()");
    }
    return known.get() == DateOrder.DAY_FIRST;
  }

  private int year(Matcher date) throws Misfit {
    int year = number(date, "year");
    if (date.group("year").length() > 2) {
      return year;
    }
    if (firstYear.isEmpty()) {
      throw Misfit.ambiguous("has a two-digit year. Give the century with twoDigitYearsFrom(...)");
    }
    return firstYear.get() + Math.floorMod(year - firstYear.get(), 100);
  }

  private static int month(String text, ColumnType<?> type) throws Misfit {
    if (Character.isDigit(text.charAt(0))) {
      return Integer.parseInt(text);
    }
    for (Month month : Month.values()) {
      if (month.name().startsWith(text.toUpperCase(Locale.ROOT))) {
        return month.getValue();
      }
    }
    throw Misfit.isNo(type);
  }

  private static Written withTime(LocalDate day, Matcher time) {
    int hour = number(time, "hour");
    String half = time.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction = time.group("fraction");
    int nanos =
        fraction == null ? 0 : Integer.parseInt(fraction + "0".repeat(9 - fraction.length()));
    String zone = time.group("zone");
    ZoneOffset offset =
        zone == null
            ? null
            : ZoneId.of(zone.toUpperCase(Locale.ROOT)).getRules().getOffset(Instant.EPOCH);
    return new Written(
        day.atTime(hour, number(time, "minute"), number(time, "second"), nanos), offset);
  }

  private static int number(Matcher match, String group) {
    String digits = match.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
