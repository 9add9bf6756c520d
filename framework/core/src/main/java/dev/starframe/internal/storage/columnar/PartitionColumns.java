package dev.starframe.internal.storage.columnar;

import static java.util.Objects.requireNonNull;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.Glob;
import dev.starframe.internal.storage.partition.FilePartitionValues;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.ValueFormatter;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.DataFrameReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/**
 * Builds the partition columns of a group of Parquet or ORC files. Spark discovers the {@code
 * name=value} folders, so that it can prune them, but their values are parsed by {@link
 * FilePartitionValues}.
 */
record PartitionColumns(
    SparkSession spark,
    Tag<?> tag,
    FolderStructure structure,
    Seq<DataFile> files,
    ReadOptions options) {
  /** For each type, the folder values that Spark parses exactly as Starframe does. */
  private static final Map<ColumnType.Kind, Pattern> PARSED_BY_SPARK =
      Map.of(
          ColumnType.Kind.INT, Pattern.compile("-?\\d+"),
          ColumnType.Kind.LONG, Pattern.compile("-?\\d+"),
          ColumnType.Kind.BOOLEAN, Pattern.compile("true|false"),
          ColumnType.Kind.DATE, Pattern.compile("\\d{4}-\\d\\d-\\d\\d"),
          ColumnType.Kind.TEXT, Pattern.compile("(?:[^%]|%[0-7])*+"));

  /**
   * Splits a file's partition folders into those that Spark can discover and the rest. Spark sees
   * only one unbroken run of {@code name=value} folders with non-empty values.
   *
   * @param base the folder above that run, if there is a run
   * @param discovered the column names in the run
   * @param fixed the folders above the run, which are the same for all files of the group
   */
  record FolderStructure(Option<String> base, Seq<String> discovered, String fixed) {
    static final FolderStructure NONE = new FolderStructure(Option.none(), Vector.empty(), "");

    static FolderStructure of(DataFile file) {
      Seq<String> levels = Glob.levelsOf(file.partition());
      Seq<String> run = levels.takeRightWhile(level -> level.matches("[^=]+=.+"));
      Seq<String> names = run.map(level -> PartitionPaths.namesIn(level).head());
      if (names.distinctBy(Names::normalized).size() < names.size()
          || run.exists(level -> !level.matches("(?:[^%=]|%[0-7])*+=.*"))) {
        return new FolderStructure(Option.none(), Vector.empty(), file.partition());
      }
      String fixed = levels.dropRight(run.size()).map(level -> level + "/").mkString();
      return new FolderStructure(Option.when(!run.isEmpty(), file.root() + fixed), names, fixed);
    }

    Seq<String> names() {
      return PartitionPaths.namesIn(fixed)
          .appendAll(discovered)
          .reverse()
          .distinctBy(Names::normalized);
    }

    StoredType.Struct columns() {
      return new StoredType.Struct(
          names().map(name -> new StoredType.Part(name, new StoredType.Nulls())));
    }

    DataFrameReader reader(DataFrameReader reader) {
      return base.isDefined()
          ? reader.option("basePath", base.get())
          : reader.option("recursiveFileLookup", true);
    }
  }

  boolean supplies(String column) {
    return structure.names().map(Names::normalized).contains(Names.normalized(column));
  }

  /**
   * Adds the partition columns to the schema. Otherwise Spark would infer their types, and read the
   * text 007 as 7.
   */
  StructType addedTo(StructType stored) {
    return structure
        .discovered()
        .foldLeft(
            stored,
            (all, name) ->
                all.add(name, typeIfParsedBySpark(name).getOrElse(DataTypes.StringType)));
  }

  Seq<Column> values() {
    return structure
        .names()
        .flatMap(name -> SchemaMapping.field(tag, name).map(field -> value(name, field).as(name)));
  }

  private Column value(String name, Field<?, ?> field) {
    if (!structure.discovered().contains(name)) {
      return WireFormat.fromWire(constant(parsed(files.head(), field), field), field.type());
    }
    if (typeIfParsedBySpark(name).isDefined()) {
      return SparkUtil.column(name);
    }
    var values = new HashMap<String, Option<Object>>();
    for (DataFile file : files.distinctBy(file -> level(file, name))) {
      Option<Object> value = parsed(file, field);
      Option<Object> other = values.put(PartitionPaths.valueAsSparkReads(level(file, name)), value);
      if (other != null && !other.equals(value)) {
        throw new StorageException(
            "Spark cannot tell the folder of %s from another, whose name is escaped differently. Rename it."
                .formatted(file));
      }
    }
    return WireFormat.fromWire(
        SparkRuntime.of(spark)
            .valueIn(values, SparkUtil.column(name), WireFormat.type(field.type())),
        field.type());
  }

  private static Column constant(Option<Object> value, Field<?, ?> field) {
    return lit(value.getOrNull()).cast(WireFormat.type(field.type()));
  }

  Option<Object> parsed(DataFile file, Field<?, ?> field) {
    FilePartitionValues values = FilePartitionValues.of(tag, file, options);
    return values.values().get(values.names().lastIndexOf(field.name())).value();
  }

  private Option<DataType> typeIfParsedBySpark(String name) {
    return SchemaMapping.field(tag, name)
        .map(Field::type)
        .filter(type -> PARSED_BY_SPARK.containsKey(type.kind()))
        .filter(
            type ->
                files
                    .distinctBy(DataFile::folders)
                    .map(file -> level(file, name))
                    .map(level -> level.substring(level.indexOf('=') + 1))
                    .forAll(
                        text ->
                            text.equals(PartitionPaths.NULL_PARTITION)
                                || requireNonNull(PARSED_BY_SPARK.get(type.kind()))
                                    .matcher(text)
                                    .matches()))
        .map(ColumnType::sparkType);
  }

  private String level(DataFile file, String name) {
    return Glob.levelsOf(file.partition())
        .takeRight(structure.discovered().size())
        .get(structure.discovered().indexOf(name));
  }

  /**
   * Rejects a file that also stores a partition column, with a value that differs from its
   * folder's. Spark reads only one of the two, so this runs a job over that column.
   *
   * @param scan the files, read without their partition columns
   */
  void requireSameValueInFiles(Field<?, ?> field, Dataset<Row> scan, Column stored) {
    Map<String, DataFile> byPath =
        files.toJavaMap(
            HashMap::new, file -> new Path(file.path()).toUri().getPath(), file -> file);
    List<Row> found =
        scan.where(stored.isNotNull())
            .select(
                functions.input_file_name(),
                field.type().kind() == ColumnType.Kind.INSTANT
                    ? ValueFormatter.of(stored, field.type())
                    : stored.cast(DataTypes.StringType))
            .distinct()
            .takeAsList(files.size() + 1);
    for (Row row : found) {
      DataFile file = requireNonNull(byPath.get(URI.create(row.getString(0)).getPath()));
      Try<Option<Object>> own =
          Try.of(() -> FilePartitionValues.parse(tag, field, row.getString(1), file, options));
      if (!own.exists(
          value -> Objects.deepEquals(value.getOrNull(), parsed(file, field).getOrNull()))) {
        throw new SchemaException(
            tag.name(), file.toString(), List.of(FilePartitionValues.conflictMessage(field)));
      }
    }
  }
}
