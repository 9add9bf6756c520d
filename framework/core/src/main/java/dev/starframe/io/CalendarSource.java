package dev.starframe.io;

import static org.apache.spark.sql.functions.col;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.FrameInternals;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.SizeEstimate;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.LocalDate;
import java.time.Month;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * A calendar dimension with one row for each day of a range, from {@link Sources#calendar}. Its
 * record declares any of these components:
 *
 * <ul>
 *   <li>{@code LocalDate}: {@code date}, {@code weekStart} (a Monday), {@code monthStart}, {@code
 *       monthEnd}, {@code quarterStart} and {@code yearStart}
 *   <li>{@code int}: {@code dateKey} (such as 20260304), {@code year}, {@code quarter}, {@code
 *       month}, {@code dayOfYear}, {@code dayOfMonth}, {@code dayOfWeek} (1 for Monday), {@code
 *       isoYear} and {@code isoWeek}
 *   <li>{@code boolean}: {@code weekend}, which is true on Saturday and Sunday
 *   <li>after {@link #fiscalYearStartingIn}, the ints {@code fiscalYear}, {@code fiscalQuarter} and
 *       {@code fiscalMonth}
 * </ul>
 *
 * <pre>{@code
 * var days = Sources.calendar(Day_.tag(), LocalDate.of(2020, 1, 1), LocalDate.of(2030, 12, 31))
 *     .fiscalYearStartingIn(Month.APRIL)
 *     .read(spark);
 * }</pre>
 *
 * @param <D> the record of a day
 */
public final class CalendarSource<D> implements FixedSource<D> {
  private static final int MONTHS = 12;
  private static final int THURSDAY = 3;

  private final Tag<D> tag;
  private final LocalDate first;
  private final LocalDate last;
  private final Option<Month> fiscalStart;

  CalendarSource(Tag<D> tag, LocalDate first, LocalDate last, Option<Month> fiscalStart) {
    if (last.isBefore(first) || first.getYear() < 1 || last.getYear() > 9999) {
      throw new PipelineException(
          "A calendar runs from its first day to its last, within the years 1 to 9999, and not from %s to %s."
              .formatted(first, last));
    }
    this.tag = tag;
    this.first = first;
    this.last = last;
    this.fiscalStart = fiscalStart;
  }

  /**
   * Returns a calendar with fiscal years that start on the first day of this month. A fiscal year
   * has the number of the calendar year in which it ends.
   */
  public CalendarSource<D> fiscalYearStartingIn(Month month) {
    return new CalendarSource<>(tag, first, last, Option.of(month));
  }

  @Override
  public AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    Column date = functions.date_from_unix_date(col("id").cast(DataTypes.IntegerType));
    Dataset<Row> days =
        spark
            .range(first.toEpochDay(), last.toEpochDay() + 1, 1, 1)
            .select(
                SparkUtil.array(
                    columns(date)
                        .appendAll(
                            fiscalStart.toVector().flatMap(month -> fiscalColumns(date, month)))));
    var size =
        new SizeEstimate(last.toEpochDay() - first.toEpochDay() + 1, days.schema().defaultSize());
    return FrameInternals.scan(
        tag,
        SourceRelation.mappedByName(tag, "the calendar", days).withSize(() -> Option.of(size)));
  }

  /** An ISO week belongs to the year of its Thursday. */
  private static Seq<Column> columns(Column date) {
    Column monday = functions.date_sub(date, functions.weekday(date));
    return Vector.of(
        date.as("date"),
        functions
            .year(date)
            .multiply(10_000)
            .plus(functions.month(date).multiply(100))
            .plus(functions.dayofmonth(date))
            .as("date_key"),
        functions.year(date).as("year"),
        functions.quarter(date).as("quarter"),
        functions.month(date).as("month"),
        functions.dayofyear(date).as("day_of_year"),
        functions.dayofmonth(date).as("day_of_month"),
        functions.weekday(date).plus(1).as("day_of_week"),
        functions.weekday(date).geq(5).as("weekend"),
        functions.year(functions.date_add(monday, THURSDAY)).as("iso_year"),
        functions.weekofyear(date).as("iso_week"),
        monday.as("week_start"),
        functions.trunc(date, "month").as("month_start"),
        functions.last_day(date).as("month_end"),
        functions.trunc(date, "quarter").as("quarter_start"),
        functions.trunc(date, "year").as("year_start"));
  }

  /** Moves the date so that the fiscal year becomes the calendar year in which it ends. */
  private static Seq<Column> fiscalColumns(Column date, Month start) {
    Column moved = functions.add_months(date, (MONTHS + 1 - start.getValue()) % MONTHS);
    return Vector.of(
        functions.year(moved).as("fiscal_year"),
        functions.quarter(moved).as("fiscal_quarter"),
        functions.month(moved).as("fiscal_month"));
  }

  @Override
  public String toString() {
    return tag + " from " + first + " to " + last;
  }
}
