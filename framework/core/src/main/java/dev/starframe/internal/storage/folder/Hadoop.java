package dev.starframe.internal.storage.folder;

import dev.starframe.internal.term.Spark;
import java.io.IOException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** The way to a path's file system. */
public final class Hadoop {
  private Hadoop() {}

  /** A Spark Connect client has no context, and uses the Hadoop settings on its own class path. */
  public static Configuration configuration(SparkSession spark) {
    return Spark.isConnect(spark)
        ? new Configuration()
        : spark.sparkContext().hadoopConfiguration();
  }

  /** Local checksum files are ignored: they go stale when a person edits the file. */
  static FileSystem fileSystem(Path path, Configuration configuration) throws IOException {
    FileSystem files = path.getFileSystem(configuration);
    return files instanceof LocalFileSystem local ? local.getRawFileSystem() : files;
  }

  /** The location without the secret that its authority may hold. */
  public static String shown(String location) {
    return location.replaceFirst("://([^/:@]*):[^@]*@", "://$1@");
  }
}
