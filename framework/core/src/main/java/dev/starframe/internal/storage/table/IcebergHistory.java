package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.BatchMarker;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.DataFault;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.lang.reflect.InvocationTargetException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * Reads an Iceberg table's snapshots from its metadata tables, and labels new ones through their
 * summary.
 *
 * @param name may end in a branch, as in {@code db.sales.branch_audit}
 */
record IcebergHistory(SparkSession spark, TableName name) implements TableHistory {
  private static final String BRANCH = "branch_";
  private static final String WRITER_PROPERTY = "starframe-write";
  private static final String BATCH_PROPERTY = "starframe-batch";
  private static final String MAIN = "main";
  private static final String SNAPSHOT_ID = "_commit_snapshot_id";

  /** Matches the last part of a name that refers to a tag, a snapshot or a metadata table. */
  private static final Pattern METADATA_SUFFIX =
      Pattern.compile(
          "(tag|snapshot_id|at_timestamp|all)_.+|(\\w+_)?(files|entries)|history|snapshots|refs|manifests|partitions|position_deletes|changes");

  @Override
  public Option<Long> current(TableDescription table) {
    return branch(table)
        .map(ref -> ref.getLong(1))
        .orElse(() -> table.propertyValue("current-snapshot-id", "-?\\d+").map(Long::valueOf));
  }

  /**
   * Returns the name and snapshot id of the branch in use. It is empty for a branch that does not
   * exist yet, which a write creates from main.
   */
  private Option<Row> branch(TableDescription table) {
    String branch =
        isBranch()
            ? name.parts().last().substring(BRANCH.length())
            : table.hasProperty("write.wap.enabled", "true")
                ? spark.conf().get("spark.wap.branch", "")
                : "";
    return branch.isEmpty()
        ? Option.none()
        : Vector.ofAll(metadataTable("refs").select("name", "snapshot_id").collectAsList())
            .find(ref -> ref.getString(0).equals(branch));
  }

  /**
   * Reading a snapshot by id gives the schema of that time, while reading it by branch gives the
   * current schema. From Spark 4.1 on, Iceberg also pins the snapshot of a read by branch.
   */
  @Override
  public TableVersion latestVersion(TableDescription described) {
    if (METADATA_SUFFIX.matcher(name.parts().last()).matches() && hasParent()) {
      spark.catalog().refreshTable(new TableName(name.parts().init()).quoted());
      spark.catalog().refreshTable(name.quoted());
      return TableVersion.unversioned(spark, name, described);
    }
    if (isBranch()) {
      refresh();
    }
    Option<Long> snapshot = current(described);
    if (snapshot.isEmpty()) {
      return version(
          described, snapshot, spark.table(name.quoted()).where(lit(false)), Option.none());
    }
    if (spark.version().matches("3\\..*|4\\.0\\..*")) {
      return byId(described, snapshot.get());
    }
    Dataset<Row> rows =
        CatalogUtil.readVersion(
            spark,
            table(),
            CatalogUtil.literal(branch(described).map(ref -> ref.getString(0)).getOrElse(MAIN)));
    TableDescription again = TableDescription.of(spark, name);
    return current(again).equals(snapshot)
        ? version(described, snapshot, rows, Option.none())
        : latestVersion(again);
  }

  /**
   * Reads the snapshot by id. If the schema may have changed since, it reads the live table instead
   * for as long as that has no later snapshot.
   */
  private TableVersion byId(TableDescription described, long snapshot) {
    Dataset<Row> rows = CatalogUtil.readVersion(spark, table(), snapshot);
    if (metadataTable("metadata_log_entries")
            .where(functions.col("latest_snapshot_id").equalTo(snapshot))
            .count()
        == 1) {
      return version(described, Option.of(snapshot), rows, Option.none());
    }
    Supplier<Dataset<Row>> fallback =
        () -> {
          if (!rows.schema().equals(described.schema())) {
            throw StorageErrors.versionGone(
                name, "it has a later snapshot, and the earlier one has other columns");
          }
          return rows;
        };
    return version(described, Option.of(snapshot), spark.table(name.quoted()), Option.of(fallback));
  }

  private TableVersion version(
      TableDescription table,
      Option<Long> snapshot,
      Dataset<Row> rows,
      Option<Supplier<Dataset<Row>>> fallback) {
    return new TableVersion(name, table, rows, new SnapshotRead(this, table, snapshot, fallback));
  }

  @Override
  public long versionAt(Instant time) {
    return Vector.ofAll(
            metadataTable("history")
                .where(
                    functions
                        .unix_millis(functions.col("made_current_at"))
                        .leq(time.toEpochMilli()))
                .orderBy(functions.desc("made_current_at"))
                .select("snapshot_id")
                .takeAsList(1))
        .headOption()
        .map(row -> row.getLong(0))
        .getOrElseThrow(
            () ->
                new StorageException(
                    "The history of %s has no snapshot as old as %s.".formatted(name, time)));
  }

  @Override
  public Dataset<Row> changes(long after, long until) {
    Seq<Row> ancestors = ancestors(until);
    if (!ancestors.exists(
        it -> it.getLong(0) == after || (!it.isNullAt(1) && it.getLong(1) == after))) {
      throw ChangeFeedReader.noSuchVersion(name, after);
    }
    String changes = table().metadataTable("changes").quoted();
    spark.catalog().refreshTable(changes);
    // This is the snapshot's id, in a form that avoids two faults of Iceberg's scan. It fails on
    // the null test that Spark infers from a join, and mixes up its columns unless the ordinal is
    // read too.
    Column id =
        functions.greatest(
            functions.col(SNAPSHOT_ID), lit(Long.MIN_VALUE).plus(functions.col("_change_ordinal")));
    return spark
        .read()
        .option("start-snapshot-id", after)
        .option("end-snapshot-id", until)
        .table(changes)
        .withColumn(SNAPSHOT_ID, id)
        .join(commitTimes(ancestors).hint("broadcast"), SNAPSHOT_ID);
  }

  @Override
  public Dataset<Row> withCommitColumns(Dataset<Row> rows, long commit) {
    return rows.crossJoin(
        commitTimes(ancestors(commit)).where(functions.col(SNAPSHOT_ID).equalTo(commit)));
  }

  /** Returns the id, parent and time of a snapshot and of its ancestors, oldest first. */
  private Seq<Row> ancestors(long last) {
    Map<Long, Row> snapshots =
        Vector.ofAll(
                metadataTable("snapshots")
                    .selectExpr("snapshot_id", "parent_id", "unix_micros(committed_at)")
                    .collectAsList())
            .toJavaMap(HashMap::new, row -> row.getLong(0), row -> row);
    var oldestFirst = new ArrayDeque<Row>();
    for (Row snapshot = snapshots.get(last);
        snapshot != null;
        snapshot = snapshot.isNullAt(1) ? null : snapshots.get(snapshot.getLong(1))) {
      oldestFirst.addFirst(snapshot);
    }
    return Vector.ofAll(oldestFirst);
  }

  /**
   * The times come from the clocks of different writers, so a time is moved on where that is needed
   * to keep the order.
   */
  private Dataset<Row> commitTimes(Seq<Row> oldestFirst) {
    var times = new ArrayList<Row>();
    long micros = Long.MIN_VALUE;
    for (Row snapshot : oldestFirst) {
      micros = Math.max(micros + 1, snapshot.getLong(2));
      times.add(RowFactory.create(snapshot.getLong(0), micros));
    }
    return spark
        .createDataFrame(times, StructType.fromDDL(SNAPSHOT_ID + " bigint, micros bigint"))
        .select(
            functions.col(SNAPSHOT_ID),
            functions.timestamp_micros(functions.col("micros")).as(ChangeFeedReader.TIMESTAMP));
  }

  @Override
  public Option<Long> latest() {
    refresh();
    return current(TableDescription.of(spark, name));
  }

  @Override
  public Map<String, String> options(CommitLabel label, Option<Long> baseCommit) {
    var options = new HashMap<>(Map.of("isolation-level", "serializable"));
    summary(label).forEach((key, value) -> options.put("snapshot-property." + key, value));
    baseCommit.forEach(id -> options.put("validate-from-snapshot-id", id.toString()));
    return options;
  }

  private static Map<String, String> summary(CommitLabel label) {
    var summary = new HashMap<>(Map.of(WRITER_PROPERTY, label.writerId()));
    label.batchMarker().forEach(marker -> summary.put(BATCH_PROPERTY, marker.toString()));
    return summary;
  }

  /**
   * Calls Iceberg's {@code CommitMetadata} by reflection, because Starframe does not depend on
   * Iceberg.
   */
  @Override
  public void run(String statement, CommitLabel label) {
    Callable<Dataset<Row>> commit = () -> spark.sql(statement);
    if (!labelsStatements()) {
      spark.sql(statement);
      return;
    }
    var unused =
        Try.of(
                () ->
                    Class.forName(
                            "org.apache.iceberg.spark.CommitMetadata",
                            true,
                            Thread.currentThread().getContextClassLoader())
                        .getMethod("withCommitProperties", Map.class, Callable.class, Class.class)
                        .invoke(null, summary(label), commit, Exception.class))
            .recoverWith(
                InvocationTargetException.class, wrapped -> Try.failure(wrapped.getCause()))
            .get();
  }

  @Override
  public boolean labelsStatements() {
    return SparkRuntime.of(spark).isDriver();
  }

  @Override
  public Option<Commit> commitBy(String writerId) {
    refresh();
    return Vector.ofAll(
            metadataTable("snapshots")
                .where(functions.col("summary").getItem(WRITER_PROPERTY).equalTo(writerId))
                .selectExpr(
                    "snapshot_id", "CAST(coalesce(summary['added-records'], '0') AS bigint)")
                .takeAsList(1))
        .headOption()
        .map(row -> new Commit(row.getLong(0), row.getLong(1)));
  }

  @Override
  public Seq<BatchMarker> batchMarkers(String stream) {
    refresh();
    Column marker = functions.col("summary").getItem(BATCH_PROPERTY);
    return Vector.ofAll(
            metadataTable("snapshots")
                .where(marker.startsWith(stream))
                .select(marker)
                .collectAsList())
        .flatMap(row -> BatchMarker.parse(row.getString(0)));
  }

  /**
   * If a catalog mistakes a lost response for a rejected commit, as the Hadoop catalog does, the
   * commit's files are deleted.
   */
  @Override
  public boolean isIntact(long snapshot) {
    return Try.of(
            () ->
                spark
                    .sql(
                        "SELECT * FROM %s VERSION AS OF %s"
                            .formatted(table().metadataTable("manifests").quoted(), snapshot))
                    .count())
        .isSuccess();
  }

  /**
   * Whether all files were written under the current partition spec, which has the given number of
   * fields.
   */
  boolean haveOneSpec(long snapshot, int fields) {
    Seq<Row> specs =
        Vector.ofAll(
            spark
                .sql(
                    "SELECT partition_spec_id, size(partition_summaries) FROM %s VERSION AS OF %s WHERE added_data_files_count + existing_data_files_count > 0"
                        .formatted(table().metadataTable("manifests").quoted(), snapshot))
                .collectAsList());
    boolean noneWasRemoved =
        Vector.of(metadataTable("partitions").schema().fields())
            .exists(
                it ->
                    it.name().equals("partition")
                        && it.dataType() instanceof StructType all
                        && all.size() == fields);
    return specs.isEmpty()
        || (noneWasRemoved
            && specs.map(row -> row.getInt(0)).distinct().size() == 1
            && specs.head().getInt(1) == fields);
  }

  /**
   * Whether Iceberg reports that its catalog did not respond, so that the commit may still succeed.
   */
  static boolean isCommitStateUnknown(Exception failure) {
    return DataFault.causes(failure)
        .exists(cause -> cause.getClass().getSimpleName().equals("CommitStateUnknownException"));
  }

  static String damagedSnapshotAdvice(TableName table) {
    return "Iceberg made a snapshot of these rows current, and it does not read. If it still does not, roll %s back to the snapshot before, and write again. If it does, everything was written."
        .formatted(table);
  }

  void refresh() {
    spark.catalog().refreshTable(table().quoted());
  }

  @Override
  public String recoveryAdvice(String writerId) {
    return "Everything was written if %s has a snapshot whose summary holds %s = %s, and nothing otherwise."
        .formatted(table().metadataTable("snapshots"), WRITER_PROPERTY, writerId);
  }

  private Dataset<Row> metadataTable(String subject) {
    return spark.table(table().metadataTable(subject).quoted());
  }

  private TableName table() {
    return isBranch() ? new TableName(name.parts().init()) : name;
  }

  private boolean isBranch() {
    return name.parts().last().startsWith(BRANCH) && hasParent();
  }

  private boolean hasParent() {
    return name.parts().size() > 1
        && Try.of(() -> spark.catalog().tableExists(new TableName(name.parts().init()).quoted()))
            .getOrElse(false);
  }
}
