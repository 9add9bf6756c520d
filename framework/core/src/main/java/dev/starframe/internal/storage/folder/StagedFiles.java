package dev.starframe.internal.storage.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.TruncatedErrors;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.file.ParallelIo;
import dev.starframe.internal.storage.partition.PartitionFolderNamer;
import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The staging folder of a write, and the files that its Spark job wrote there.
 *
 * @param rowsOfText the number of rows in text files, which store none, as the job has counted them
 */
record StagedFiles(
    FileSystem fileSystem, Path folder, Seq<DataFile> files, OptionalLong rowsOfText) {
  /**
   * Runs the job that writes the files. If a partition column must also be stored in the files, or
   * its name would hide its folder, the job partitions by renamed copies of the columns.
   */
  static StagedFiles writeTo(
      FileSystem fileSystem, Path folder, WriteJob write, FileFormat.Writer fileWriter)
      throws IOException {
    Seq<String> declared = write.partitionBy();
    boolean copies =
        declared.exists(
            name ->
                PartitionFolderNamer.hides(name)
                    || fileWriter.names().map(Names::normalized).contains(Names.normalized(name)));
    Seq<String> partitions =
        copies ? declared.zipWithIndex((name, level) -> "starframe level " + level) : declared;
    Dataset<Row> checked =
        fileWriter.withValueChecks(PartitionPaths.withValueChecks(write, declared)).rows();
    Option<SparkRuntime.Counted> counted =
        fileWriter.extension().flatMap(unused -> SparkRuntime.of(write.spark()).counted(checked));
    Dataset<Row> guarded = counted.map(SparkRuntime.Counted::rows).getOrElse(checked);
    Dataset<Row> rows =
        copies
            ? SparkUtil.appendColumns(
                guarded,
                declared.zipWith(partitions, (name, copy) -> SparkUtil.column(name).as(copy)))
            : guarded;
    TruncatedErrors.runWrite(rows, () -> fileWriter.write(rows, partitions, folder.toString()));
    OptionalLong rowsOfText =
        counted.toJavaStream().mapToLong(it -> it.count().getAsLong()).findAny();
    StagedFiles written = withSuccessFile(fileSystem, folder, rowsOfText);
    if (fileWriter.extension().isEmpty()) {
      return written;
    }
    String extension = fileWriter.extension().get();
    Option<byte[]> header = fileWriter.header().map(text -> text.getBytes(UTF_8));
    ParallelIo.forEach(
        written.files(), file -> finishTextFile(fileSystem, file, extension, header));
    if (partitions.isEmpty()
        && header.isDefined()
        && written.files().forAll(file -> file.length() == 0)) {
      try (OutputStream out =
          fileSystem.create(new Path(folder, "part-00000-" + UUID.randomUUID() + extension))) {
        out.write(header.get());
      }
    }
    return new StagedFiles(
        fileSystem, folder, FileListing.listFolder(fileSystem, folder), rowsOfText);
  }

  /**
   * Ensures that {@code _SUCCESS} exists, whatever the committer's settings. It keeps the folder in
   * existence after its files have been moved.
   */
  private static StagedFiles withSuccessFile(
      FileSystem fileSystem, Path folder, OptionalLong rowsOfText) throws IOException {
    if (FileListing.successFile(fileSystem, folder).isEmpty()) {
      fileSystem.create(new Path(folder, FileListing.SUCCESS_FILE)).close();
    }
    return new StagedFiles(
        fileSystem, folder, FileListing.listFolder(fileSystem, folder), rowsOfText);
  }

  /**
   * Deletes an empty file, checks the header and sets the extension. The new name drops the "c" of
   * Spark's {@code c000}, by which a source recognizes a Spark-written file that may have backslash
   * escapes.
   */
  private static void finishTextFile(
      FileSystem fileSystem, DataFile file, String extension, Option<byte[]> header)
      throws IOException {
    var path = new Path(file.path());
    if (!HadoopUtil.isObjectStore(path)) {
      HadoopUtil.delete(fileSystem, new Path(path.getParent(), "." + path.getName() + ".crc"));
    }
    if (file.length() == 0) {
      HadoopUtil.delete(fileSystem, path);
      return;
    }
    // The header is written as part of a row, and Spark does not guarantee that this row stays
    // first.
    if (header.isDefined()) {
      byte[] expected = header.get();
      try (InputStream content = file.openRaw(fileSystem)) {
        if (!Arrays.equals(content.readNBytes(expected.length), expected)) {
          throw new IOException("Spark wrote rows above the header of " + file);
        }
      }
    }
    if (!file.extension().equals(extension)) {
      HadoopUtil.rename(
          fileSystem,
          path,
          new Path(file.path().replaceFirst("c(\\d+)\\.(txt|json)$", "$1" + extension)));
    }
  }

  /** Returns the folders of the partitions that have rows. */
  Seq<String> partitions() {
    return files.map(DataFile::partition).distinct().remove("");
  }

  /**
   * Renames the partition folders to the names that they need in the target. If any name changes,
   * all partitions move to the spare folder.
   */
  StagedFiles withPartitionsRenamed(PartitionFolderNamer namer, Path spare) throws IOException {
    Seq<String> written = partitions();
    if (written.map(namer::targetFolder).equals(written)) {
      return this;
    }
    ParallelIo.forEach(
        written,
        partition ->
            HadoopUtil.move(
                fileSystem,
                HadoopUtil.resolve(folder, partition),
                HadoopUtil.resolve(spare, namer.targetFolder(partition))));
    return withSuccessFile(fileSystem, spare, rowsOfText);
  }

  /** Returns the files with the paths that they will have in the target. */
  Seq<DataFile> filesIn(Path target) {
    return files.map(
        file ->
            new DataFile(
                HadoopUtil.resolve(target, file.folders() + file.name()).toString(),
                file.length(),
                file.modified(),
                file.folders()));
  }
}
