package dev.starframe.internal.storage.table;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.WriteJob.Mode;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.schema.ColumnType;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.CheckedRunnable;
import io.vavr.Lazy;
import io.vavr.control.Option;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.spark.sql.DataFrameWriterV2;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * A write through Spark's {@code DataFrameWriterV2}. The job runs as part of the commit, so rows
 * are staged only in a run.
 */
final class WriterV2Write extends TransactionalWrite {
  private final TableDescription description;
  private final StatementSourceView source;
  private Dataset<Row> rows;
  private final Option<Long> baseCommit;
  private final Lazy<Option<TableHistory.Commit>> ownCommit;

  WriterV2Write(WriteJob write, TableName table, TableDescription description, String writerId) {
    super(write, table, description, writerId);
    this.description = description;
    this.source = new StatementSourceView(spark, writerId);
    this.rows = TableColumnMapping.toInsert(write, description, table);
    this.baseCommit =
        write.mode() == Mode.APPEND
            ? Option.none()
            : history
                .filter(IcebergHistory.class::isInstance)
                .flatMap(it -> it.current(description));
    this.ownCommit = Lazy.of(() -> history.flatMap(it -> it.commitBy(writerId)));
  }

  /**
   * Whether Spark's writer implements this write correctly. It replaces only whole partitions of
   * the current spec. And only its full overwrite conflicts with every other commit, which a write
   * that has read its target requires.
   */
  boolean supportsWrite() {
    if (write.mode() == Mode.OVERWRITE || (history.isEmpty() && write.where().isEmpty())) {
      return true;
    }
    return write.conflictChecks().isEmpty()
        && write
            .where()
            .forAll(
                where ->
                    where.columns().forAll(this::isPlainPartition) && !where.columns().isEmpty())
        && baseCommit.forAll(
            id ->
                new IcebergHistory(spark, table).haveOneSpec(id, description.partitions().size()));
  }

  private boolean isPlainPartition(ColumnRef column) {
    return description.column(column).exists(description.partitionColumns()::contains)
        && !description.isPadded(column)
        && column.type().kind() != ColumnType.Kind.UUID;
  }

  @Override
  public void stage() {
    if (write.options().isPartOfRun()) {
      rows = source.materialize(write, rows);
      if (write.mode() == Mode.REPLACE_PARTITIONS
          && source.count(write) == 0
          && !spark.table(table.quoted()).isEmpty()) {
        throw PartitionPaths.noRowsToReplaceWith(table);
      }
    }
  }

  @Override
  public void commit() {
    DataFrameWriterV2<Row> writer =
        withConflictChecks(rows)
            .writeTo(table.quoted())
            .options(history.map(it -> it.options(label, baseCommit)).getOrElse(Map.of()));
    CheckedRunnable job =
        switch (write.mode()) {
          case OVERWRITE, REPLACE_WHERE -> () -> overwrite(writer);
          case REPLACE_PARTITIONS -> writer::overwritePartitions;
          default -> writer::append;
        };
    job.unchecked().run();
    refresh();
    if (write.mode() == Mode.REPLACE_PARTITIONS
        && history.isDefined()
        && ownCommit.get().forAll(commit -> commit.rows() == 0)
        && !spark.table(table.quoted()).isEmpty()) {
      throw PartitionPaths.noRowsToReplaceWith(table);
    }
  }

  /**
   * Forces a static overwrite, because in dynamic mode Delta would keep the partitions that get no
   * rows.
   */
  private void overwrite(DataFrameWriterV2<Row> writer) throws Exception {
    writer.option("partitionOverwriteMode", "static");
    Option<String> where =
        write.where().map(it -> it.sql(TableColumnMapping.dialect(description, "")));
    if (description.provider().equals("delta")) {
      // Without a condition, Delta would drop the table's clustering.
      where
          .orElse(Option.when(description.hasProperty("clusteringColumns", ".+?"), "true"))
          .forEach(sql -> writer.option("replaceWhere", sql));
      writer.overwrite(lit(true));
    } else {
      writer.overwrite(where.map(functions::expr).getOrElse(lit(true)));
    }
  }

  @Override
  boolean mayBeUnlabelled() {
    return false;
  }

  @Override
  public WriteResult result() {
    return WriteResult.written(
        () ->
            history.isEmpty()
                ? OptionalLong.empty()
                : OptionalLong.of(ownCommit.get().map(TableHistory.Commit::rows).getOrElse(0L)),
        () ->
            ownCommit
                .get()
                .<Version>map(commit -> new Version.Snapshot(commit.id()))
                .toJavaOptional());
  }

  @Override
  public void discard() {
    source.discard();
  }
}
