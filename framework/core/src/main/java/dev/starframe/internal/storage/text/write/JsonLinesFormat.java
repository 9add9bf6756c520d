package dev.starframe.internal.storage.text.write;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.DetectedFormat;
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.text.TextFormat;
import dev.starframe.internal.storage.text.TextScan;
import dev.starframe.internal.storage.text.parse.Delimiters;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.parse.Tokenizer;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.ValueFormatter;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The JSON Lines format of a folder sink: one object on each line, with times in ISO 8601. It
 * follows the keys of the files that are already in the folder.
 */
public final class JsonLinesFormat implements FileFormat {
  private static final int ROWS_SAMPLED = 100;
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  /** Writes each field under the key at the same position in {@code names}. */
  private record JsonLinesWriter(Seq<String> names, Seq<Field<?, ?>> fields, String ending)
      implements Writer {
    @Override
    public WriteJob withValueChecks(WriteJob write) {
      return write.withValidText();
    }

    @Override
    public void write(Dataset<Row> rows, Seq<String> partitions, String folder) {
      Seq<Column> values =
          fields.zipWith(
              names,
              (field, name) ->
                  ValueFormatter.forJson(SparkUtil.column(field.name()), field.type()).as(name));
      FileFormat.textWriter(
              rows.select(SparkUtil.array(values.appendAll(partitions.map(SparkUtil::column)))),
              partitions)
          .option("ignoreNullFields", false)
          .json(folder);
    }

    @Override
    public Option<String> extension() {
      return Option.of(ending);
    }
  }

  @Override
  public DetectedFormat detectedFormat() {
    return DetectedFormat.JSON_LINES;
  }

  @Override
  public Writer writerFor(WriteJob write, Seq<DataFile> existingFiles, Configuration configuration)
      throws IOException {
    if (existingFiles.isEmpty()) {
      return new JsonLinesWriter(write.dataFields().map(Field::name), write.dataFields(), ".jsonl");
    }
    Seq<String> keys = Vector.empty();
    for (DataFile file : ExistingFileSchema.sample(existingFiles)) {
      keys = keys.appendAll(keys(new TextFile(file, configuration, ReadOptions.NONE)));
    }
    DataFile example = existingFiles.last();
    Seq<String> names =
        new ExistingFileSchema(keys.distinctBy(Names::normalized), example)
            .namesFor(write)
            .filter(name -> SchemaMapping.field(write.tag(), name).isDefined());
    return new JsonLinesWriter(
        names,
        names.flatMap(name -> SchemaMapping.field(write.tag(), name)),
        example.extension().matches("\\.(json|ndjson|txt)") ? example.extension() : ".jsonl");
  }

  @Override
  public SourceRelation read(SparkSession spark, Tag<?> tag, String location, Seq<DataFile> files)
      throws IOException {
    return new TextScan(tag, location, TextFormat.JSON_LINES, ReadOptions.NONE).read(spark, files);
  }

  private static Seq<String> keys(TextFile file) throws IOException {
    var keys = new LinkedHashSet<String>();
    Tokenizer lines = file.sample(file.start(), Delimiters.LINES);
    for (int row = 0; row < ROWS_SAMPLED && lines.next(); row++) {
      keys.addAll(Try.of(() -> keysOf(lines.rowText(file.encoding()))).getOrElse(List.of()));
    }
    if (keys.isEmpty() && !file.isLargerThanSample()) {
      throw new StorageException(
          file + " has no JSON object on each line, so a sink cannot follow it.");
    }
    return Vector.ofAll(keys);
  }

  /** Returns the top-level keys of a line, and throws if the line is truncated or is not JSON. */
  private static List<String> keysOf(String line) throws IOException {
    var keys = new ArrayList<String>();
    try (JsonParser parser = JSON.createParser(line)) {
      if (parser.nextToken() == JsonToken.START_OBJECT) {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
          keys.add(parser.currentName());
          parser.nextToken();
          parser.skipChildren();
        }
      }
    }
    return keys;
  }
}
