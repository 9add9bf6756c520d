package dev.starframe.internal.storage.hive;

import dev.starframe.fault.BadValueException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.columnar.NanosTruncationCheck;
import dev.starframe.internal.storage.columnar.OrcZone;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileAccess;
import dev.starframe.internal.storage.file.FileSplitValidator;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Reads a metastore table, and fails where Spark would silently drop or change rows of its files.
 */
public record HiveScan(SparkSession spark, TableDescription table) {
  public Dataset<Row> rows(HiveRead read) {
    if (table.hasProperty("transactional", "true")) {
      throw new StorageException(
          this
              + " is a transactional table, whose changes only Hive can read. Export it to another"
              + " table.");
    }
    if (table.skipsLines()) {
      throw new StorageException(
          this
              + " has Hive skip lines of each file, which Spark would take for rows. Read its"
              + " folder with Sources.csv.");
    }
    Option<String> lenient =
        Vector.of("ignoreCorruptFiles", "ignoreMissingFiles")
            .find(it -> table.hasProperty(it, "true"));
    if (lenient.isDefined()) {
      throw new StorageException(
          "%s has the option %s, by which Spark leaves out rows. Remove it, or adopt the table's dataset."
              .formatted(this, lenient.get()));
    }
    boolean isText = table.provider().matches("csv|json|xml");
    if (isText
        && table.schema().catalogString().matches(".*[:<,](date|timestamp).*")
        && spark.conf().get("spark.sql.legacy.timeParserPolicy", "").equalsIgnoreCase("LEGACY")) {
      throw new StorageException(
          this
              + " has dates as text, and under spark.sql.legacy.timeParserPolicy=LEGACY Spark moves"
              + " those that are off the calendar. Unset it.");
    }
    return new HiveSubfolders(spark, read)
        .addedTo(isText ? readFailFast() : spark.table(table.name().quoted()));
  }

  /**
   * Reads a text table in FAILFAST mode. Spark caches the options of a table's first read, hence
   * the refreshes. It checks a CSV row's number of cells only if all columns are requested, hence
   * the filter.
   */
  private Dataset<Row> readFailFast() {
    String name = table.name().quoted();
    Option<String> mode =
        table.propertyValue("mode", "\\w+").filter(it -> !it.equalsIgnoreCase("FAILFAST"));
    if (mode.isDefined()) {
      throw new StorageException(
          "%s has the mode %s, in which Spark changes or drops a bad row. Remove that option, or adopt the table's dataset."
              .formatted(this, mode.get()));
    }
    spark.catalog().refreshTable(name);
    try {
      Dataset<Row> rows =
          table.hasProperty("mode", "\\w+")
              ? spark.table(name)
              : spark.read().option("mode", "FAILFAST").table(name);
      return table.provider().equals("csv")
          ? rows.where(functions.hash(functions.col("*")).geq(Integer.MIN_VALUE))
          : rows;
    } finally {
      spark.catalog().refreshTable(name);
    }
  }

  /**
   * Returns the fields' values, each with a check that fails the job on a file in which Spark would
   * change it.
   */
  public Seq<Column> validatedValues(SourceRelation source) {
    return FileAccess.of(spark)
        .splitValidator()
        .map(
            validator ->
                source
                    .values()
                    .zipWith(
                        source.tag().fields(),
                        (value, field) ->
                            checksFor(field)
                                .foldLeft(
                                    value,
                                    (plain, check) ->
                                        validator.validated(
                                            plain, source.rows(), source.tag(), field, check))))
        .getOrElse(source.values());
  }

  /**
   * Throws if a view of the table would lose or change rows that {@link #rows} and {@link
   * #validatedValues} protect. No check can be added to a view's scan, so this runs a job over the
   * files.
   *
   * @param readsTimes whether the view's record has an instant
   */
  public void requireSameInView(HiveRead read, boolean readsTimes) {
    Option<DataFile> missed =
        new HiveSubfolders(spark, read)
            .missedBy(spark.table(table.name().quoted()))
            .values()
            .flatMap(files -> files)
            .headOption();
    if (missed.isDefined()) {
      throw new StorageException(
          "%s is in a subfolder of the table %s, and a view passes over it. Move it up, or read the table itself."
              .formatted(missed.get(), this));
    }
    FileAccess.of(spark)
        .splitValidator()
        .forEach(validator -> requireValidFiles(validator, read, readsTimes));
  }

  private void requireValidFiles(FileSplitValidator validator, HiveRead read, boolean readsTimes) {
    if (table.provider().matches("csv|json|xml")) {
      readFailFast().write().format("noop").mode(SaveMode.Overwrite).save();
    }
    Seq<FileSplitValidator.Check> checks =
        Vector.of(table.schema().fields())
            .removeAll(table.partitionColumns())
            .flatMap(
                column ->
                    table.columnar().isEmpty()
                        ? Vector.<FileSplitValidator.Check>ofAll(
                            TextTableReadCheck.of(table, column))
                        : readsTimes && column.dataType().equals(DataTypes.TimestampType)
                            ? checksFor(Field.of(column.name(), ColumnType.INSTANT))
                            : Vector.<FileSplitValidator.Check>empty());
    Option<String> problem = validator.findProblem(spark, read.files(), checks);
    if (problem.isDefined()) {
      throw new BadValueException(
          "A view reads the table %s, whose file %s".formatted(this, problem.get()),
          table.name().toString(),
          List.of(),
          List.of());
    }
  }

  private Seq<FileSplitValidator.Check> checksFor(Field<?, ?> field) {
    return SchemaMapping.column(table.schema(), field)
        .map(column -> checksFor(field, column))
        .getOrElse(Vector.empty());
  }

  private Seq<FileSplitValidator.Check> checksFor(Field<?, ?> field, StructField column) {
    if (table.partitionColumns().contains(column)) {
      return Vector.empty();
    }
    if (table.columnar().isDefined() && hasInstant(field)) {
      ColumnarFormat format = table.columnar().get();
      FileSplitValidator.Check nanoseconds =
          NanosTruncationCheck.of(
              format, column.name(), table.schema().fieldIndex(column.name()), field);
      return format == ColumnarFormat.ORC
          ? Vector.of(nanoseconds, OrcZone::findProblem)
          : Vector.of(nanoseconds);
    }
    return Vector.ofAll(TextTableReadCheck.of(table, column));
  }

  public static boolean hasInstant(Field<?, ?> field) {
    return field.type().kind() == ColumnType.Kind.INSTANT
        || field.type().parts().stream().anyMatch(HiveScan::hasInstant);
  }

  @Override
  public String toString() {
    return new HiveJournal(spark, table.name()).toString();
  }
}
