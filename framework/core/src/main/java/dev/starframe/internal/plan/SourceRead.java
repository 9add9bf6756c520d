package dev.starframe.internal.plan;

import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The state of the storage that one call of {@code read()} found, such as a table's snapshot or a
 * folder's files.
 */
public interface SourceRead {
  /**
   * Describes the action that reads the rows.
   *
   * @param isExported whether the action returns its dataset to the user
   * @param folders tests whether a partition folder passes the action's filters. Getting it runs a
   *     small query
   * @param cleanUp registers a resource to be closed after the action; empty if the action's end is
   *     unknown
   */
  record ReadContext(
      boolean isExported,
      Supplier<Predicate<String>> folders,
      Option<Consumer<AutoCloseable>> cleanUp) {}

  /**
   * Returns the version that was read. A database, a view, an adopted dataset and a table without a
   * commit have none.
   */
  Optional<Version> version();

  /** Whether every job either reads the same rows or fails, whatever other writers do meanwhile. */
  boolean isRepeatable();

  /**
   * Returns the rows of the version for one action, or throws if the version is gone.
   *
   * @param opened supplies the dataset that the source opened, or the part of it that the action
   *     needs
   */
  default Dataset<Row> rows(Supplier<Dataset<Row>> opened, ReadContext context) {
    return opened.get();
  }

  /** Returns the reads of folders and tables behind this one. A view may have several. */
  default Seq<SourceRead> underlying() {
    return Vector.of(this);
  }

  /** Returns the stored columns, including nested ones, that the record does not declare. */
  Seq<String> undeclaredColumns(Tag<?> tag);

  /** Whether the user has asked for this version, as in time travel, and not for the latest. */
  default boolean isChosenVersion() {
    return false;
  }

  /** Whether the user supplied the Spark dataset, which may then contain rows of any frame. */
  default boolean isAdopted() {
    return false;
  }

  /**
   * Returns the plans of the frames whose {@code toDF()} this read is built on. Calling this makes
   * Spark plan the dataset.
   */
  default Seq<Plan> frames() {
    return Vector.empty();
  }

  /** Whether the session's settings can make Spark skip a corrupt or missing file. */
  default boolean mayIgnoreFiles() {
    return false;
  }
}
