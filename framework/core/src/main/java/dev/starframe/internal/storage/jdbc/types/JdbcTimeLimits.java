package dev.starframe.internal.storage.jdbc.types;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.term.TimeConversions;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.ZoneId;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * The dates and times that would be altered by passing through {@code java.sql.Date} and {@code
 * java.sql.Timestamp}, which use the JVM's time zone and the Julian calendar for old dates.
 */
public final class JdbcTimeLimits {
  private static final String DRIVER = "the JDBC driver";

  public static final UnstorableValues DATES = UnstorableValues.ofOldDates(DRIVER);

  private JdbcTimeLimits() {}

  /** Returns the limits for a column. The zone is asked for only if the column holds times. */
  public static Seq<UnstorableValues> of(DataType type, Supplier<ZoneId> jvmZone) {
    return type.catalogString().contains("timestamp") ? all(jvmZone.get()) : Vector.of(DATES);
  }

  /**
   * H2's driver converts without the Julian calendar, and with the local mean times before time
   * zones, so Spark moves old dates and times.
   */
  public static UnstorableValues inH2(DataType type) {
    return new UnstorableValues(
        type,
        value -> functions.year(value).leq(1900),
        "is before 1901, and may be moved by H2's driver");
  }

  public static boolean isTime(DataType type) {
    return type.typeName().matches("date|timestamp.*");
  }

  private static Seq<UnstorableValues> all(ZoneId zone) {
    String reason =
        "%s would move, because the clocks of %s change then. Run the JVMs in UTC"
            .formatted(DRIVER, zone);
    return Vector.of(
        DATES,
        UnstorableValues.ofOldInstants(zone, DRIVER),
        new UnstorableValues(
            DataTypes.TimestampNTZType,
            time -> DATES.isChanged().apply(time.cast(DataTypes.DateType)),
            DATES.reason()),
        new UnstorableValues(
            DataTypes.TimestampNTZType,
            time ->
                TimeConversions.localMicros(
                        TimeConversions.instant(TimeConversions.localMicros(time), zone), zone)
                    .notEqual(TimeConversions.localMicros(time)),
            reason),
        new UnstorableValues(
            DataTypes.TimestampType, instant -> hasAmbiguousLocalTime(instant, zone), reason));
  }

  /**
   * Whether another instant has the same local time, because the clocks were set back. They are set
   * back by half an hour, one hour or two hours.
   */
  private static Column hasAmbiguousLocalTime(Column instant, ZoneId zone) {
    Column local = TimeConversions.localMicros(instant, zone);
    return SparkUtil.any(
        Vector.of(-120, -60, -30, 30, 60, 120)
            .map(minutes -> functions.unix_micros(instant).plus(minutes * 60_000_000L))
            .map(
                other ->
                    TimeConversions.localMicros(functions.timestamp_micros(other), zone)
                        .equalTo(local)));
  }
}
