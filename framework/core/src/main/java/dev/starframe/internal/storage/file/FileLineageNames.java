package dev.starframe.internal.storage.file;

import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.util.Passwords;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Gives files and folders their OpenLineage dataset names. */
public final class FileLineageNames {
  /** For these schemes, OpenLineage names an object by its key, without a leading slash. */
  private static final Set<String> OBJECT_STORES = Set.of("s3", "gs", "wasbs");

  private static final Map<String, String> SCHEMES =
      Map.of("s3a", "s3", "s3n", "s3", "abfs", "abfss", "wasb", "wasbs");

  private FileLineageNames() {}

  /** A glob is named after the folder above its first wildcard. */
  public static LineageDatasetName of(SparkSession spark, String location) {
    URI uri = qualified(spark, location);
    String path =
        Glob.levelsOf(uri.getPath())
            .takeWhile(level -> !level.matches(".*[*?\\[{].*"))
            .mkString("/");
    return new LineageDatasetName(
        namespace(uri), OBJECT_STORES.contains(scheme(uri)) && !path.isEmpty() ? path : "/" + path);
  }

  static URI qualified(SparkSession spark, String location) {
    var given = new Path(location);
    return (given.toUri().getScheme() != null && given.isAbsolute()
            ? given
            : StorageErrors.attempt(
                "name " + Passwords.redacted(location),
                () ->
                    HadoopUtil.fileSystem(given, HadoopUtil.configuration(spark))
                        .makeQualified(given)))
        .toUri();
  }

  static String namespace(URI uri) {
    String host =
        Objects.requireNonNullElse(uri.getAuthority(), "").replaceFirst("^[^@]*:[^@]*@", "");
    return host.isEmpty() ? scheme(uri) : scheme(uri) + "://" + host;
  }

  private static String scheme(URI uri) {
    return SCHEMES.getOrDefault(uri.getScheme(), uri.getScheme());
  }
}
