package dev.starframe.internal.storage;

import dev.starframe.internal.term.JavaValues;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.control.Option;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Says which comparisons of a column with a constant may be pushed down to its storage. A
 * comparison is allowed only if the storage is known to keep at least the rows that Spark would
 * keep.
 */
public enum PushdownCapability {
  /** Any condition can be pushed down. */
  FULL,
  NONE,
  /**
   * For floats and doubles in columnar files. Their statistics ignore NaN, which Spark sorts last,
   * and their dictionaries distinguish -0.0 from 0.0.
   */
  FLOATING_POINT,
  /**
   * For Parquet timestamps. Spark truncates the constant to the column's unit, so only whole
   * milliseconds are safe.
   */
  WHOLE_MILLISECONDS,
  /**
   * For dates. Very old ones may be stored in the Julian calendar, and very late ones have no SQL
   * literal.
   */
  MODERN_DATES,
  /**
   * For ORC text. ORC compares values in UTF-16 and statistics in UTF-8, and the two orders agree
   * only below U+D800.
   */
  BELOW_SURROGATES,
  /**
   * For text partitions in a metastore, which treats a prefix as a regular expression and cannot
   * quote every string.
   */
  METASTORE_TEXT,
  /**
   * For times whose constant is converted through the JVM's zone and the legacy calendar. Only a
   * widened range is pushed down.
   */
  INEXACT_TIME,
  /**
   * For numbers whose constant is sent as decimal text, and whose column may be rounded when it is
   * read. Only a widened range is pushed down.
   */
  INEXACT_NUMBER,
  /**
   * For text in a database, where only equality and simple prefixes are safe. The database orders
   * text by a collation, and Spark does not escape literals fully.
   */
  SQL_TEXT,
  /**
   * Like {@link #SQL_TEXT}, but without prefixes. MySQL's index range for a prefix misses
   * characters beyond U+FFFF.
   */
  SQL_EQUAL_TEXT,
  /**
   * Like {@link #SQL_EQUAL_TEXT}, but only for ASCII, because the database may fail on a character
   * that its encoding lacks.
   */
  SQL_ASCII,
  SQL_UUID;

  private static final Duration TIME_MARGIN = Duration.ofDays(2);
  private static final double RELATIVE_MARGIN = 1e-6;
  private static final double MAX_MAGNITUDE = 1e30;
  private static final Pattern NEEDS_NO_ESCAPING = Pattern.compile("[\\w ./:-]*");
  private static final Pattern UNICODE = Pattern.compile("[^\\\\\\x00\\p{Cs}]+");
  private static final Pattern ASCII = Pattern.compile("[\\p{Print}&&[^\\\\]]+");

  /** Whether the storage keeps at least the rows that satisfy this comparison. */
  boolean allows(Operator operator, Object constant) {
    boolean equality = operator == Operator.EQUALS || operator == Operator.IN;
    String text = constant instanceof Enum<?> named ? named.name() : constant.toString();
    return switch (this) {
      case FULL -> true;
      case NONE, INEXACT_TIME, INEXACT_NUMBER -> false;
      case FLOATING_POINT ->
          constant instanceof Number real
              && Double.isFinite(real.doubleValue())
              && real.doubleValue() != 0
              && (equality || operator == Operator.LESS || operator == Operator.AT_MOST);
      case WHOLE_MILLISECONDS ->
          isInSafeYears(constant)
              && toLocalDateTime(constant).get(ChronoField.NANO_OF_SECOND) % 1_000_000 == 0;
      case MODERN_DATES -> isInSafeYears(constant);
      case BELOW_SURROGATES -> text.chars().allMatch(c -> c < Character.MIN_SURROGATE);
      case METASTORE_TEXT -> NEEDS_NO_ESCAPING.matcher(text).matches();
      case SQL_TEXT ->
          equality
              ? UNICODE.matcher(text).matches()
              : operator == Operator.STARTS_WITH && NEEDS_NO_ESCAPING.matcher(text).matches();
      case SQL_EQUAL_TEXT -> equality && UNICODE.matcher(text).matches();
      case SQL_ASCII -> equality && ASCII.matcher(text).matches();
      case SQL_UUID ->
          equality
              && JavaValues.UUID.matcher(text).matches()
              && text.equals(text.toLowerCase(Locale.ROOT));
    };
  }

  /**
   * Returns a bound far enough below (-1) or above (1) the constant that the storage's inexact
   * comparison loses no row. It is empty if there is no such bound.
   */
  Option<Object> widenedBound(Object constant, int direction) {
    if (this != INEXACT_TIME && this != INEXACT_NUMBER) {
      return Option.none();
    }
    if (constant instanceof Temporal time) {
      return Option.when(isInSafeYears(time), () -> time.plus(TIME_MARGIN.multipliedBy(direction)));
    }
    if (!(constant instanceof Float || constant instanceof Double)) {
      return Option.of(constant); // Rounding preserves the order, and the bound is inclusive.
    }
    double real = ((Number) constant).doubleValue();
    double moved = real + direction * (Math.abs(real) + 1) * RELATIVE_MARGIN;
    return Option.when(
        Math.abs(real) < MAX_MAGNITUDE && Math.abs(moved) > 1 / MAX_MAGNITUDE,
        () -> constant instanceof Float ? (Object) (float) moved : (Object) moved);
  }

  private static boolean isInSafeYears(Object time) {
    int year = toLocalDateTime(time).getYear();
    return year > 1900 && year < 9999;
  }

  private static LocalDateTime toLocalDateTime(Object time) {
    if (time instanceof Instant instant) {
      return LocalDateTime.ofInstant(instant, ZoneOffset.UTC);
    }
    return time instanceof LocalDate day ? day.atStartOfDay() : (LocalDateTime) time;
  }

  public static PushdownCapability inIceberg(ColumnType<?> type) {
    return type.kind() == ColumnType.Kind.FLOAT || type.kind() == ColumnType.Kind.DOUBLE
        ? FLOATING_POINT
        : FULL;
  }

  public static PushdownCapability inParquet(ColumnType<?> type) {
    return type.kind() == ColumnType.Kind.INSTANT || type.kind() == ColumnType.Kind.DATE_TIME
        ? WHOLE_MILLISECONDS
        : inIceberg(type);
  }

  public static PushdownCapability inOrc(ColumnType<?> type) {
    return switch (type.kind()) {
      case TEXT, CHAR, ENUM -> BELOW_SURROGATES;
      case DATE -> MODERN_DATES;
      case INSTANT, DATE_TIME -> INEXACT_TIME;
      default -> inIceberg(type);
    };
  }

  /**
   * Returns the capability for a database without a dialect of its own. Some databases cannot
   * compare text of unlimited length.
   */
  public static PushdownCapability inDatabase(ColumnType<?> type, StructField stored) {
    return switch (type.kind()) {
      case BOOLEAN, BYTE, SHORT, INT, LONG, DECIMAL -> FULL;
      case FLOAT, DOUBLE -> INEXACT_NUMBER;
      case DATE -> MODERN_DATES;
      case INSTANT, DATE_TIME -> INEXACT_TIME;
      case TEXT -> SchemaMapping.declaredType(stored).startsWith("varchar") ? SQL_ASCII : NONE;
      default -> NONE;
    };
  }

  /** Returns the capability for a field of a view or dataset that reads a database. */
  public static PushdownCapability inDatabase(Field<?, ?> field, StructType stored) {
    return SchemaMapping.column(stored, field)
        .map(column -> inDatabase(field.type(), column))
        .getOrElse(NONE);
  }
}
