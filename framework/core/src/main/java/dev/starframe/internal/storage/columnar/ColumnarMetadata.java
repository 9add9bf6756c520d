package dev.starframe.internal.storage.columnar;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.ExistingFileSchema;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.util.OptionalLong;
import org.apache.spark.sql.SparkSession;

/**
 * Gets the schemas and row counts of Parquet or ORC files. A classic session reads their footers. A
 * Spark Connect client lacks the classes of the Parquet and ORC readers, so it asks the server for
 * a merged schema, and must never use {@link FooterReader}.
 */
sealed interface ColumnarMetadata {
  static ColumnarMetadata of(SparkSession spark, ColumnarFormat format) {
    return SparkRuntime.of(spark).isDriver()
        ? new Classic(spark, format)
        : new Connect(spark, format);
  }

  /**
   * Whether each file's own footer is read, so that a scan can put that off until it knows which
   * partitions it needs.
   */
  boolean readsFooters();

  /** Returns one footer for each file, in the same order. */
  Seq<FileFooter> footers(Tag<?> tag, Seq<DataFile> files);

  /** Returns a sample of the files, from which Spark can infer the folder's schema. */
  Seq<DataFile> schemaSample(Seq<DataFile> files);

  /**
   * Returns the columns and nested fields that the files have and the record does not declare.
   * There must be at least one file.
   */
  Seq<String> undeclaredColumns(Tag<?> tag, Seq<DataFile> files);

  /** Returns the number of rows in the files, if their footers can be read. */
  OptionalLong rowCount(Tag<?> tag, Seq<DataFile> files);

  /** Reads the footers with the format's own library. */
  record Classic(SparkSession spark, ColumnarFormat format) implements ColumnarMetadata {
    @Override
    public boolean readsFooters() {
      return true;
    }

    @Override
    public Seq<FileFooter> footers(Tag<?> tag, Seq<DataFile> files) {
      return FooterReader.of(spark, format, tag, files);
    }

    /** Spark makes several requests for each file, so the sample keeps only one file per schema. */
    @Override
    public Seq<DataFile> schemaSample(Seq<DataFile> files) {
      Seq<DataFile> sample = ExistingFileSchema.sample(files);
      return sample.size() == 1
          ? sample
          : FooterReader.onePerSchema(format, sample, HadoopUtil.configuration(spark));
    }

    /**
     * A {@link FileFooter} has only the declared fields of a struct, so the other nested fields
     * come from a sample of the files.
     */
    @Override
    public Seq<String> undeclaredColumns(Tag<?> tag, Seq<DataFile> files) {
      // An unreadable file is skipped here. It fails the job if the job needs it.
      Seq<FileFooter> footers =
          FooterReader.ifReadable(spark, format, tag, files).flatMap(footer -> footer);
      Seq<DataFile> sample =
          tag.fields().stream().allMatch(field -> field.type().parts().isEmpty())
              ? Vector.empty()
              : ExistingFileSchema.sample(files);
      return footers
          .map(footer -> footer.columns().readType())
          .distinct()
          .appendAll(sample.flatMap(file -> Try.of(() -> format.schema(spark, Vector.of(file)))))
          .flatMap(columns -> SchemaMapping.undeclared(tag.fields(), columns))
          .appendAll(footers.flatMap(FileFooter::otherColumns));
    }

    @Override
    public OptionalLong rowCount(Tag<?> tag, Seq<DataFile> files) {
      return OptionalLong.of(footers(tag, files).map(FileFooter::rows).sum().longValue());
    }
  }

  /** Treats every file as having the merged schema of all of them, and knows no statistics. */
  record Connect(SparkSession spark, ColumnarFormat format) implements ColumnarMetadata {
    @Override
    public boolean readsFooters() {
      return false;
    }

    @Override
    public Seq<FileFooter> footers(Tag<?> tag, Seq<DataFile> files) {
      return Vector.fill(
          files.size(),
          new FileFooter(
              StoredType.of(format.schema(spark, files)),
              Vector.empty(),
              Vector.empty(),
              Vector.empty(),
              Vector.empty(),
              -1));
    }

    @Override
    public Seq<DataFile> schemaSample(Seq<DataFile> files) {
      return ExistingFileSchema.sample(files);
    }

    @Override
    public Seq<String> undeclaredColumns(Tag<?> tag, Seq<DataFile> files) {
      return SchemaMapping.undeclared(tag.fields(), format.schema(spark, files));
    }

    @Override
    public OptionalLong rowCount(Tag<?> tag, Seq<DataFile> files) {
      return OptionalLong.empty();
    }
  }
}
