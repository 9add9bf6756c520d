package dev.starframe.internal.storage.text;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.folder.FileFormat;
import dev.starframe.internal.storage.text.value.Scalars;
import dev.starframe.internal.storage.text.value.Texts;
import dev.starframe.internal.term.Spark;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.functions;

/** Writes RFC 4180. Spark's own writer leaves padded text unquoted, so the lines are made here. */
public enum CsvFormat implements FileFormat {
  PLAIN,
  /** With a byte-order mark, and an apostrophe before text that a spreadsheet would run. */
  FOR_SPREADSHEETS;

  private static final String SPACE = "[\\s\\p{Z}\\x1A\\x1C-\\x1F\\uFEFF]";
  private static final String NEEDS_QUOTES =
      "\\A\\z|[\",;|\\t\\r\\n]|\\A" + SPACE + "|" + SPACE + "\\z";
  private static final String FORMULA = "\\A(?=[\\t\\r']|\\s*[-=+@])";
  private static final long ROW_IN_TASK = (1L << 33) - 1;

  @Override
  public void write(Target.Write write, String folder) {
    Seq<Field<?, ?>> fields =
        Vector.<Field<?, ?>>ofAll(write.tag().fields())
            .filter(field -> !write.partitionBy().contains(field.name()));
    Column line = functions.concat_ws(",", Spark.array(fields.map(this::cell)));
    if (fields.size() == 1 && fields.head().isOptional()) {
      line =
          functions
              .when(Spark.column(fields.head().name()).isNull(), ",")
              .otherwise(line); // An empty line would be skipped.
    }
    Seq<Column> partitions = write.partitionBy().map(Spark::column);
    Column isFirst =
        partitions.isEmpty()
            ? functions.monotonically_increasing_id().bitwiseAND(ROW_IN_TASK).equalTo(0)
            : functions
                .row_number()
                .over(Window.partitionBy(Spark.array(partitions)).orderBy(partitions.head()))
                .equalTo(1);
    Column first = functions.col("the first");
    // Without the explode, Spark would number local rows on the driver, before it divides them
    // among tasks.
    Dataset<Row> lines =
        write
            .rows()
            .select(
                Spark.array(
                    partitions.append(functions.explode(functions.array(line)).as("the line"))))
            .withColumn("the first", isFirst);
    if (!partitions.isEmpty()) {
      lines = lines.sortWithinPartitions(Spark.array(partitions.append(first.desc())));
    }
    Column text =
        functions.concat(
            functions.when(first, header(fields)).otherwise(""),
            functions.col("the line"),
            lit("\r"));
    FileFormat.writeLines(
        lines.select(Spark.array(partitions.append(text.as("the line")))), write, folder);
  }

  @Override
  public Option<String> extension() {
    return Option.of(".csv");
  }

  @Override
  public Option<String> empty(Tag<?> tag) {
    return Option.of(header(Vector.ofAll(tag.fields())));
  }

  private String header(Seq<Field<?, ?>> fields) {
    Seq<String> names =
        fields.map(field -> this == PLAIN ? field.name() : field.name().replaceFirst(FORMULA, "'"));
    return names
        .map(
            name ->
                Pattern.compile(NEEDS_QUOTES).matcher(name).find()
                    ? '"' + name.replace("\"", "\"\"") + '"'
                    : name)
        .mkString(this == PLAIN ? "" : "\uFEFF", ",", "\r\n");
  }

  private Column cell(Field<?, ?> field) {
    Column text = Texts.of(Spark.column(field.name()), field.type());
    boolean verbatim = Scalars.isVerbatim(field.type());
    if (verbatim && this == FOR_SPREADSHEETS) {
      text = functions.regexp_replace(text, FORMULA, "'");
    }
    if (verbatim || !field.type().parts().isEmpty()) {
      text =
          functions
              .when(
                  text.rlike(NEEDS_QUOTES),
                  functions.concat(
                      lit("\""), functions.replace(text, lit("\""), lit("\"\"")), lit("\"")))
              .otherwise(text);
    }
    return functions.coalesce(text, lit(""));
  }
}
