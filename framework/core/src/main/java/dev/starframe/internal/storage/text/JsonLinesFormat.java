package dev.starframe.internal.storage.text;

import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.folder.FileFormat;
import dev.starframe.internal.storage.text.value.Texts;
import dev.starframe.internal.term.Spark;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/** Writes one JSON object on each line, with times in ISO 8601. */
public final class JsonLinesFormat implements FileFormat {
  @Override
  public void write(Target.Write write, String folder) {
    Seq<Field<?, ?>> fields =
        Vector.<Field<?, ?>>ofAll(write.tag().fields())
            .filter(field -> !write.partitionBy().contains(field.name()));
    FileFormat.writeLines(
        write
            .rows()
            .select(
                Spark.array(
                    write
                        .partitionBy()
                        .map(Spark::column)
                        .append(Texts.object(fields, Spark::column).as("the line")))),
        write,
        folder);
  }

  @Override
  public Option<String> extension() {
    return Option.of(".jsonl");
  }
}
