package dev.starframe.internal.storage;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.Tag;
import io.vavr.Tuple;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Partition values as the names of folders. */
public final class Partitions {
  private static final String NULL = "__HIVE_DEFAULT_PARTITION__";

  private Partitions() {}

  /** The {@code name=value} parts of a relative path, in order. */
  public static Seq<Tuple2<String, Option<String>>> in(String path) {
    return Vector.of(path.split("/", -1))
        .filter(part -> part.indexOf('=') > 0)
        .map(
            part -> {
              String value = part.substring(part.indexOf('=') + 1);
              return Tuple.of(
                  unescaped(part.substring(0, part.indexOf('='))),
                  Option.when(!value.equals(NULL), () -> unescaped(value)));
            });
  }

  private static String unescaped(String text) {
    return Pattern.compile("%(\\p{XDigit}{2})")
        .matcher(text)
        .replaceAll(
            code ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  /** Stops the run at a value that would come back from a folder's name as null. */
  public static Dataset<Row> guarded(Dataset<Row> rows, Tag<?> tag, Seq<String> partitionBy) {
    Seq<Column> columns =
        Vector.of(rows.schema().fields())
            .map(
                field -> {
                  Column value = Spark.column(field.name());
                  if (!partitionBy.contains(field.name())
                      || !field.dataType().equals(DataTypes.StringType)) {
                    return value;
                  }
                  Column stop =
                      new Fault(Fault.Kind.BAD_VALUE, tag.name(), Vector.of(field.name()))
                          .raise(
                              tag + "." + field.name() + " is ",
                              value,
                              false,
                              ", which a partition's name cannot tell from null. Replace it, or"
                                  + " partition by another column.");
                  return functions
                      .when(value.isin("", NULL), stop)
                      .otherwise(value)
                      .as(field.name());
                });
    return rows.select(Spark.array(columns));
  }

  public static void requireSame(Seq<String> declared, Seq<String> existing, Object target) {
    if (!declared.map(Spelling::plain).equals(existing.map(Spelling::plain))) {
      throw new StorageException(
          "%s is partitioned by %s, but the sink by %s. Give the same columns to partitionBy(...)."
              .formatted(target, listed(existing), listed(declared)));
    }
  }

  private static String listed(Seq<String> names) {
    return names.isEmpty() ? "nothing" : names.mkString(", ");
  }
}
