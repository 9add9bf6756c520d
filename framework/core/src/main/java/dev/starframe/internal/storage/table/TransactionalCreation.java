package dev.starframe.internal.storage.table;

import dev.starframe.internal.storage.PendingWrite;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.catalog.CatalogUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.regex.Pattern;

/**
 * The write that creates a table in a catalog such as Iceberg's, with one {@code CREATE TABLE AS
 * SELECT}. If the catalog does not support staged creation, as with S3 Tables, the rows are
 * materialized first, and the table is created and then filled.
 */
final class TransactionalCreation implements PendingWrite {
  /**
   * A table property that distinguishes this write's table from one that a concurrent writer
   * created.
   */
  private static final String CREATOR_PROPERTY = "starframe.created-by";

  private static final Pattern STAGED_CREATE = Pattern.compile("(?i)stage[- ]?create");

  private final WriteJob write;
  private final TableName table;
  private final String provider;
  private final String writerId;
  private final Option<TableHistory> history;
  private final StatementSourceView source;
  private String view = "";
  private boolean isInTwoSteps;

  TransactionalCreation(WriteJob write, TableName table, String provider, String writerId) {
    this.write = write;
    this.table = table;
    this.provider = provider;
    this.writerId = writerId;
    this.history = TableHistory.of(write.spark(), table, provider);
    this.source = new StatementSourceView(write.spark(), writerId);
  }

  /**
   * For Delta, the rows are materialized first. It leaves the files of a failed job behind, and
   * then refuses to create a table there.
   */
  @Override
  public void stage() {
    view =
        source.register(
            provider.equals("delta") || write.options().isPartOfRun()
                ? source.materialize(write, write.rows())
                : write.rows());
  }

  /** Uses SQL, because Spark's writer cannot partition by a column whose name contains a space. */
  @Override
  public void commit() {
    try {
      run(createStatement("") + " AS SELECT * FROM " + view);
    } catch (Exception failure) { // Spark throws checked exceptions without declaring them.
      if (!provider.equals("iceberg")
          || !lacksStagedCreate(failure)
          || write.spark().catalog().tableExists(table.quoted())) {
        throw failure;
      }
      if (!write.options().isPartOfRun()) {
        view = source.register(source.materialize(write, write.rows()));
      }
      isInTwoSteps = true;
      write
          .spark()
          .sql(
              createStatement(
                  write.fields().map(TransactionalCreation::definition).mkString("(", ", ", ")")));
      run("INSERT INTO " + table.quoted() + " SELECT * FROM " + view);
    }
  }

  private String createStatement(String columns) {
    Seq<String> partitions =
        write.options().partitioning().map(level -> level.sql(Names.quoted(level.column())));
    return "CREATE TABLE %s %s USING %s %s TBLPROPERTIES ('%s' = '%s')"
        .formatted(
            table.quoted(),
            columns,
            provider,
            partitions.isEmpty() ? "" : partitions.mkString("PARTITIONED BY (", ", ", ")"),
            CREATOR_PROPERTY,
            writerId);
  }

  /**
   * Uses {@code TIMESTAMP_LTZ}, because a session can be set to read {@code TIMESTAMP} as a local
   * time.
   */
  static String definition(Field<?, ?> field) {
    return Names.quoted(field.name())
        + " "
        + field.type().sparkType().sql().replaceAll("\\bTIMESTAMP\\b(?![:`])", "TIMESTAMP_LTZ");
  }

  private void run(String statement) {
    if (history.isDefined()) {
      history.get().run(statement, new TableHistory.CommitLabel(writerId, write.batchMarker()));
    } else {
      write.spark().sql(statement);
    }
  }

  /**
   * Catalogs have no common error for a missing staged creation, so any failure in that call
   * counts.
   */
  private static boolean lacksStagedCreate(Exception failure) {
    return DataFault.causes(failure)
        .exists(
            cause ->
                STAGED_CREATE
                    .matcher(cause.getMessage() + Arrays.toString(cause.getStackTrace()))
                    .find());
  }

  @Override
  public boolean isConflict(Exception failure) {
    return Try.of(() -> CatalogUtil.exists(write.spark(), table)).getOrElse(false);
  }

  @Override
  public WriteResult result() {
    Lazy<Option<TableHistory.Commit>> ownCommit =
        Lazy.of(() -> history.flatMap(it -> it.commitBy(writerId)));
    return WriteResult.written(
        () ->
            ownCommit
                .get()
                .map(commit -> OptionalLong.of(commit.rows()))
                .getOrElse(OptionalLong.empty()),
        () ->
            ownCommit
                .get()
                .<Version>map(commit -> new Version.Snapshot(commit.id()))
                .toJavaOptional());
  }

  @Override
  public boolean resolveFailure(Exception failure) throws IOException {
    if (DataFault.findCause(failure).isPresent() && !isInTwoSteps) {
      return false;
    }
    boolean isOwn =
        CatalogUtil.exists(write.spark(), table)
            && TableDescription.of(write.spark(), table).hasProperty(CREATOR_PROPERTY, writerId);
    boolean written = isOwn && (!isInTwoSteps || history.get().commitBy(writerId).isDefined());
    if (!written && IcebergHistory.isCommitStateUnknown(failure)) {
      throw new IOException("the commit may yet arrive", failure);
    }
    if (isOwn && !written && history.get().latest().isEmpty()) {
      // S3 Tables can drop a table only together with its files.
      write.spark().sql("DROP TABLE " + table.quoted() + " PURGE");
    }
    return written;
  }

  @Override
  public String recoveryAdvice() {
    return isInTwoSteps
        ? "The table was new. Everything was written if it has rows now. If it is there without"
            + " any, append to it."
        : "The table was new. Everything was written if it exists now, and nothing otherwise.";
  }

  @Override
  public void discard() {
    source.discard();
  }
}
