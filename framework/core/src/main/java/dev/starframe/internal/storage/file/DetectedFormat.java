package dev.starframe.internal.storage.file;

import dev.starframe.fault.StorageException;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;

/** The format of a file, detected from its first bytes. */
public enum DetectedFormat {
  PARQUET("Parquet"),
  ORC("ORC"),
  AVRO("Avro"),
  JSON_LINES("JSON"),
  CSV("CSV or other text");

  private static final int BYTES_READ = 64;
  private static final Pattern JSON = Pattern.compile("[^\\p{Graph}]*[{\\[][\\s\\x00]*[\"{}]");
  private static final Pattern ORC_START = Pattern.compile("ORC(?![\\p{Print}\\s]*\\z)");

  private final String displayName;

  DetectedFormat(String displayName) {
    this.displayName = displayName;
  }

  /**
   * Returns the largest group of files that share an extension and have this format. It opens one
   * file per extension, and throws if all non-empty files have other formats.
   */
  public Seq<DataFile> selectFiles(Seq<DataFile> files, Configuration configuration)
      throws IOException {
    Seq<DataFile> nonEmpty = files.filter(file -> file.length() > 0);
    Seq<DataFile> matching = Vector.empty();
    for (Seq<DataFile> sameExtension : nonEmpty.groupBy(DataFile::extension).values()) {
      if (of(sameExtension.head(), configuration) == this
          && (matching.size() < sameExtension.size())) {
        matching = sameExtension;
      }
    }
    if (matching.isEmpty() && !nonEmpty.isEmpty()) {
      throw new StorageException(
          "%s is %s, and a folder cannot be read with %s beside it. Use a sink of its format, or overwrite()."
              .formatted(
                  nonEmpty.head(), of(nonEmpty.head(), configuration).displayName, displayName));
    }
    return matching;
  }

  private static DetectedFormat of(DataFile file, Configuration configuration) throws IOException {
    if (file.extension().equals(".parquet")) {
      return PARQUET;
    }
    String start;
    try (InputStream content = file.open(configuration, 0)) {
      start = new String(content.readNBytes(BYTES_READ), StandardCharsets.ISO_8859_1);
    }
    if (start.startsWith("PAR1\u0015")) {
      return PARQUET;
    }
    if (start.startsWith("Obj\u0001")) {
      return AVRO;
    }
    if (ORC_START.matcher(start).lookingAt()) {
      return ORC;
    }
    return JSON.matcher(start).lookingAt() ? JSON_LINES : CSV;
  }
}
