package dev.starframe.internal.storage.folder;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.Partitions;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.ValueLimit;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Tuple;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.net.URI;
import java.time.ZoneId;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/** The formats that carry their own schema, and that Spark reads. */
public enum Columnar implements FileFormat {
  PARQUET,
  ORC;

  /** ORC stores whole seconds that are rounded towards 1970. */
  public static final ValueLimit JUST_BEFORE_1970 =
      new ValueLimit(
          DataTypes.TimestampType,
          instant -> functions.unix_micros(instant).between(-999_000, -1),
          "ORC would move by a second, as it does in the last second of 1969");

  private static final Pattern GLOB = Pattern.compile("[\\\\*?\\[\\]{}]");

  @Override
  public FileKind kind() {
    return this == PARQUET ? FileKind.PARQUET : FileKind.ORC;
  }

  @Override
  public Layout layout(Write write, Seq<DataFile> neighbours, Configuration configuration) {
    for (Field<?, ?> field : write.tag().fields()) {
      if (this == ORC && hasDateKeys(field.type())) {
        throw new PipelineException(
            "%s.%s is a map with dates as keys, of which Spark's ORC writer keeps only one. Use another format, or text keys."
                .formatted(write.tag(), field.name()));
      }
    }
    return ColumnarLayout.following(this, write, neighbours);
  }

  /** The values that Spark's writer would change, under the session's settings. */
  public Seq<ValueLimit> limits(SparkSession spark) {
    if (this == ORC) {
      return Vector.of(
          ValueLimit.ofOldDates("ORC"),
          ValueLimit.ofOldInstants(ZoneId.systemDefault(), "ORC"),
          JUST_BEFORE_1970);
    }
    Seq<ValueLimit> limits = Vector.empty();
    String timestamps = spark.conf().get("spark.sql.parquet.outputTimestampType");
    if (timestamps.equalsIgnoreCase("TIMESTAMP_MILLIS")) {
      limits =
          ValueLimit.ofPrecision(3, "Parquet's TIMESTAMP_MILLIS")
              .filter(limit -> limit.type().equals(DataTypes.TimestampType));
    }
    String legacy = "Parquet in LEGACY mode";
    if (rebases(spark, "datetime")) {
      limits = limits.append(ValueLimit.ofOldDates(legacy));
    }
    return rebases(spark, timestamps.equalsIgnoreCase("INT96") ? "int96" : "datetime")
        ? limits.append(ValueLimit.ofOldInstants(Spark.zone(spark), legacy))
        : limits;
  }

  private static boolean rebases(SparkSession spark, String kind) {
    return spark
        .conf()
        .get("spark.sql.parquet." + kind + "RebaseModeInWrite")
        .equalsIgnoreCase("LEGACY");
  }

  /** The columns of all these files, without those of their folders. */
  StructType schema(SparkSession spark, Seq<DataFile> files) {
    return spark
        .read()
        .format(sparkName())
        .option("mergeSchema", true)
        .option("recursiveFileLookup", true)
        .load(files.map(file -> literal(file.path())).toJavaArray(String[]::new))
        .schema();
  }

  private static String literal(String path) {
    return GLOB.matcher(path).replaceAll("\\\\$0");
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

  public Stored read(SparkSession spark, Tag<?> tag, String location) throws IOException {
    String shown = Hadoop.shown(location);
    if (Spark.isConnect(spark)) {
      return conforming(spark, tag, location, shown);
    }
    Configuration configuration = Hadoop.configuration(spark);
    Seq<DataFile> files = Listing.of(location, spark);
    if (files.isEmpty()) {
      return Stored.empty(spark, tag, shown);
    }
    boolean literal =
        Hadoop.fileSystem(new Path(location), configuration).exists(new Path(location));
    Stored stored =
        conforming(spark, tag, literal ? literal(location) : location, shown)
            .sized(
                () ->
                    Storage.attempt(
                        "read " + shown, () -> Footers.size(this, files, configuration)));
    return stored.partitionedBy().isEmpty()
        ? stored
        : FolderValues.indexed(stored, files, ReadOptions.NONE, Option.none());
  }

  /**
   * Spark guesses the types of partition columns, and would make 7 of the text 007. So they are
   * read as declared.
   */
  private Stored conforming(SparkSession spark, Tag<?> tag, String path, String shown) {
    Dataset<Row> rows = spark.read().format(sparkName()).option("mergeSchema", true).load(path);
    Seq<String> partitions =
        Vector.of(rows.inputFiles())
            .take(1)
            .flatMap(file -> Partitions.in(URI.create(file).getPath()))
            .map(Tuple2::_1)
            .retainAll(Vector.of(rows.columns()));
    Seq<StructField> found = Vector.of(rows.schema().fields());
    Seq<StructField> declared =
        found.map(
            stored ->
                Vector.ofAll(tag.fields())
                    .find(
                        field ->
                            partitions.contains(stored.name())
                                && Spelling.plain(field.name())
                                    .equals(Spelling.plain(stored.name()))
                                && field.type().kind() != ColumnType.Kind.DECIMAL)
                    .map(
                        field ->
                            DataTypes.createStructField(
                                stored.name(), field.type().sparkType(), true))
                    .getOrElse(stored));
    if (!declared.equals(found)) {
      rows =
          spark
              .read()
              .format(sparkName())
              .schema(DataTypes.createStructType(declared.toJavaList()))
              .load(path);
    }
    return Stored.conforming(tag, shown, unescaped(rows, partitions)).partitioned(partitions);
  }

  /** Spark takes each escaped byte of UTF-8 for a character. */
  private static Dataset<Row> unescaped(Dataset<Row> rows, Seq<String> partitions) {
    Seq<String> folders =
        Vector.of(rows.inputFiles())
            .map(file -> URI.create(file).getPath())
            .flatMap(path -> Vector.of(path.split("/", -1)))
            .filter(name -> name.matches(".+=.*%[89A-Fa-f]\\p{XDigit}.*"))
            .distinct();
    return partitions.foldLeft(
        rows,
        (all, column) -> {
          Seq<Column> pairs =
              folders
                  .filter(folder -> Partitions.in(folder).head()._1().equals(column))
                  .map(
                      folder ->
                          Tuple.of(
                              Partitions.bytewise(folder), Partitions.in(folder).head()._2().get()))
                  .distinctBy(Tuple2::_1)
                  .flatMap(pair -> Vector.of(lit(pair._1()), lit(pair._2())));
          Column value = Spark.column(column);
          return pairs.isEmpty()
              ? all
              : all.withColumn(
                  column,
                  functions.coalesce(
                      functions.try_element_at(functions.map(Spark.array(pairs)), value), value));
        });
  }

  String sparkName() {
    return name().toLowerCase(Locale.ROOT);
  }
}
