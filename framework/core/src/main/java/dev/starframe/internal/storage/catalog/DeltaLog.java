package dev.starframe.internal.storage.catalog;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.TableName;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.Instant;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** What the history of a Delta table shows. */
record DeltaLog(SparkSession spark, TableName name) implements TableLog {
  private static final String MARK = "starframe-write ";

  @Override
  public Option<Long> current(Description table) {
    return latest();
  }

  @Override
  public Option<Long> latest() {
    return version(history(" LIMIT 1"));
  }

  /** Delta's own search refuses a time after the last commit. */
  long versionAt(Instant time) {
    Column isEarlier = functions.unix_millis(functions.col("timestamp")).leq(time.toEpochMilli());
    return version(history("").where(isEarlier).orderBy(functions.desc("version")).limit(1))
        .getOrElseThrow(
            () ->
                new StorageException(
                    "The history of %s has no version as old as %s.".formatted(name, time)));
  }

  /** Delta itself refuses a write that another has overtaken. */
  @Override
  public Map<String, String> options(String author, Option<Long> seen) {
    return Map.of("userMetadata", MARK + author, "mergeSchema", "false");
  }

  @Override
  public Option<Long> commitBy(String author) {
    return version(history("").where(functions.col("userMetadata").equalTo(MARK + author)));
  }

  /** Delta deletes no file of a failed write. */
  @Override
  public boolean isIntact(long commit) {
    return true;
  }

  @Override
  public String whereToLook(String author) {
    return "Everything was written if the history of %s has a commit whose userMetadata is '%s', and nothing otherwise."
        .formatted(name, MARK + author);
  }

  private Dataset<Row> history(String limit) {
    return spark.sql("DESCRIBE HISTORY " + name.quoted() + limit);
  }

  private static Option<Long> version(Dataset<Row> commits) {
    return Vector.ofAll(commits.select("version").collectAsList())
        .headOption()
        .map(row -> row.getLong(0));
  }
}
