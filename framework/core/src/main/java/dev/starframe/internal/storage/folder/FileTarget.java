package dev.starframe.internal.storage.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.PipelineException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Partitions;
import dev.starframe.internal.storage.Target;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import java.io.IOException;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A folder of files. */
public record FileTarget(String location, FileFormat format) implements Target {
  @Override
  public boolean exists(SparkSession spark) throws IOException {
    Staging staging = staging(spark);
    staging.recover();
    return staging.files().exists(staging.target());
  }

  @Override
  public void create(Write write) throws IOException {
    stage(write, Mode.OVERWRITE);
  }

  @Override
  public void change(Write write) throws IOException {
    if (write.mode() != Mode.OVERWRITE) {
      Staging staging = staging(write.spark());
      FileStatus existing = staging.files().getFileStatus(staging.target());
      if (!existing.isDirectory()) {
        throw new StorageException(this + " is a file, and a sink adds only to a folder.");
      }
      for (DataFile file : Listing.under(staging.files(), existing, "").headOption()) {
        Partitions.requireSame(
            write.partitionBy(), Partitions.in(file.folders()).map(Tuple2::_1), this);
      }
    }
    stage(write, write.mode());
  }

  private void stage(Write write, Mode mode) throws IOException {
    if (write.partitionBy().size() == write.tag().fields().size()
        || (write.mode() == Mode.REPLACE_PARTITIONS && write.partitionBy().isEmpty())) {
      throw new PipelineException(
          "The partitions of "
              + this
              + " need some of the columns, but not all. Give them to partitionBy(...).");
    }
    Staging staging = staging(write.spark());
    Path staged = staging.begin();
    try {
      format.write(
          new Write(
              write.tag(),
              Partitions.guarded(write.rows(), write.tag(), write.partitionBy()),
              mode,
              write.partitionBy()),
          staged.toString());
      finish(staging, staged, write);
      staging.commit(staged, mode);
    } finally {
      staging.discard(staged);
    }
    write.spark().catalog().refreshByPath(staging.target().toString());
  }

  private void finish(Staging staging, Path staged, Write write) throws IOException {
    FileSystem files = staging.files();
    files.create(new Path(staged, Staging.MARKER), true).close();
    for (String extension : format.extension()) {
      Seq<DataFile> written = Listing.under(files, files.getFileStatus(staged), "");
      for (DataFile file : written) {
        var path = new Path(file.path());
        files.delete(new Path(path.getParent(), "." + path.getName() + ".crc"), false);
        if (file.length() == 0) {
          files.delete(path, false);
        } else {
          staging.move(path, new Path(file.path().replaceFirst("\\.txt$", extension)));
        }
      }
      for (String content :
          format
              .empty(write.tag())
              .filter(
                  unused ->
                      write.partitionBy().isEmpty()
                          && written.forAll(file -> file.length() == 0))) {
        try (OutputStream out =
            files.create(new Path(staged, "part-00000-" + UUID.randomUUID() + extension))) {
          out.write(content.getBytes(UTF_8));
        }
      }
    }
  }

  private Staging staging(SparkSession spark) throws IOException {
    return new Staging(location, Hadoop.configuration(spark));
  }

  @Override
  public String toString() {
    return Hadoop.shown(location);
  }
}
