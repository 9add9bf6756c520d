package dev.starframe.internal.storage.folder;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Address;
import dev.starframe.internal.storage.Author;
import dev.starframe.internal.storage.Delivery;
import dev.starframe.internal.storage.Journal;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.storage.Write.Mode;
import io.vavr.control.Option;
import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.SparkSession;

/** A folder of files. */
public record FileTarget(String location, FileFormat format) implements Target {
  @Override
  public boolean exists(SparkSession spark) throws IOException {
    FolderJournal journal = open(spark);
    return journal.files().exists(journal.target());
  }

  @Override
  public Address address(SparkSession spark) {
    return FileAddress.of(spark, location);
  }

  @Override
  public Delivery create(Write write, Author author) throws IOException {
    return change(write, author);
  }

  @Override
  public Delivery change(Write write, Author author) throws IOException {
    if (write.dataFields().isEmpty()
        || (write.mode() == Mode.REPLACE_PARTITIONS && write.partitionBy().isEmpty())) {
      throw new PipelineException(
          "The partitions of "
              + this
              + " need some of the columns, but not all. Give them to partitionBy(...).");
    }
    FolderJournal journal = open(write.spark());
    Owners.requireNoneAbove(journal.files(), journal.target());
    return new FolderDelivery(this, write, journal, author.id());
  }

  @Override
  public Option<Journal> journal(SparkSession spark) throws IOException {
    return Option.of(open(spark));
  }

  private FolderJournal open(SparkSession spark) throws IOException {
    var path = new Path(location);
    return new FolderJournal(Hadoop.fileSystem(path, Hadoop.configuration(spark)), path);
  }

  @Override
  public String toString() {
    return Hadoop.shown(location);
  }
}
