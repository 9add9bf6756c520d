package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FixedSource;
import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.storage.Storage;
import dev.starframe.internal.storage.folder.Columnar;
import dev.starframe.internal.storage.folder.DataFile;
import dev.starframe.internal.storage.folder.Hadoop;
import dev.starframe.internal.storage.folder.Listing;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import org.apache.spark.sql.SparkSession;

/** Parquet or ORC files. */
record ColumnarSource<D>(Tag<D> tag, String path, Columnar format) implements FixedSource<D> {
  @Override
  public AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return Sources.read(
        tag, Hadoop.shown(path), () -> format.read(spark, tag, path, Listing.of(path, spark)));
  }

  Seq<Stored> read(SparkSession spark, Seq<Seq<DataFile>> groups) {
    return groups.map(
        files ->
            Storage.attempt(
                "read " + Hadoop.shown(path), () -> format.read(spark, tag, path, files)));
  }

  @Override
  public String toString() {
    return tag + " from " + Hadoop.shown(path);
  }
}
