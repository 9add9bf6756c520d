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
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FileLineageNames;
import dev.starframe.internal.storage.file.Glob;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import dev.starframe.schema.Tag;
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
    return merged(spark, files).schema();
  }

  /** Returns the rows of the files as Spark reads them, without partition columns. */
  public Dataset<Row> merged(SparkSession spark, Seq<DataFile> files) {
    return spark
        .read()
        .format(sparkName())
        .option("mergeSchema", true)
        .option("recursiveFileLookup", true)
        .load(files.map(file -> Glob.escaped(file.path())).toJavaArray(String[]::new));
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
                "read " + HadoopUtil.redacted(location),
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

  /** Whether a sample of the files shows that they store one of the columns. */
  public boolean sampleStoresAny(SparkSession spark, Seq<String> columns, Seq<DataFile> files) {
    Tag<?> wanted = SchemaInternals.tagOfRows(columns.map(name -> Field.of(name, ColumnType.TEXT)));
    Function<Seq<DataFile>, Try<Seq<FileFooter>>> footers =
        some -> Try.of(() -> ColumnarMetadata.of(spark, this).footers(wanted, some));
    Seq<DataFile> sample = ExistingFileSchema.sample(files);
    // A damaged file fails the action that reads it, and must not hide the others.
    return footers
        .apply(sample)
        .getOrElse(
            () -> sample.flatMap(file -> footers.apply(Vector.of(file)).getOrElse(Vector.empty())))
        .flatMap(footer -> footer.columns().parts())
        .exists(part -> SchemaMapping.field(wanted, part.name()).isDefined());
  }
}
