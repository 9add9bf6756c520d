package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.storage.ValueLimit;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Times;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.ZoneId;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * The values that change as {@code java.sql.Date} and {@code Timestamp}, which are in the JVM's
 * zone.
 */
final class DriverLimits {
  private static final String DRIVER = "the JDBC driver";

  static final ValueLimit DATES = ValueLimit.ofOldDates(DRIVER);

  private DriverLimits() {}

  static Seq<ValueLimit> all() {
    ZoneId zone = ZoneId.systemDefault();
    String reason =
        "%s would move, because the clocks of %s change then. Run the JVMs in UTC"
            .formatted(DRIVER, zone);
    return Vector.of(
        DATES,
        ValueLimit.ofOldInstants(zone, DRIVER),
        new ValueLimit(
            DataTypes.TimestampNTZType,
            time -> DATES.isChanged().apply(time.cast(DataTypes.DateType)),
            DATES.reason()),
        new ValueLimit(
            DataTypes.TimestampNTZType,
            time ->
                Times.localMicros(Times.instant(Times.localMicros(time), zone), zone)
                    .notEqual(Times.localMicros(time)),
            reason),
        new ValueLimit(DataTypes.TimestampType, instant -> showsTwice(instant, zone), reason));
  }

  /** Clocks go back by half an hour, one hour or two. */
  private static Column showsTwice(Column instant, ZoneId zone) {
    Column local = Times.localMicros(instant, zone);
    return Spark.any(
        Vector.of(-120, -60, -30, 30, 60, 120)
            .map(minutes -> functions.unix_micros(instant).plus(minutes * 60_000_000L))
            .map(
                other ->
                    Times.localMicros(functions.timestamp_micros(other), zone).equalTo(local)));
  }
}
