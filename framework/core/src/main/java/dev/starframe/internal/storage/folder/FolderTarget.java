package dev.starframe.internal.storage.folder;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.source.LineageDatasetName;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.TargetRead;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJournal;
import dev.starframe.internal.storage.WriteTarget;
import dev.starframe.internal.storage.WriterId;
import dev.starframe.internal.storage.columnar.ListedFilesRead;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileBackedRead;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.FolderJournal;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.file.ManagedFolders;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A folder of files in one format, as the target of a write. */
public record FolderTarget(String location, FileFormat format) implements WriteTarget {
  @Override
  public boolean exists(SparkSession spark) throws IOException {
    return FolderJournal.exists(files(spark), new Path(location));
  }

  @Override
  public LineageDatasetName lineageName(SparkSession spark) {
    return FileLineageNames.of(spark, location);
  }

  @Override
  public PendingWrite prepareCreate(WriteJob write, WriterId writer) throws IOException {
    return prepareChange(write, writer);
  }

  @Override
  public PendingWrite prepareChange(WriteJob write, WriterId writer) throws IOException {
    if (write.dataFields().isEmpty()
        || (write.mode().replacesSome() && write.partitionBy().isEmpty())) {
      throw new PipelineException(
          "The partitions of "
              + this
              + " need some of the columns, but not all. Give them to partitionBy(...).");
    }
    FolderJournal journal = open(write.spark());
    ManagedFolders.requireNoneAbove(journal.files(), journal.target());
    return new FolderWrite(this, write, journal, writer.id());
  }

  @Override
  public Option<WriteJournal> journal(SparkSession spark) throws IOException {
    return Option.of(open(spark));
  }

  @Override
  public Option<String> folder(SparkSession spark) {
    return Option.of(location);
  }

  /** A file of another format, such as README.md, is not read but is part of the version. */
  @Override
  public Option<SourceRelation> read(SparkSession spark, Tag<?> tag) throws IOException {
    if (FileListing.listFolder(files(spark), new Path(location))
        .forAll(file -> file.length() == 0)) {
      return Option.none();
    }
    Seq<DataFile> all = FileListing.withUnfinished(location, spark);
    return Option.of(
        format
            .read(
                spark,
                tag,
                location,
                format.detectedFormat().selectFiles(all, HadoopUtil.configuration(spark)))
            .withRead(
                new ListedFilesRead(
                    spark, location, all, unused -> Vector.empty(), Option.none())));
  }

  @Override
  public Seq<TargetRead> readsOfTarget(SparkSession spark, Seq<SourceRead> reads) {
    return FileBackedRead.ofFolder(CanonicalPath.of(spark, location), reads);
  }

  @Override
  public Option<Seq<BatchMarker>> batchMarkers(SparkSession spark, String stream)
      throws IOException {
    return Option.of(new FolderBatchMarkers(files(spark), new Path(location)).all());
  }

  private FolderJournal open(SparkSession spark) throws IOException {
    return FolderJournal.of(files(spark), new Path(location));
  }

  private FileSystem files(SparkSession spark) throws IOException {
    return HadoopUtil.fileSystem(new Path(location), HadoopUtil.configuration(spark));
  }

  @Override
  public String toString() {
    return Passwords.redacted(location);
  }
}
