package dev.starframe.internal.storage.folder;

import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hive.ql.exec.vector.ColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.ListColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.MapColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.StructColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.TimestampColumnVector;
import org.apache.hadoop.hive.ql.exec.vector.VectorizedRowBatch;
import org.apache.orc.OrcFile;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.TypeDescription;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.ColumnReader;
import org.apache.parquet.column.impl.ColumnReadStoreImpl;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.DummyRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Finds the nanoseconds that Spark's readers cut off Parquet's {@code INT96} and ORC's times. A
 * task that uses such a column first reads its part of it with the format's own library.
 */
final class FineTimes implements Serializable {
  private final Columnar format;
  private final SerializableConfiguration configuration;

  /** One serves all columns of a read, so that a task gets one copy of the settings. */
  FineTimes(SparkSession spark, Columnar format) {
    this.format = format;
    this.configuration = new SerializableConfiguration(Hadoop.configuration(spark));
  }

  /** The value of a column of the scan, unless it would be cut. */
  Column guarded(Column value, String column, Dataset<Row> scan, Shape.Place place) {
    UDF3<String, Long, Long, @Nullable String> search =
        new Search(column, Set.copyOf(partNames(place.field()).toJavaList()))::fileWithAny;
    Column file =
        functions
            .udf(search, DataTypes.StringType)
            .withName("with_nanoseconds")
            .apply(origin(scan));
    Column message =
        functions.concat(
            functions.lit("%s.%s in ".formatted(place.tag(), place.field().name())),
            file,
            functions.lit(
                " has nanoseconds, which are finer than the microseconds that Spark stores. To cut"
                    + " them, read the files with Spark and adopt its dataset."));
    return functions
        .when(
            file.isNotNull(),
            new Fault(Fault.Kind.BAD_VALUE, place.tag().name(), Vector.of(place.field().name()))
                .raise(message, Vector.empty()))
        .otherwise(value);
  }

  /**
   * A row's file, and where its task starts and how far it reads. Spark's V2 readers tell that only
   * by functions that let no filter pass.
   */
  private static Column[] origin(Dataset<Row> scan) {
    return Spark.array(
        Try.of(() -> scan.metadataColumn("_metadata"))
            .map(
                about ->
                    Vector.of("file_path", "file_block_start", "file_block_length")
                        .map(about::getField))
            .getOrElse(
                () ->
                    Vector.of(
                        functions.input_file_name(),
                        functions.input_file_block_start(),
                        functions.input_file_block_length())));
  }

  private static Seq<String> partNames(Field<?, ?> field) {
    return Vector.ofAll(field.type().parts())
        .flatMap(FineTimes::partNames)
        .append(Spelling.plain(field.name()));
  }

  /** The parts of a Parquet file's columns that may hold them. */
  static Seq<ColumnDescriptor> leaves(MessageType schema) {
    return Vector.ofAll(schema.getColumns())
        .filter(leaf -> leaf.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.INT96);
  }

  /** Whether a column of an ORC file may hold them. */
  static boolean mayBeIn(TypeDescription stored) {
    return stored.getChildren() == null
        ? stored.getCategory() == TypeDescription.Category.TIMESTAMP
        : stored.getChildren().stream().anyMatch(FineTimes::mayBeIn);
  }

  private final class Search implements Serializable {
    private final String column;
    private final Set<String> declared;

    // Each task has a copy of its own, and asks about one part of a file for many rows.
    private String lastFile = "";
    private long lastStart;
    private @Nullable String lastAnswer;

    Search(String column, Set<String> declared) {
      this.column = column;
      this.declared = declared;
    }

    @Nullable String fileWithAny(String file, long start, long length) {
      if (start != lastStart || !file.equals(lastFile)) {
        var path = new Path(URI.create(file));
        String shown = Hadoop.shown(path.toString());
        boolean found =
            Storage.attempt(
                "read " + shown,
                () ->
                    format == Columnar.ORC
                        ? areInOrc(path, start, length)
                        : areInParquet(path, start, length));
        lastAnswer = found ? shown : null;
        lastFile = file;
        lastStart = start;
      }
      return lastAnswer;
    }

    private boolean areInParquet(Path path, long start, long length) throws IOException {
      try (ParquetFileReader reader =
          ParquetFileReader.open(
              HadoopInputFile.fromPath(path, configuration.value()),
              HadoopReadOptions.builder(configuration.value(), path)
                  .withRange(start, start + length)
                  .build())) {
        var schema = new MessageType("times", reader.getFileMetaData().getSchema().getType(column));
        reader.setRequestedSchema(schema);
        Seq<ColumnDescriptor> read =
            leaves(schema).filter(leaf -> isDeclared(leaf.getPath(), schema));
        for (PageReadStore pages; (pages = reader.readNextRowGroup()) != null; ) {
          var columns =
              new ColumnReadStoreImpl(
                  pages,
                  new DummyRecordConverter(schema).getRootConverter(),
                  schema,
                  reader.getFileMetaData().getCreatedBy());
          for (ColumnDescriptor leaf : read) {
            if (areAmong(
                columns.getColumnReader(leaf), pages.getPageReader(leaf).getTotalValueCount())) {
              return true;
            }
          }
        }
        return false;
      }
    }

    /** The levels of a list or map have names of their own. */
    private boolean isDeclared(String[] path, MessageType schema) {
      return Vector.range(1, path.length)
          .forAll(
              level -> {
                Type whole = schema.getType(Arrays.copyOf(path, level));
                return whole.getLogicalTypeAnnotation() != null
                    || whole.isRepetition(Type.Repetition.REPEATED)
                    || declared.contains(Spelling.plain(path[level]));
              });
    }

    private boolean areInOrc(Path path, long start, long length) throws IOException {
      try (Reader reader =
          OrcFile.createReader(path, OrcFile.readerOptions(configuration.value()))) {
        TypeDescription schema = reader.getSchema();
        int position = schema.getFieldNames().indexOf(column);
        var included = new boolean[schema.getMaximumId() + 1];
        include(schema.getChildren().get(position), included);
        try (RecordReader rows =
            reader.rows(reader.options().range(start, length).include(included))) {
          VectorizedRowBatch batch = schema.createRowBatch();
          while (rows.nextBatch(batch)) {
            if (areAmong(batch.cols[position])) {
              return true;
            }
          }
          return false;
        }
      }
    }

    private void include(TypeDescription stored, boolean[] included) {
      included[stored.getId()] = true;
      List<TypeDescription> parts = Objects.requireNonNullElse(stored.getChildren(), List.of());
      for (int i = 0; i < parts.size(); i++) {
        if (stored.getCategory() != TypeDescription.Category.STRUCT
            || declared.contains(Spelling.plain(stored.getFieldNames().get(i)))) {
          include(parts.get(i), included);
        }
      }
    }
  }

  /** The first eight bytes of a value are the nanoseconds of its day. */
  private static boolean areAmong(ColumnReader times, long count) {
    int present = times.getDescriptor().getMaxDefinitionLevel();
    for (long i = 0; i < count; i++, times.consume()) {
      if (times.getCurrentDefinitionLevel() == present
          && times.getBinary().toByteBuffer().order(ByteOrder.LITTLE_ENDIAN).getLong() % 1000
              != 0) {
        return true;
      }
    }
    return false;
  }

  /** The places that a batch leaves unused hold zero, or a value that has passed. */
  private static boolean areAmong(ColumnVector values) {
    if (values instanceof TimestampColumnVector times) {
      return Arrays.stream(times.nanos).anyMatch(nanos -> nanos % 1000 != 0);
    }
    if (values instanceof MapColumnVector map) {
      return areAmong(map.keys) || areAmong(map.values);
    }
    if (values instanceof StructColumnVector record) {
      return Arrays.stream(record.fields).anyMatch(FineTimes::areAmong);
    }
    return values instanceof ListColumnVector list && areAmong(list.child);
  }
}
