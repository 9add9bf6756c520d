package dev.starframe.internal.storage.text.value;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.DecimalTypes;
import dev.starframe.internal.term.TimeConversions;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Builds Spark expressions that format values as text. {@link ScalarParser} parses that text back
 * to equal values, whatever the session's time zone and ANSI mode.
 */
public final class ValueFormatter {
  private static final long FIRST_WITH_FOUR_DIGITS = LocalDate.of(1000, 1, 1).toEpochDay();
  private static final long LAST_WITH_FOUR_DIGITS = LocalDate.of(9999, 12, 31).toEpochDay();
  private static final Seq<String> MONTHS_OR_DAYS = twoDigits("-", 32);
  private static final Seq<String> HOURS = twoDigits("T", 24);
  private static final Seq<String> MINUTES_OR_SECONDS = twoDigits(":", 60);

  private ValueFormatter() {}

  public static Column of(Column value, ColumnType<?> type) {
    return switch (type.kind()) {
      case DECIMAL -> DecimalTypes.plainText(value, type);
      case BYTES -> functions.translate(functions.base64(value), "\r\n", "");
      case DATE -> formatDate(value);
      case DATE_TIME -> functions.translate(value.cast(DataTypes.StringType), " ", "T");
      case INSTANT -> formatUtc(functions.unix_micros(value));
      case LIST, MAP, RECORD -> json(forJson(value, type));
      default -> value.cast(DataTypes.StringType);
    };
  }

  /**
   * Formats an instant with integer arithmetic, which is several times faster than converting it to
   * a local time.
   */
  private static Column formatUtc(Column micros) {
    Column ofDay = functions.pmod(micros, lit(TimeConversions.MICROS_A_DAY));
    Column seconds = functions.call_function("div", ofDay, lit(1_000_000));
    Column fraction = ofDay.mod(1_000_000);
    return functions.concat(
        formatDate(TimeConversions.date(micros)),
        lookUp(functions.call_function("div", seconds, lit(3600)), HOURS),
        lookUp(functions.call_function("div", seconds, lit(60)).mod(60), MINUTES_OR_SECONDS),
        lookUp(seconds.mod(60), MINUTES_OR_SECONDS),
        functions
            .when(fraction.equalTo(0), "Z")
            .otherwise(
                functions.concat(
                    lit("."),
                    functions.rtrim(
                        functions.lpad(fraction.cast(DataTypes.StringType), 6, "0"), "0"),
                    lit("Z"))));
  }

  /** Gives the same text as a cast, whose date formatter is the slowest part of writing a row. */
  private static Column formatDate(Column date) {
    return functions
        .when(
            functions.unix_date(date).between(FIRST_WITH_FOUR_DIGITS, LAST_WITH_FOUR_DIGITS),
            functions.concat(
                functions.year(date).cast(DataTypes.StringType),
                lookUp(functions.month(date), MONTHS_OR_DAYS),
                lookUp(functions.dayofmonth(date), MONTHS_OR_DAYS)))
        .otherwise(date.cast(DataTypes.StringType));
  }

  private static Seq<String> twoDigits(String before, int count) {
    return Vector.range(0, count).map(number -> before + (number < 10 ? "0" : "") + number);
  }

  private static Column lookUp(Column index, Seq<String> texts) {
    return functions.get(
        functions.array(SparkUtil.array(texts.map(functions::lit))),
        index.cast(DataTypes.IntegerType));
  }

  private static Column json(Column value) {
    return functions.to_json(value, Map.of("ignoreNullFields", "false"));
  }

  /** Prepares a value for JSON, by formatting as text each part that JSON has no type for. */
  public static Column forJson(Column value, ColumnType<?> type) {
    List<Field<?, ?>> parts = type.parts();
    return switch (type.kind()) {
      case BYTES, DATE, DATE_TIME, INSTANT -> of(value, type);
      case LIST ->
          functions.transform(value, (Column element) -> forJson(element, parts.get(0).type()));
      case MAP ->
          functions.transform_values(
              functions.transform_keys(value, (key, unused) -> of(key, parts.get(0).type())),
              (unused, entry) -> forJson(entry, parts.get(1).type()));
      case RECORD ->
          functions.when(value.isNotNull(), struct(Vector.ofAll(parts), value::getField));
      default -> value;
    };
  }

  private static Column struct(Seq<Field<?, ?>> fields, Function<String, Column> values) {
    return functions.struct(
        SparkUtil.array(
            fields.map(
                field -> forJson(values.apply(field.name()), field.type()).as(field.name()))));
  }
}
