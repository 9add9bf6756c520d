package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.time.Instant;
import java.util.Map;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Reads a Delta table's commits with {@code DESCRIBE HISTORY}, and labels new ones through their
 * {@code userMetadata}.
 */
record DeltaHistory(SparkSession spark, TableName name) implements TableHistory {
  private static final String LABEL_PREFIX = "starframe-write ";
  private static final Column LABEL = functions.col("userMetadata");

  @Override
  public Option<Long> current(TableDescription table) {
    return latest();
  }

  @Override
  public Option<Long> latest() {
    return version(history(" LIMIT 1"));
  }

  @Override
  public TableVersion latestVersion(TableDescription table) {
    Option<Long> version = latest();
    return new TableVersion(
        name,
        table,
        CatalogUtil.readVersion(spark, name, version.get()),
        new SnapshotRead(this, table, version, Option.none()));
  }

  /** Searches the history, because Delta's own time travel rejects a time after the last commit. */
  @Override
  public long versionAt(Instant time) {
    Column isEarlier = functions.unix_millis(functions.col("timestamp")).leq(time.toEpochMilli());
    return version(history("").where(isEarlier).orderBy(functions.desc("version")).limit(1))
        .getOrElseThrow(
            () ->
                new StorageException(
                    "The history of %s has no version as old as %s.".formatted(name, time)));
  }

  @Override
  public Dataset<Row> changes(long after, long until) {
    return spark
        .read()
        .option("readChangeFeed", true)
        .option("startingVersion", after + 1)
        .option("endingVersion", until)
        .table(name.quoted());
  }

  @Override
  public Dataset<Row> withCommitColumns(Dataset<Row> rows, long commit) {
    long micros =
        history("")
            .where(functions.col("version").equalTo(commit))
            .selectExpr("unix_micros(timestamp)")
            .head()
            .getLong(0);
    return rows.withColumn(ChangeFeedReader.VERSION, lit(commit))
        .withColumn(ChangeFeedReader.TIMESTAMP, functions.timestamp_micros(lit(micros)));
  }

  /** Needs no option for conflicts, because Delta detects concurrent commits itself. */
  @Override
  public Map<String, String> options(CommitLabel label, Option<Long> baseCommit) {
    return Map.of("userMetadata", text(label), "mergeSchema", "false");
  }

  /**
   * A statement takes its label from a session setting, so it runs in a copy of the user's session.
   */
  @Override
  public void run(String statement, CommitLabel label) {
    SparkSession session = SparkUtil.cloneSession(spark);
    session.conf().set("spark.databricks.delta.commitInfo.userMetadata", text(label));
    session.conf().set("spark.databricks.delta.schema.autoMerge.enabled", false);
    // Delta cannot merge on a char column that Spark pads.
    session.conf().set("spark.sql.readSideCharPadding", false);
    session.sql(statement);
  }

  @Override
  public boolean labelsStatements() {
    return true;
  }

  private static String text(CommitLabel label) {
    return LABEL_PREFIX
        + label.writerId()
        + label.batchMarker().map(marker -> " " + marker).getOrElse("");
  }

  @Override
  public Option<Commit> commitBy(String writerId) {
    return Vector.ofAll(
            history("")
                .where(functions.concat(LABEL, lit(" ")).startsWith(LABEL_PREFIX + writerId + " "))
                .selectExpr(
                    "version", "CAST(coalesce(operationMetrics['numOutputRows'], '0') AS bigint)")
                .collectAsList())
        .headOption()
        .map(row -> new Commit(row.getLong(0), row.getLong(1)));
  }

  @Override
  public Seq<BatchMarker> batchMarkers(String stream) {
    return Vector.ofAll(
            history("")
                .where(LABEL.startsWith(LABEL_PREFIX).and(LABEL.contains(" " + stream)))
                .select(LABEL)
                .collectAsList())
        .map(row -> row.getString(0))
        .flatMap(label -> BatchMarker.parse(label.substring(label.lastIndexOf(' ') + 1)));
  }

  /** Delta never deletes the files of a failed write. */
  @Override
  public boolean isIntact(long commit) {
    return true;
  }

  @Override
  public String recoveryAdvice(String writerId) {
    return "Everything was written if the history of %s has a commit whose userMetadata starts with '%s', and nothing otherwise."
        .formatted(name, LABEL_PREFIX + writerId);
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
