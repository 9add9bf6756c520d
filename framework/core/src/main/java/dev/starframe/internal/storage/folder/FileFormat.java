package dev.starframe.internal.storage.folder;

import dev.starframe.internal.storage.Target;
import dev.starframe.schema.Tag;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** How rows become the files of a folder. */
public interface FileFormat {
  /** Runs the job. */
  void write(Target.Write write, String folder);

  /** The ending of the files, where Spark gives them another. */
  default Option<String> extension() {
    return Option.none();
  }

  /** The content of a file without rows, where Spark writes none. */
  default Option<String> empty(Tag<?> tag) {
    return Option.none();
  }

  /** Writes a column of lines. A limit on the rows of a file would part them from their header. */
  static void writeLines(Dataset<Row> lines, Target.Write write, String folder) {
    lines
        .write()
        .option("maxRecordsPerFile", 0)
        .option("compression", "none")
        .partitionBy(write.partitionColumns())
        .text(folder);
  }
}
