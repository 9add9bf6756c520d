package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.DataSource;
import dev.starframe.FixedSource;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.catalog.Catalog;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import java.time.Instant;
import org.apache.spark.sql.SparkSession;

/** A catalog table. */
public final class TableSource<D> implements FixedSource<D> {
  private final Tag<D> tag;
  private final TableName table;

  TableSource(Tag<D> tag, TableName table) {
    this.tag = tag;
    this.table = table;
  }

  @Override
  public AnnotatedDataFrame<D, Nil> read(SparkSession spark) {
    return Sources.read(tag, table, () -> Catalog.current(spark, tag, table));
  }

  /** A source whose parameter is the id of an Iceberg snapshot. */
  public DataSource<D, Long> bySnapshot() {
    return (spark, snapshot) ->
        Sources.read(tag, table, () -> Catalog.atSnapshot(spark, tag, table, snapshot));
  }

  /** A source whose parameter is the time at which an Iceberg table is seen. */
  public DataSource<D, Instant> byTime() {
    return (spark, time) -> Sources.read(tag, table, () -> Catalog.asOf(spark, tag, table, time));
  }

  @Override
  public String toString() {
    return tag + " from " + table;
  }
}
