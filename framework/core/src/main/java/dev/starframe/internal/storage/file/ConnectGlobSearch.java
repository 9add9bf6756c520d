package dev.starframe.internal.storage.file;

import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.net.URI;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * Finds the files of a path or glob through the Spark Connect server, because the client may not
 * reach the file system.
 */
public final class ConnectGlobSearch {
  private ConnectGlobSearch() {}

  /** Lists the files below a folder, and none if it does not exist. */
  public static Seq<DataFile> filesIn(String folder, SparkSession spark) {
    int depth = new Path(folder).depth();
    return Try.of(() -> listed(spark, Glob.escaped(folder)))
        .recoverWith(
            failure ->
                String.valueOf(failure.getMessage()).contains("PATH_NOT_FOUND")
                    ? Try.success(Vector.empty())
                    : Try.failure(failure))
        .get()
        .map(
            file ->
                new DataFile(
                    file.path(),
                    file.length(),
                    file.modified(),
                    levelsOf(new Path(file.path()))
                        .init()
                        .drop(depth)
                        .map(name -> name + "/")
                        .mkString()));
  }

  private static Seq<DataFile> listed(SparkSession spark, String pattern) {
    return Vector.ofAll(
            load(spark, pattern)
                .selectExpr("path", "length", "unix_millis(modificationTime)")
                .collectAsList())
        .map(row -> new DataFile(row.getString(0), row.getLong(1), row.getLong(2), ""));
  }

  static FileListing.SearchResult of(String location, SparkSession spark) {
    Seq<DataFile> all = listed(spark, location);
    if (all.isEmpty()) {
      return new FileListing.SearchResult(all, Vector.empty(), false);
    }
    Seq<Glob> globs =
        Glob.parse(new Path(location).toUri().getPath()).map(glob -> absolute(glob, location, all));
    Seq<DataFile> files = globs.flatMap(glob -> all.flatMap(file -> ifMatched(glob, file)));
    Seq<Path> logFiles = findLogsAndJournals(spark, globs, all);
    for (Path logFile : logFiles) {
      Seq<String> levels = levelsOf(logFile);
      Option<Integer> journal =
          levels.indexWhereOption(
              name ->
                  name.equals(FolderJournal.FOLDER_NAME)
                      || FolderJournal.targetOf(name).isDefined());
      if (journal.isDefined()) {
        Seq<String> target =
            levels.take(journal.get()).appendAll(FolderJournal.targetOf(levels.get(journal.get())));
        if (globs.exists(glob -> glob.overlaps(target))) {
          throw FolderJournal.halfPublished(target.mkString("/", "/", ""));
        }
      }
    }
    return new FileListing.SearchResult(
        files, logFiles.flatMap(logFile -> Vector.of(logFile, logFile.getParent())), false);
  }

  private static Dataset<Row> load(SparkSession spark, String pattern) {
    return spark.read().format("binaryFile").option("recursiveFileLookup", true).load(pattern);
  }

  /**
   * Resolves a relative glob. The server's working directory can only be inferred from the paths of
   * the files that it found.
   */
  private static Glob absolute(Glob glob, String location, Seq<DataFile> files) {
    if (new Path(location).isAbsolute()) {
      return glob;
    }
    Seq<String> first = levelsOf(new Path(files.head().path()));
    return Vector.rangeClosedBy(first.size() - 1, 0, -1)
        .map(
            depth ->
                new Glob(
                    first
                        .take(depth)
                        .map(Glob::escaped)
                        .appendAll(glob.levels().dropWhile(".."::equals))))
        .maxBy(guess -> files.count(file -> ifMatched(guess, file).isDefined()))
        .get();
  }

  private static Option<DataFile> ifMatched(Glob glob, DataFile file) {
    Seq<String> levels = levelsOf(new Path(file.path()));
    return Option.when(
        levels.size() >= glob.levels().size() && glob.overlaps(levels),
        () ->
            new DataFile(
                file.path(),
                file.length(),
                file.modified(),
                glob.foldersOf(new Path(file.path()))));
  }

  /**
   * Finds the files of table logs and write journals at every depth, in one request. The pattern
   * includes a known data file, because Spark fails if nothing matches.
   */
  private static Seq<Path> findLogsAndJournals(
      SparkSession spark, Seq<Glob> globs, Seq<DataFile> files) {
    var known = new Path(files.head().path());
    int deepest = files.map(file -> new Path(file.path()).depth()).max().get();
    Seq<String> patterns =
        globs.flatMap(
            glob -> {
              Seq<String> levels =
                  glob.levels()
                      .map(level -> level.contains("{") ? level : level.replace(',', '?'))
                      .padTo(deepest, "*");
              return Vector.range(0, deepest)
                  .flatMap(
                      depth ->
                          ManagedFolders.PATTERNS
                              .appendAll(FolderJournal.patterns(levels.get(depth)))
                              .map(logFile -> levels.take(depth).append(logFile).mkString("/")));
            });
    String anchor = Glob.escaped(known.toUri().getPath().substring(1)).replace(',', '?');
    return Vector.of(
            load(spark, new Path(known, "/") + patterns.append(anchor).mkString("{", ",", "}"))
                .inputFiles())
        .map(file -> new Path(URI.create(file)));
  }

  private static Seq<String> levelsOf(Path path) {
    return Glob.levelsOf(path.toUri().getPath());
  }
}
