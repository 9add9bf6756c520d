package dev.starframe.internal.storage.folder;

import dev.starframe.internal.plan.Address;
import dev.starframe.internal.storage.Storage;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** Names files as OpenLineage does. */
public final class FileAddress {
  /** These name an object by its key, which has no slash in front. */
  private static final Set<String> OBJECT_STORES = Set.of("s3", "gs", "wasbs");

  private static final Map<String, String> SCHEMES =
      Map.of("s3a", "s3", "s3n", "s3", "abfs", "abfss", "wasb", "wasbs");

  private FileAddress() {}

  /** A glob stands for the folder above its first wildcard. */
  public static Address of(SparkSession spark, String location) {
    var given = new Path(location);
    URI uri =
        (given.toUri().getScheme() != null && given.isAbsolute()
                ? given
                : Storage.attempt(
                    "name " + Hadoop.shown(location),
                    () ->
                        Hadoop.fileSystem(given, Hadoop.configuration(spark)).makeQualified(given)))
            .toUri();
    String scheme = SCHEMES.getOrDefault(uri.getScheme(), uri.getScheme());
    String path =
        Glob.levelsOf(uri.getPath())
            .takeWhile(level -> !level.matches(".*[*?\\[{].*"))
            .mkString("/");
    String host =
        Objects.requireNonNullElse(uri.getAuthority(), "").replaceFirst("^[^@]*:[^@]*@", "");
    return new Address(
        host.isEmpty() ? scheme : scheme + "://" + host,
        OBJECT_STORES.contains(scheme) && !path.isEmpty() ? path : "/" + path);
  }
}
