package dev.starframe.internal.storage.jdbc.types;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.TimeConversions;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.Year;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;

/**
 * Reads a column whose values the driver or Spark would shift, round or fail on. The database
 * converts each value to an integer or to text, and Spark checks it and converts it back. For
 * example, a date is read as the number of days since 1970.
 *
 * @param sql returns the expression to select, given the column's SQL
 * @param transferType the Spark type in which the value is transferred
 * @param validityCheck tests whether a transferred value is valid for the declared type
 * @param value converts a transferred value to the final type
 * @param reason why a value is invalid, as the continuation of "holds a value, which ..."
 */
public record JdbcReadMapping(
    UnaryOperator<String> sql,
    DataType transferType,
    UnaryOperator<Column> validityCheck,
    UnaryOperator<Column> value,
    String reason) {
  private static final String INVALID_TIME_SENTINEL = "-9223372036854775807";
  private static final String OUT_OF_RANGE =
      "is infinite, or after the year 200000. Read a view that replaces it";

  /**
   * Returns the mapping that a PostgreSQL column or array element needs, given its type in
   * PostgreSQL and the type that Spark maps it to.
   */
  public static Option<JdbcReadMapping> inPostgres(
      String type, DataType mapped, ColumnType<?> declared) {
    return switch (type) {
      case "date" ->
          Option.of(
              time(
                  "(%1$s - DATE '1970-01-01')::bigint",
                  days -> functions.date_from_unix_date(days.cast(DataTypes.IntegerType))));
      case "timestamp without time zone" ->
          Option.of(time(micros("%1$s"), TimeConversions::dateTime));
      case "timestamp with time zone" ->
          Option.of(time(micros("(%1$s AT TIME ZONE 'UTC')"), functions::timestamp_micros));
      case "time without time zone", "time with time zone" ->
          Option.of(
              unchecked(
                  column -> "(extract(epoch FROM " + column + ") * 1000000)::bigint",
                  DataTypes.LongType,
                  isInstant(type, mapped, declared)
                      ? functions::timestamp_micros
                      : TimeConversions::dateTime));
      case "numeric" ->
          mapped instanceof DecimalType size ? Option.of(number(size, declared)) : Option.none();
      default -> Option.none();
    };
  }

  /**
   * Whether a time of day is read as an instant. Spark 3 maps every time of day to one, so its type
   * alone does not decide.
   */
  private static boolean isInstant(String type, DataType mapped, ColumnType<?> declared) {
    return mapped.equals(DataTypes.TimestampType)
        && (declared.kind() == ColumnType.Kind.INSTANT || type.endsWith("with time zone"));
  }

  /**
   * Reads a local timestamp. The driver converts it to an instant in the JVM's time zone, which
   * Spark would then interpret in UTC. It moves a time that the zone's clocks skip to after that
   * gap, so the times that follow a gap are ambiguous for as long as it is.
   */
  public static JdbcReadMapping throughJvmZone(ZoneId zone) {
    UnaryOperator<Column> local = instant -> TimeConversions.localMicros(instant, zone);
    ZoneRules rules = zone.getRules();
    Seq<Long> gaps =
        Vector.ofAll(rules.getTransitions())
            .appendAll(
                Vector.ofAll(rules.getTransitionRules())
                    .map(rule -> rule.createTransition(Year.MAX_VALUE)))
            .filter(ZoneOffsetTransition::isGap)
            .map(gap -> TimeUnit.MICROSECONDS.convert(gap.getDuration()))
            .distinct();
    BiFunction<Column, Long, Column> followsGap =
        (instant, gap) ->
            local
                .apply(instant)
                .minus(
                    local.apply(
                        functions.timestamp_micros(functions.unix_micros(instant).minus(gap))))
                .geq(2 * gap);
    return new JdbcReadMapping(
        column -> column,
        DataTypes.TimestampType,
        instant -> functions.not(SparkUtil.any(gaps.map(gap -> followsGap.apply(instant, gap)))),
        instant -> TimeConversions.dateTime(local.apply(instant)),
        "may be a time that the clocks of %s skip, moved on by the driver. Run Spark's JVMs in UTC"
            .formatted(zone));
  }

  /**
   * Transfers the values unchanged, for a column that only needs a check, such as that of an
   * array's dimensions.
   */
  public static JdbcReadMapping unchanged(DataType type) {
    return unchecked(column -> column, type, read -> read);
  }

  private static JdbcReadMapping unchecked(
      UnaryOperator<String> sql, DataType carrier, UnaryOperator<Column> value) {
    return new JdbcReadMapping(sql, carrier, read -> lit(true), value, "");
  }

  private static String micros(String time) {
    return "(%s::date - DATE '1970-01-01')::bigint * 86400000000 + (extract(epoch FROM %1$s::time) * 1000000)::bigint"
        .formatted(time);
  }

  private static JdbcReadMapping time(String number, UnaryOperator<Column> value) {
    return time(
        "isfinite(%1$s) AND %1$s < '200000-01-01'",
        number, "%1$s IS NOT NULL", value, OUT_OF_RANGE);
  }

  /**
   * Transfers a date or time as an integer. One that is present but invalid is transferred as a
   * sentinel, which fails the read. In the SQL fragments, {@code %1$s} stands for the column.
   */
  public static JdbcReadMapping time(
      String isValid, String number, String isPresent, UnaryOperator<Column> value, String reason) {
    return new JdbcReadMapping(
        column ->
            ("CASE WHEN "
                    + isValid
                    + " THEN "
                    + number
                    + " WHEN "
                    + isPresent
                    + " THEN "
                    + INVALID_TIME_SENTINEL
                    + " END")
                .formatted(column),
        DataTypes.LongType,
        read -> read.notEqual(Long.parseLong(INVALID_TIME_SENTINEL)),
        value,
        reason);
  }

  /**
   * Spark gives its maximum precision to a {@code numeric} column that is unconstrained or wider,
   * so such a column may hold values that do not fit.
   */
  private static JdbcReadMapping number(DecimalType mapped, ColumnType<?> declared) {
    boolean mayBeWider = mapped.precision() == DecimalType.MAX_PRECISION();
    return decimalText(
        column -> column + "::text",
        mayBeWider && declared.sparkType() instanceof DecimalType size ? size : mapped,
        mayBeWider);
  }

  /**
   * Transfers a decimal as text. If the column may be wider than {@code size}, each value is
   * checked against that size.
   */
  public static JdbcReadMapping decimalText(
      UnaryOperator<String> sql, DecimalType size, boolean mayBeWider) {
    String fitting =
        "^-?0?\\d{0,%d}(\\.\\d{0,%d}0*)?$".formatted(size.precision() - size.scale(), size.scale());
    return new JdbcReadMapping(
        sql,
        DataTypes.StringType,
        text -> mayBeWider ? text.rlike(fitting) : text.notEqual("NaN"),
        text -> text.cast(size),
        "does not fit " + size.simpleString() + " without loss");
  }

  /**
   * Extends a mapping of decimals so that it returns the given integer type, and fails on a value
   * that does not fit.
   */
  public JdbcReadMapping toIntegral(DataType integerType) {
    return new JdbcReadMapping(
        sql,
        transferType,
        read ->
            functions
                .when(validityCheck.apply(read), WholeNumbers.fits(value.apply(read), integerType))
                .otherwise(false),
        read -> value.apply(read).cast(integerType),
        "is no " + integerType.simpleString());
  }

  /** Returns a mapping that also fails on such values. */
  public JdbcReadMapping rejecting(UnstorableValues limit) {
    return new JdbcReadMapping(
        sql,
        transferType,
        read -> validityCheck.apply(read).and(functions.not(limit.isChanged().apply(read))),
        value,
        Vector.of(limit.reason(), reason).remove("").mkString(", or "));
  }

  /** Returns the SQL that maps each element of an array. A multidimensional array is flattened. */
  public String sqlOfArray(String column) {
    return "CASE WHEN %1$s IS NOT NULL THEN ARRAY(SELECT %2$s FROM unnest(%1$s) WITH ORDINALITY u(e, i) ORDER BY i) END"
        .formatted(column, sql.apply("e"));
  }

  /** Converts a transferred value, and raises an error in the task if it is invalid. */
  public Column checked(Column read, Tag<?> tag, Field<?, ?> field) {
    var fault = new DataFault(DataFault.Kind.BAD_VALUE, tag.name(), Vector.of(field.name()));
    String start = tag + "." + field.name() + " holds ";
    Column error =
        transferType.equals(DataTypes.LongType)
            ? fault.raise(start + "a value that " + reason + ".")
            : fault.raise(start, read, field.isSensitive(), ", which " + reason + ".");
    return value.apply(
        functions.when(read.isNull().or(validityCheck.apply(read)), read).otherwise(error));
  }
}
