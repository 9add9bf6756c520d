package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.util.Passwords;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/** A source of Parquet or ORC files. */
record ColumnarSource<D>(Tag<D> tag, String path, ColumnarFormat format) implements FixedSource<D> {
  @Override
  public AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return new SourceOpener(
            Passwords.redacted(path),
            List.of(spark, this),
            versions -> format.read(spark, tag, path, SourceOpener.files(versions, spark, path)))
        .frame(tag);
  }

  /** Returns a relation for each group of files in a micro-batch. */
  Seq<SourceRelation> read(SparkSession spark, Seq<Seq<DataFile>> groups) {
    return groups.map(
        files ->
            StorageErrors.attempt(
                "read " + Passwords.redacted(path), () -> format.read(spark, tag, path, files)));
  }

  @Override
  public String toString() {
    return tag + " from " + Passwords.redacted(path);
  }
}
