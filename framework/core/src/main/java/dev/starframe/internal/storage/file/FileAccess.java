package dev.starframe.internal.storage.file;

import dev.starframe.internal.spark.SparkRuntime;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.HashMap;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/**
 * Lists a source's files and checks them for changes. A classic session asks the file system. A
 * Spark Connect client may not reach it, and asks the server.
 */
public sealed interface FileAccess {
  /**
   * Up to this many files are checked with one request each. For more, listing their folder is
   * cheaper.
   */
  int MAX_SINGLE_REQUESTS = 8;

  static FileAccess of(SparkSession spark) {
    return SparkRuntime.of(spark).isDriver() ? new Classic(spark) : new Connect(spark);
  }

  /** Finds the files that a path or glob matches. */
  FileListing.SearchResult search(String location) throws IOException;

  /**
   * Returns the files whose size or modification time has changed since they were listed at the
   * location. Deleted files are not included.
   */
  Seq<DataFile> modified(String location, Seq<DataFile> files) throws IOException;

  /** Whether this JVM can open the folder itself, as Spark can. */
  boolean reaches(Path folder);

  /** Whether a dataset keeps the file listing from when it was loaded. */
  boolean keepsListings();

  /** Returns a validator for one read, if the executors can run it. */
  Option<FileSplitValidator> splitValidator();

  /** Uses Hadoop's file systems. */
  record Classic(SparkSession spark) implements FileAccess {
    @Override
    public boolean reaches(Path folder) {
      return true;
    }

    @Override
    public boolean keepsListings() {
      return true;
    }

    @Override
    public Option<FileSplitValidator> splitValidator() {
      return Option.of(new FileSplitValidator(spark));
    }

    @Override
    public FileListing.SearchResult search(String location) throws IOException {
      return HadoopGlobSearch.of(location, HadoopUtil.configuration(spark));
    }

    @Override
    public Seq<DataFile> modified(String location, Seq<DataFile> files) throws IOException {
      if (files.isEmpty()) {
        return files;
      }
      FileSystem fileSystem =
          HadoopUtil.fileSystem(new Path(files.head().path()), HadoopUtil.configuration(spark));
      var current = new HashMap<String, FileStatus>();
      for (Seq<DataFile> inRoot : files.groupBy(DataFile::root).values()) {
        // Listing more than a thousand files for each one to check would cost more than it saves.
        FolderTree tree =
            FolderTree.below(
                fileSystem,
                new Path(inRoot.head().root()),
                inRoot.size() > 1 ? 1000L * inRoot.size() : 0);
        for (Seq<DataFile> inFolder : inRoot.groupBy(DataFile::folder).values()) {
          if (tree.isListed() || inFolder.size() > MAX_SINGLE_REQUESTS) {
            tree.children(new Path(inFolder.head().folder()))
                .forEach(status -> current.put(status.getPath().toString(), status));
          } else {
            for (DataFile file : inFolder) {
              HadoopUtil.status(fileSystem, new Path(file.path()))
                  .forEach(status -> current.put(file.path(), status));
            }
          }
        }
      }
      return files.filter(
          file ->
              Option.of(current.get(file.path()))
                  .exists(status -> !file.hasSameSizeAndTime(status)));
    }
  }

  /** Uses queries that the Spark Connect server runs. */
  record Connect(SparkSession spark) implements FileAccess {
    /** A client may lack the route or the credentials. */
    @Override
    public boolean reaches(Path folder) {
      return Try.of(
              () -> HadoopUtil.fileSystem(folder, HadoopUtil.configuration(spark)).exists(folder))
          .getOrElse(false);
    }

    /** The server lists the files again for each action. */
    @Override
    public boolean keepsListings() {
      return false;
    }

    @Override
    public Option<FileSplitValidator> splitValidator() {
      return Option.none();
    }

    @Override
    public FileListing.SearchResult search(String location) {
      return ConnectGlobSearch.of(location, spark);
    }

    @Override
    public Seq<DataFile> modified(String location, Seq<DataFile> files) {
      var current =
          Try.of(() -> search(location).files())
              .getOrElse(Vector.empty())
              .toMap(DataFile::path, file -> file);
      return files.filter(file -> current.get(file.path()).exists(other -> !other.equals(file)));
    }
  }
}
