package dev.starframe.internal.storage.folder;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.Partitions;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.Target;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.text.Spelling;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Tuple2;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.net.URI;
import java.util.Locale;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/** The formats that carry their own schema, and that Spark reads. */
public enum Columnar implements FileFormat {
  PARQUET,
  ORC;

  private static final Pattern GLOB = Pattern.compile("[\\\\*?\\[\\]{}]");

  @Override
  public void write(Target.Write write, String folder) {
    for (Field<?, ?> field : write.tag().fields()) {
      if (this == ORC && hasDateKeys(field.type())) {
        throw new PipelineException(
            "%s.%s is a map with dates as keys, of which Spark's ORC writer keeps only one. Use another format, or text keys."
                .formatted(write.tag(), field.name()));
      }
    }
    write.rows().write().format(sparkName()).partitionBy(write.partitionColumns()).save(folder);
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
    Seq<DataFile> files = Listing.of(location, configuration);
    if (files.isEmpty()) {
      return Stored.empty(spark, tag, shown);
    }
    boolean literal =
        Hadoop.fileSystem(new Path(location), configuration).exists(new Path(location));
    Stored stored =
        conforming(
                spark, tag, literal ? GLOB.matcher(location).replaceAll("\\\\$0") : location, shown)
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
    return Stored.conforming(tag, shown, rows).partitioned(partitions);
  }

  private String sparkName() {
    return name().toLowerCase(Locale.ROOT);
  }
}
