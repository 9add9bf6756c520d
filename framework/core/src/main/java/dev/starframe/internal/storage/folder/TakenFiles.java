package dev.starframe.internal.storage.folder;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.vavr.collection.Seq;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** What the checkpoint of a file stream says of the files that it took. */
final class TakenFiles {
  private static final ObjectMapper JSON = new ObjectMapper();

  private TakenFiles() {}

  /** When the files had been modified as they were taken. A repair since does not change that. */
  static Map<String, Long> times(SparkSession spark, String checkpoint, Set<String> paths)
      throws IOException {
    var log = new Path(checkpoint, "sources/0");
    FileSystem files = Hadoop.fileSystem(log, Hadoop.configuration(spark));
    Seq<Path> latestFirst =
        Hadoop.children(files, log)
            .map(FileStatus::getPath)
            .filter(entry -> entry.getName().matches("\\d+(\\.compact)?"))
            .sortBy(entry -> -Long.parseLong(entry.getName().replace(".compact", "")));
    var times = new HashMap<String, Long>();
    for (Path entry : latestFirst.iterator().takeWhile(next -> times.size() < paths.size())) {
      try (var lines =
          new BufferedReader(new InputStreamReader(files.open(entry), StandardCharsets.UTF_8))) {
        for (String line : lines.lines().filter(it -> it.startsWith("{")).toList()) {
          JsonNode file = JSON.readTree(line);
          String path = new Path(URI.create(file.path("path").asText())).toString();
          if (paths.contains(path)) {
            times.putIfAbsent(path, file.path("timestamp").asLong());
          }
        }
      }
    }
    return times;
  }
}
