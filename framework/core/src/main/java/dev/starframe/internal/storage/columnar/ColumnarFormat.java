package dev.starframe.internal.storage.columnar;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PushdownCapability;
import dev.starframe.internal.storage.SafePushdown;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.UnstorableValues;
import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.DetectedFormat;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import dev.starframe.schema.Tag;
import io.vavr.collection.LinkedHashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** Parquet and ORC, the formats that carry their own schema and are read by Spark's own readers. */
public enum ColumnarFormat implements FileFormat {
  PARQUET,
  ORC;

  /** Matches the instants that ORC corrupts because it rounds its whole seconds towards 1970. */
  public static final UnstorableValues JUST_BEFORE_1970 =
      new UnstorableValues(
          DataTypes.TimestampType,
          instant -> functions.unix_micros(instant).between(-999_000, -1),
          "ORC would move by a second, as it does in the last second of 1969");

  @Override
  public DetectedFormat detectedFormat() {
    return this == PARQUET ? DetectedFormat.PARQUET : DetectedFormat.ORC;
  }

  @Override
  public Writer writerFor(WriteJob write, Seq<DataFile> existing, Configuration configuration) {
    for (Field<?, ?> field : write.tag().fields()) {
      if (this == ORC && hasDateKeys(field.type())) {
        throw new PipelineException(
            "%s.%s is a map with dates as keys, of which Spark's ORC writer keeps only one. Use another format, or text keys."
                .formatted(write.tag(), field.name()));
      }
    }
    return ColumnarFileWriter.matching(this, write, existing);
  }

  /** Returns the values that Spark's writer would change under the session's settings. */
  public Seq<UnstorableValues> unstorableValues(SparkSession spark) {
    if (this == ORC) {
      return Vector.of(
          UnstorableValues.ofOldDates("ORC"),
          UnstorableValues.ofOldInstants(ZoneId.systemDefault(), "ORC"),
          JUST_BEFORE_1970);
    }
    Seq<UnstorableValues> limits = Vector.empty();
    String timestamps = spark.conf().get("spark.sql.parquet.outputTimestampType");
    if (timestamps.equalsIgnoreCase("TIMESTAMP_MILLIS")) {
      limits =
          UnstorableValues.ofPrecision(3, "Parquet's TIMESTAMP_MILLIS")
              .filter(limit -> limit.type().equals(DataTypes.TimestampType));
    }
    String legacy = "Parquet in LEGACY mode";
    if (rebases(spark, "datetime")) {
      limits = limits.append(UnstorableValues.ofOldDates(legacy));
    }
    return rebases(spark, timestamps.equalsIgnoreCase("INT96") ? "int96" : "datetime")
        ? limits.append(UnstorableValues.ofOldInstants(SparkUtil.zone(spark), legacy))
        : limits;
  }

  private static boolean rebases(SparkSession spark, String kind) {
    return spark
        .conf()
        .get("spark.sql.parquet." + kind + "RebaseModeInWrite")
        .equalsIgnoreCase("LEGACY");
  }

  /** Returns the merged schema of the files, without partition columns. */
  StructType schema(SparkSession spark, Seq<DataFile> files) {
    return reader(spark).option("mergeSchema", true).load(DataFile.patterns(files)).schema();
  }

  private DataFrameReader reader(SparkSession spark) {
    return spark.read().format(sparkName()).option("recursiveFileLookup", true);
  }

  private static boolean hasDateKeys(ColumnType<?> type) {
    return (type.kind() == ColumnType.Kind.MAP
            && type.parts()
                .get(0)
                .type()
                .sparkType()
                .catalogString()
                .matches("(.*[<:])?date([>,].*)?"))
        || type.parts().stream().anyMatch(part -> hasDateKeys(part.type()));
  }

  private Seq<String> undeclaredColumns(SparkSession spark, Tag<?> tag, Seq<DataFile> files) {
    return files.isEmpty()
        ? Vector.empty()
        : ColumnarMetadata.of(spark, this).undeclaredColumns(tag, files);
  }

  /**
   * Returns the row count from the files' footers, or empty on a Spark Connect client, which cannot
   * read them.
   */
  public OptionalLong rowCount(SparkSession spark, Tag<?> tag, Seq<DataFile> files) {
    return ColumnarMetadata.of(spark, this).rowCount(tag, files);
  }

  @Override
  public SourceRelation read(SparkSession spark, Tag<?> tag, String location, Seq<DataFile> files)
      throws IOException {
    Supplier<Dataset<Row>> reload =
        () ->
            StorageErrors.attempt(
                "read " + Passwords.redacted(location),
                () -> ColumnarScan.read(spark, this, tag, location, files).rows());
    SourceRelation source =
        ColumnarScan.read(spark, this, tag, location, files)
            .withLineageName(() -> FileLineageNames.of(spark, location))
            .withRead(
                new ListedFilesRead(
                    spark,
                    location,
                    files,
                    other -> undeclaredColumns(spark, other, ColumnarScan.withoutEmpty(files)),
                    Option.of(reload)));
    return SafePushdown.restrict(
        source,
        field ->
            source.storageProperties().partitionedBy().contains(field.name())
                ? PushdownCapability.FULL
                : this == ORC
                    ? PushdownCapability.inOrc(field.type())
                    : PushdownCapability.inParquet(field.type()));
  }

  public String sparkName() {
    return name().toLowerCase(Locale.ROOT);
  }

  /**
   * Returns a column of the files that store it, with one dataset for each of its types. A damaged
   * file is left to the action that reads it.
   */
  public Seq<Dataset<Row>> storedColumn(SparkSession spark, String column, Seq<DataFile> files) {
    Tag<?> wanted = SchemaInternals.tagOfRows(Vector.of(Field.of(column, ColumnType.TEXT)));
    Function<Seq<DataFile>, Try<Map<DataFile, StoredType.Struct>>> schemasOf =
        some ->
            Try.of(
                () ->
                    LinkedHashMap.ofEntries(
                        some.zip(
                            ColumnarMetadata.of(spark, this)
                                .footers(wanted, some)
                                .map(FileFooter::columns))));
    Map<DataFile, StoredType.Struct> schemas =
        schemasOf
            .apply(files)
            .getOrElse(
                () ->
                    LinkedHashMap.ofEntries(
                        files.flatMap(
                            file ->
                                schemasOf
                                    .apply(Vector.of(file))
                                    .getOrElse(LinkedHashMap.empty()))));
    return schemas
        .values()
        .distinct()
        .flatMap(
            schema ->
                schema
                    .parts()
                    .map(StoredType.Part::name)
                    .filter(column::equalsIgnoreCase)
                    .map(
                        name ->
                            reader(spark)
                                .schema(schema.readType())
                                .load(
                                    DataFile.patterns(
                                        schemas.filterValues(schema::equals).keySet().toVector()))
                                .select(SparkUtil.column(name))));
  }
}
