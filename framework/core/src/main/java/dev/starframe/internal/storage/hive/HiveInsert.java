package dev.starframe.internal.storage.hive;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.catalog.TableFiles;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.partition.PartitionFilter;
import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.net.URI;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/**
 * Inserts staged rows into a metastore table in a way that can be resumed, because Spark's insert
 * is not transactional. On resuming, a replacement is repeated, and an append adds only the rows
 * that are still missing.
 */
final class HiveInsert {
  private static final String FILE = HiveJournal.PLAN_COLUMN;

  private final HiveJournal journal;
  private final Mode mode;
  private final HiveTable table;
  private final TableDescription description;
  private final SparkSession session;
  private final String writerId;
  private final String plan;
  private final Dataset<Row> staged;
  private final long count;
  private final Column partitionKey;

  /** The partitions that get rows, by their value of {@link #partitionKey}. */
  private final Map<String, HivePartition> writtenPartitions = new LinkedHashMap<>();

  private final Set<Seq<Option<Object>>> writtenValues;

  private Option<Set<String>> filesBefore = Option.none();
  private Seq<DataFile> folderBefore = Vector.empty();
  private Seq<HivePartition> partitionsBefore = Vector.empty();
  private boolean isCommitted;

  /** The values of the partitions that satisfy the {@code replaceWhere} condition. */
  private Set<Seq<Option<Object>>> matchingValues = Set.of();

  HiveInsert(HiveJournal journal, Mode mode, String writerId) {
    this.journal = journal;
    this.mode = mode;
    this.writerId = writerId;
    this.table = HiveTable.open(journal.spark(), journal.table());
    this.description = table.description();
    this.session = table.session();
    this.plan = journal.plan(mode, writerId).quoted();
    this.staged =
        session
            .table(journal.entry(HiveJournal.ROWS, writerId).quoted())
            .toDF(description.schema().fieldNames());
    Seq<Column> texts = table.partitionTexts();
    // Spark prunes by this expression itself, and so sends the metastore no text that it could
    // misinterpret.
    this.partitionKey = functions.to_json(functions.array(SparkUtil.array(texts.append(lit("")))));
    long rows = 0;
    for (Row group :
        staged.groupBy(SparkUtil.array(texts.append(partitionKey))).count().collectAsList()) {
      writtenPartitions.put(
          group.getString(texts.size()),
          new HivePartition(
              Vector.range(0, texts.size()).map(level -> Option.of(group.getString(level)))));
      rows += group.getLong(texts.size() + 1);
    }
    this.count = rows;
    this.writtenValues =
        Vector.ofAll(writtenPartitions.values()).map(it -> it.values(description)).toJavaSet();
  }

  HiveTable table() {
    return table;
  }

  long count() {
    return count;
  }

  Dataset<Row> staged() {
    return staged;
  }

  /**
   * Commits the write and inserts the rows. It throws if the files to be replaced differ from those
   * that were listed before the job.
   */
  boolean begin(Seq<DataFile> listedBefore, Option<PartitionFilter> filter) throws IOException {
    folderBefore = TableFiles.files(session, description);
    if (mode == Mode.REPLACE_PARTITIONS && count == 0 && !table.rows().isEmpty()) {
      throw PartitionPaths.noRowsToReplaceWith(journal);
    }
    Seq<HivePartition> matching = filter.toVector().flatMap(this::partitionsMatching);
    rememberMatching(matching);
    // A file whose path does not name its partition could belong to any partition.
    Predicate<DataFile> isReplaced =
        file ->
            isReplaced(HivePartition.parse(file.partition()))
                || PartitionPaths.namesIn(file.partition()).size()
                    != description.partitions().size();
    if (mode != Mode.APPEND
        && !TableFiles.all(session, description, folderBefore)
            .filter(isReplaced)
            .equals(listedBefore.filter(isReplaced))) {
      throw StorageErrors.concurrentWrite(journal);
    }
    requireDroppable();
    requireUnusedFolders();
    // A table that has become unreadable can still be replaced.
    filesBefore =
        mode == Mode.APPEND
            ? Option.of(files(affectedRows()))
            : Try.of(() -> files(affectedRows())).toOption();
    List<String> lines =
        mode == Mode.REPLACE_WHERE
            ? matching.map(HivePartition::path).toJavaList()
            : List.copyOf(filesBefore.getOrElse(Set.of()));
    new HiveJournal(session, journal.table()).commit(mode, writerId, lines);
    isCommitted = true;
    insert(staged);
    return true;
  }

  private Seq<HivePartition> partitionsMatching(PartitionFilter filter) {
    partitionsBefore = table.partitions();
    return partitionsBefore
        .appendAll(
            folderBefore
                .map(DataFile::partition)
                .distinct()
                .filter(this::isPartitionFolder)
                .map(HivePartition::parse))
        .distinct()
        .filter(partition -> filter.matches(partition.unpadded(description)));
  }

  private void rememberMatching(Seq<HivePartition> partitions) {
    matchingValues = partitions.map(it -> it.values(description)).toJavaSet();
  }

  /**
   * Resumes after {@link #begin} has failed. It returns false, without inserting, if the table is
   * unchanged.
   */
  boolean resumeIfTouched() throws IOException {
    if (!isCommitted) {
      return false;
    }
    if (!TableFiles.isReachable(session, description)) {
      registerPartitions();
    }
    boolean isUntouched =
        TableFiles.files(session, description).equals(folderBefore)
            && (mode != Mode.REPLACE_WHERE || table.partitions().equals(partitionsBefore))
            && filesBefore.isDefined()
            && Try.of(() -> files(affectedRows())).toOption().equals(filesBefore);
    return !isUntouched && resume();
  }

  /**
   * Completes a committed write. It switches to the rename-based committer, because the session's
   * own may be what failed.
   */
  boolean resume() throws IOException {
    table.commitByRenaming();
    if (mode == Mode.APPEND) {
      registerPartitions();
    }
    if (mode == Mode.REPLACE_WHERE) {
      rememberMatching(
          Vector.ofAll(session.table(plan).as(Encoders.STRING()).collectAsList())
              .map(HivePartition::parse));
    }
    insert(mode == Mode.APPEND ? table.exceptAll(staged, appendedRows()) : staged);
    return true;
  }

  /**
   * Spark moves files before it registers their partition, so after a crash they are invisible
   * until it is added.
   */
  private void registerPartitions() {
    if (table.tracksPartitions()) {
      Vector.ofAll(writtenPartitions.values())
          .removeAll(table.partitions())
          .forEach(it -> table.alter("ADD IF NOT EXISTS", it));
    }
  }

  private void insert(Dataset<Row> rows) throws IOException {
    if (mode == Mode.APPEND) {
      table.insert(rows, SaveMode.Append);
    } else {
      dropEmptiedPartitions();
      replace();
    }
    long found = (mode == Mode.APPEND ? appendedRows() : affectedRows()).count();
    if (mode == Mode.APPEND ? found < count : found != count) {
      throw new StorageException(
          "%s has %s of these rows, but the job made %s.".formatted(journal, found, count));
    }
    journal.spark().catalog().refreshTable(table.name().quoted());
  }

  private void replace() {
    if (mode == Mode.OVERWRITE && !table.tracksPartitions()) {
      table.replaceAll(staged);
    } else if (description.hasProperty("partitionOverwriteMode", "static")) {
      // The table's option overrides the session's setting.
      writtenPartitions.forEach(
          (key, partition) -> table.replace(partition, staged.where(partitionKey.equalTo(key))));
    } else {
      table.overwriteDynamically(staged);
    }
  }

  /**
   * Drops the partitions that are replaced but get no new rows. This comes before the insert,
   * because a drop can also remove partitions with similar names.
   */
  private void dropEmptiedPartitions() throws IOException {
    partitionsToDrop().forEach(partition -> table.alter("DROP IF EXISTS", partition));
    // An external table keeps a dropped partition's files, which would reappear with the next row
    // for that partition.
    for (String folder :
        TableFiles.files(session, description).map(DataFile::partition).distinct()) {
      HivePartition partition = HivePartition.parse(folder);
      if (isPartitionFolder(folder)
          && isReplaced(partition)
          && !writtenPartitions.containsValue(partition)) {
        TableFiles.delete(session, description, folder);
      }
    }
  }

  private boolean isPartitionFolder(String folder) {
    Seq<String> names = PartitionPaths.namesIn(folder).map(Names::normalized);
    return !names.isEmpty()
        && names.equals(description.partitions().map(Names::normalized))
        && folder.chars().filter(c -> c == '/').count() == names.size();
  }

  private void requireDroppable() {
    Seq<HivePartition> outdated = partitionsToDrop();
    Seq<HivePartition> kept =
        outdated.isEmpty() ? outdated : table.partitions().reject(this::isReplaced);
    Option<HivePartition> risky = outdated.find(partition -> kept.exists(partition::mayAlsoMatch));
    if (risky.isDefined()) {
      throw new StorageException(
          "The partition %s of %s is replaced under another spelling, and the metastore would drop others with it. Rename it first."
              .formatted(risky.get(), journal));
    }
    if (!outdated.isEmpty()
        && description.isExternal()
        && !TableFiles.isReachable(session, description)) {
      throw new StorageException(
          journal
              + " is external, and this client cannot reach its folder to delete the partitions"
              + " that are replaced.");
    }
  }

  /**
   * Throws if a new partition's folder already holds files. In an external table, these may be left
   * from a dropped partition or belong to a renamed one.
   */
  private void requireUnusedFolders() {
    if (mode == Mode.OVERWRITE || !table.tracksPartitions()) {
      return;
    }
    Set<Seq<Option<Object>>> unlisted = new HashSet<>(writtenValues);
    table.partitions().forEach(partition -> unlisted.remove(partition.values(description)));
    Seq<DataFile> found =
        folderBefore.filter(
            file -> unlisted.contains(HivePartition.parse(file.partition()).values(description)));
    if (mode.replacesSome() && !found.isEmpty()) {
      Set<String> used =
          Vector.ofAll(files(table.rows()))
              .map(file -> new Path(URI.create(file)).toString())
              .toJavaSet();
      found = found.filter(file -> used.contains(file.path()));
    }
    if (!found.isEmpty()) {
      throw new StorageException(
          "A new partition of %s would get the folder of %s, which is no file of that partition. Move the folder first."
              .formatted(journal, found.head()));
    }
  }

  private Seq<HivePartition> partitionsToDrop() {
    return mode == Mode.APPEND
        ? Vector.empty()
        : table.partitions().filter(this::isReplaced).removeAll(writtenPartitions.values());
  }

  private boolean isReplaced(HivePartition partition) {
    return mode == Mode.OVERWRITE
        || (mode.replacesSome() && writtenValues.contains(partition.values(description)))
        || matchingValues.contains(partition.values(description));
  }

  /** Returns the table's rows in the partitions that this write affects. */
  private Dataset<Row> affectedRows() {
    return mode == Mode.OVERWRITE
        ? table.rows()
        : table.rows().where(partitionKey.isin(writtenPartitions.keySet().toArray()));
  }

  private Dataset<Row> appendedRows() {
    return affectedRows()
        .withColumn(FILE, functions.input_file_name())
        .join(session.table(plan), new String[] {FILE}, "left_anti")
        .drop(FILE);
  }

  private static Set<String> files(Dataset<Row> rows) {
    return Set.copyOf(
        rows.select(functions.input_file_name()).distinct().as(Encoders.STRING()).collectAsList());
  }
}
