package dev.starframe.internal.storage.folder;

import dev.starframe.internal.plan.Size;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.orc.OrcFile;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;

/**
 * Estimates sizes from the footers of files. A Spark Connect client lacks the readers, and never
 * loads this class.
 */
final class Footers {
  private Footers() {}

  /** Scales the largest file's footer to all files. */
  static Option<Size> size(Columnar format, Seq<DataFile> files, Configuration configuration)
      throws IOException {
    DataFile largest = files.maxBy(DataFile::length).get();
    long rows = rows(format, new Path(largest.path()), configuration);
    double bytes = files.map(DataFile::length).sum().doubleValue();
    return Option.when(
        rows > 0 || files.size() == 1,
        () ->
            new Size(
                Math.round(bytes / largest.length() * rows),
                1 + largest.length() / Math.max(1, rows)));
  }

  private static long rows(Columnar format, Path file, Configuration configuration)
      throws IOException {
    if (format == Columnar.ORC) {
      try (org.apache.orc.Reader reader =
          OrcFile.createReader(file, OrcFile.readerOptions(configuration))) {
        return reader.getNumberOfRows();
      }
    }
    try (ParquetFileReader reader =
        ParquetFileReader.open(HadoopInputFile.fromPath(file, configuration))) {
      return reader.getRecordCount();
    }
  }
}
