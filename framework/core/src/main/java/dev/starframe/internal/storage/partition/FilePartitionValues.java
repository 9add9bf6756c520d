package dev.starframe.internal.storage.partition;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.row.WireFormat;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.storage.text.value.ScalarParser;
import dev.starframe.internal.storage.text.value.ValueParseException;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** The partition values that a file's {@code name=value} folders supply to its rows. */
public record FilePartitionValues(Seq<String> names, Seq<FieldValue> values) {
  /**
   * A folder's value, and the position of its field in the record. An empty value stands for null.
   */
  public record FieldValue(int position, Option<Object> value) {}

  public static FilePartitionValues of(Tag<?> tag, DataFile file, ReadOptions options) {
    Seq<Field<?, ?>> fields = Vector.ofAll(tag.fields());
    Seq<FieldValue> values =
        PartitionPaths.segmentsOf(file.folders())
            .flatMap(
                segment ->
                    fields
                        .indexWhereOption(
                            field ->
                                Names.normalized(field.name())
                                    .equals(Names.normalized(segment.name())))
                        .map(
                            position ->
                                new FieldValue(
                                    position,
                                    segment
                                        .value()
                                        .flatMap(
                                            text ->
                                                parse(
                                                    tag,
                                                    fields.get(position),
                                                    text,
                                                    file,
                                                    options)))));
    return new FilePartitionValues(
        values.map(value -> fields.get(value.position()).name()), values);
  }

  /**
   * Attaches an index of the files' partitions to the source, so that the planner can prune them.
   *
   * @param reader reads a subset of the files, if the format supports that
   */
  public static SourceRelation withPartitionIndex(
      SourceRelation source,
      Seq<DataFile> files,
      ReadOptions options,
      Option<Function<Seq<DataFile>, Dataset<Row>>> reader) {
    Tag<?> tag = source.tag();
    Seq<Seq<DataFile>> groups =
        files.groupBy(DataFile::folders).values().map(Seq::<DataFile>narrow).toVector();
    Seq<FilePartitionValues> folders = groups.map(group -> of(tag, group.head(), options));
    Seq<String> names =
        folders
            .map(FilePartitionValues::names)
            .reduceOption(Seq::retainAll)
            .getOrElse(Vector.empty());
    if (names.isEmpty()) {
      return source;
    }
    Seq<Row> index =
        folders.zipWithIndex(
            (values, part) -> {
              var row = new @Nullable Object[tag.fields().size() + 1];
              values.fill(row);
              row[row.length - 1] = part;
              return RowFactory.create(row);
            });
    return source.withPartitionIndex(
        names,
        new SourceRelation.PartitionIndex(
            source
                .spark()
                .createDataFrame(
                    index.toJavaList(),
                    WireFormat.schema(tag.fields(), false)
                        .add(SourceRelation.PartitionIndex.NUMBER, DataTypes.IntegerType)),
            groups.map(group -> group.head().folders()),
            reader.map(some -> parts -> some.apply(parts.flatMap(groups::get)))));
  }

  /**
   * Whether a filter could skip some files, because they are in several partitions of declared
   * columns.
   */
  public static boolean canPrune(Tag<?> tag, Seq<DataFile> files) {
    Seq<Seq<String>> names =
        files
            .map(DataFile::folders)
            .distinct()
            .map(
                folders ->
                    PartitionPaths.namesIn(folders)
                        .flatMap(name -> SchemaMapping.field(tag, name))
                        .map(Field::name));
    return names.size() > 1 && !names.reduce(Seq::retainAll).isEmpty();
  }

  /**
   * Adds the time zone for folder names. It defaults to the session's, in which Spark writes them.
   */
  public static ReadOptions options(ReadOptions given, SparkSession spark) {
    return given.with(
        ReadOptions.FOLDER_ZONE,
        given.get(ReadOptions.ZONE).getOrElse(() -> SparkUtil.zone(spark)));
  }

  public static Option<Object> parse(
      Tag<?> tag, Field<?, ?> field, String text, DataFile file, ReadOptions options) {
    try {
      // Spark and DuckDB put the bytes themselves in the folder's name, unless they are not valid
      // text.
      if (field.type().kind() == ColumnType.Kind.BYTES) {
        if (text.contains("\\x") || text.contains("\uFFFD")) {
          throw ValueParseException.of("may stand for other bytes. Declare it as text");
        }
        return Option.of(text.getBytes(UTF_8));
      }
      return !ScalarParser.isVerbatim(field.type())
              && ScalarParser.meansNull(text.strip(), field.type())
          ? Option.none()
          : Option.of(ScalarParser.forMachineText(options.forFolders()).parse(text, field.type()));
    } catch (ValueParseException invalid) {
      throw new SchemaException(
          tag.name(), file.toString(), List.of("in its path, " + invalid.describe(field, text)));
    }
  }

  /**
   * Returns the position of a field whose value in the row differs from the one in the folder's
   * name.
   */
  public Option<Integer> conflictingField(@Nullable Object[] row) {
    for (int i = 0; i < values.size(); i++) {
      Object inFile = row[values.get(i).position()];
      if (inFile != null
          && i == names.lastIndexOf(names.get(i))
          && !Objects.deepEquals(inFile, values.get(i).value().getOrNull())) {
        return Option.of(values.get(i).position());
      }
    }
    return Option.none();
  }

  public static String conflictMessage(Field<?, ?> field) {
    return field.name()
        + " has another value in the file than in the name of its folder. Rename one of the two, or"
        + " read the folder by a path that ends in it";
  }

  public void fill(@Nullable Object[] row) {
    for (int i = 0; i < values.size(); i++) {
      row[values.get(i).position()] = values.get(i).value().getOrNull();
    }
  }

  /**
   * Returns the fields that a folder of the source's own path is named after. Such a folder
   * supplies no column, so a file that lacks the column would silently give null.
   */
  public static Seq<Field<?, ?>> namedOnlyByPath(Tag<?> tag, DataFile file) {
    return fieldsNamedBy(tag, file.root()).removeAll(fieldsNamedBy(tag, file.folders()));
  }

  private static Seq<Field<?, ?>> fieldsNamedBy(Tag<?> tag, String path) {
    return PartitionPaths.segmentsOf(path)
        .filter(folder -> folder.value().isDefined())
        .flatMap(folder -> SchemaMapping.field(tag, folder.name()));
  }

  public static String notSuppliedMessage(Field<?, ?> field) {
    return "%s is missing, and its folder supplies it only below the path or as %1$s=*. Write %1$s=* in the path, and filter"
        .formatted(field.name());
  }

  /** Throws if the file lacks a column that is {@link #namedOnlyByPath}. */
  public static void requireNoneOnlyInPath(Tag<?> tag, DataFile file, Seq<String> columnsOfFile) {
    Seq<Field<?, ?>> absent =
        namedOnlyByPath(tag, file)
            .removeAll(columnsOfFile.flatMap(name -> SchemaMapping.field(tag, name)));
    if (!absent.isEmpty()) {
      throw new SchemaException(
          tag.name(),
          file.toString(),
          absent.map(FilePartitionValues::notSuppliedMessage).toJavaList());
    }
  }
}
