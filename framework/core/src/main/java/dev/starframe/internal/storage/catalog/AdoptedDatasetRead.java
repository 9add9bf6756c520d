package dev.starframe.internal.storage.catalog;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.PlanInputs;
import dev.starframe.internal.plan.SourceRead;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.ChangeFeed;
import dev.starframe.internal.storage.PushdownCapability;
import dev.starframe.internal.storage.SafePushdown;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileBackedRead;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.net.URI;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * The read behind a Spark dataset that the user has adopted as a frame. It has no version, and
 * cannot be opened again.
 */
public final class AdoptedDatasetRead implements FileBackedRead {
  private final Dataset<Row> rows;
  private final long adoptedAt = System.currentTimeMillis();
  private final Lazy<Seq<DataFile>> files = Lazy.of(this::inputFiles);

  private final Lazy<ViewDependencies> dependencies;

  public AdoptedDatasetRead(Dataset<Row> rows, Supplier<ViewDependencies> dependencies) {
    this.rows = rows;
    this.dependencies = Lazy.of(dependencies);
  }

  public static SourceRelation of(Tag<?> tag, Dataset<Row> rows) {
    var read = new AdoptedDatasetRead(rows, () -> ViewDependencies.of(rows));
    SourceRelation bare =
        SourceRelation.mappedByName(tag, "the adopted dataset", ChangeFeed.failOnDeletes(tag, rows))
            .withRead(read);
    // A database would evaluate a pushed-down filter by its own rules.
    SourceRelation source =
        !rows.isLocal() && Try.of(read.dependencies::get).exists(ViewDependencies::readsDatabase)
            ? SafePushdown.restrict(
                bare, field -> PushdownCapability.inDatabase(field, rows.schema()))
            : bare;
    return source.reopenedBy(
        batch -> {
          if (rows.isLocal()) {
            return source;
          }
          throw new PipelineException(
              "The dataset of %s was adopted before this micro-batch, and cannot be opened again to see its new rows. Adopt it in the step, read it with Sources, or keep it as it is with cache()."
                  .formatted(tag));
        });
  }

  @Override
  public Optional<Version> version() {
    return Optional.empty();
  }

  @Override
  public boolean isRepeatable() {
    return rows.isLocal();
  }

  @Override
  public boolean isAdopted() {
    return true;
  }

  @Override
  public Seq<Plan> frames() {
    return ExportedPlans.hasAny() ? dependencies.get().frames() : Vector.empty();
  }

  @Override
  public Seq<SourceRead> underlying() {
    return PlanInputs.reads(frames()).prepend(this);
  }

  /**
   * Looks only at the dataset's schema, because columns that the user has dropped from it were
   * dropped on purpose.
   */
  @Override
  public Seq<String> undeclaredColumns(Tag<?> tag) {
    return SchemaMapping.undeclared(tag.fields(), rows.schema());
  }

  /** Whether the dataset reads the catalog table at this location, by name or through its files. */
  public boolean readsTableAt(CanonicalPath location) {
    SparkSession spark = rows.sparkSession();
    return !rows.isLocal()
        && (reads(location)
            || dependencies
                .get()
                .tables()
                .map(table -> TableDescription.of(spark, table))
                .exists(table -> table.isAt(spark, location)));
  }

  @Override
  public boolean reads(CanonicalPath folder) {
    return !folder.filesWithin(rows.sparkSession(), files.get()).isEmpty();
  }

  /**
   * The dataset may read only part of the folder. So a file that it does not read counts as a
   * change only if it is newer than the adoption, or if it is next to files that are read and newer
   * than all files that are read.
   */
  @Override
  public boolean hasChangedIn(CanonicalPath folder) {
    SparkSession spark = rows.sparkSession();
    Set<CanonicalPath> read =
        folder
            .filesWithin(spark, files.get())
            .map(file -> CanonicalPath.of(spark, file.path()))
            .toJavaSet();
    Seq<DataFile> current = folder.files(spark);
    Seq<DataFile> included =
        current.filter(file -> read.contains(CanonicalPath.of(spark, file.path())));
    long latest = included.map(DataFile::modified).max().getOrElse(0L);
    Set<String> readFolders = included.map(DataFile::folders).toJavaSet();
    return current
        .removeAll(included)
        .exists(
            file ->
                file.modified() > adoptedAt
                    || (file.modified() > latest && readFolders.contains(file.folders())));
  }

  /** A listing failure is ignored here, because the dataset's job will report it. */
  private Seq<DataFile> inputFiles() {
    return Try.of(
            () ->
                Vector.of(rows.inputFiles())
                    .map(file -> new DataFile(new Path(URI.create(file)).toString(), 0, 0, "")))
        .getOrElse(Vector.empty());
  }
}
