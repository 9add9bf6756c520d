package dev.starframe.internal.storage.text.value;

import dev.starframe.internal.row.RowCodec;
import dev.starframe.internal.term.Values;
import dev.starframe.schema.ColumnType;
import io.vavr.control.Option;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads dates and times.
 *
 * @param firstYear the earliest year that two digits can mean
 */
public record Moments(Verdict.Judge judge, Option<Integer> firstYear, ZoneId zone) {
  private static final int LONGEST = 100;
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? +)?";
  private static final int NANO_DIGITS = 9;
  private static final String CLOCK =
      "(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?";
  private static final String HALF = "(?:[ \\u202F]?(?<half>[ap])\\.?m\\.?)?";
  private static final String OFFSET =
      " ?(?<zone>Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d(?::?\\d\\d(?::\\d\\d)?)?)?";
  private static final String REGION = " ?(?:[\\[(](?<region>[\\w/:+ -]+)[])])?";
  private static final String TIME = "(?:(?:T|,? +)" + CLOCK + HALF + OFFSET + REGION + ")?";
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

  static Moments of(ReadOptions options, Verdict.Judge judge) {
    return new Moments(
        judge,
        options.get(ReadOptions.FIRST_YEAR),
        options.get(ReadOptions.ZONE).getOrElse(ZoneOffset.UTC));
  }

  /** What a date with the year last shows of its order. Any other text is {@link Sign#TEXT}. */
  public static Sign signOf(String text) {
    boolean possible =
        text.length() > 5
            && text.length() <= LONGEST
            && !(Character.isDigit(text.charAt(1)) && Character.isDigit(text.charAt(2)));
    Matcher date = possible ? YEAR_LAST.matcher(text) : null;
    return date != null && date.matches() ? sign(date) : Sign.TEXT;
  }

  private static Sign sign(Matcher date) {
    int a = number(date, "a");
    int b = number(date, "b");
    if (Math.min(a, b) < 1 || Math.min(a, b) > 12 || Math.max(a, b) > 31) {
      return Sign.TEXT;
    }
    Question question = question(date);
    return a > 12 ? question.first() : b > 12 ? question.second() : question.unclear();
  }

  private static Question question(Matcher date) {
    return date.group("mark").equals(".") ? Question.DOTTED_ORDER : Question.ORDER;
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
    if (type.kind() != ColumnType.Kind.INSTANT && written.zone() != null) {
      throw Misfit.of("has a zone that " + type + " would lose. Declare an Instant");
    }
    if (type.kind() == ColumnType.Kind.DATE && !local.toLocalTime().equals(LocalTime.MIDNIGHT)) {
      throw Misfit.of("has a time that a date would lose");
    }
    Object value =
        switch (type.kind()) {
          case DATE -> local.toLocalDate();
          case DATE_TIME -> local;
          default ->
              local.toInstant(offsetAt(local, Objects.requireNonNullElse(written.zone(), zone)));
        };
    Optional<String> misfit = Values.misfit(value, type);
    if (misfit.isPresent()) {
      throw Misfit.of(misfit.get());
    }
    return RowCodec.scalar(value, type);
  }

  private static ZoneOffset offsetAt(LocalDateTime local, ZoneId zone) throws Misfit {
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
      throw Misfit.of("is longer than the " + LONGEST + " characters that a date may have");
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
        a == b || sign(date) == Sign.TEXT || isDayFirst(date)
            ? LocalDate.of(year, b, a)
            : LocalDate.of(year, a, b),
        date);
  }

  /** With dots, the day comes first unless something shows otherwise. */
  private boolean isDayFirst(Matcher date) throws Misfit {
    Question question = question(date);
    Option<Sign> way = judge.on(question).wayFor(sign(date), question);
    if (way.isEmpty() && question == Question.ORDER) {
      throw question.ambiguity("");
    }
    return !way.contains(question.second());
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

  private static Written withTime(LocalDate day, Matcher time) throws Misfit {
    int hour = number(time, "hour");
    String half = time.group("half");
    if (half != null) {
      hour =
          ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
              + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    String fraction =
        Objects.requireNonNullElse(time.group("fraction"), "") + "0".repeat(NANO_DIGITS);
    if (!fraction.substring(NANO_DIGITS).matches("0*")) {
      throw Misfit.of("is finer than the microseconds that Spark stores");
    }
    int nanos = Integer.parseInt(fraction, 0, NANO_DIGITS, 10);
    return new Written(
        day.atTime(hour, number(time, "minute"), number(time, "second"), nanos), zone(time));
  }

  /** An offset says more than the name in brackets beside it. */
  private static @Nullable ZoneId zone(Matcher time) throws Misfit {
    String offset = time.group("zone");
    String region = time.group("region");
    if (offset != null) {
      return ZoneId.of(offset.toUpperCase(Locale.ROOT)).normalized();
    }
    try {
      return region == null ? null : ZoneId.of(region).normalized();
    } catch (DateTimeException e) {
      throw Misfit.of("has a zone that Java does not know. Write its offset");
    }
  }

  private static int number(Matcher match, String group) {
    String digits = match.group(group);
    return digits == null ? 0 : Integer.parseInt(digits);
  }
}
