package dev.starframe;

import dev.starframe.lineage.Nil;
import dev.starframe.lineage.NotAFrame;
import dev.starframe.lineage.Unfinished;
import org.apache.spark.sql.SparkSession;

/**
 * Reads the dataset {@code D}, given parameters {@code P} such as a day or a tenant. A test can
 * swap it for a lambda.
 */
@FunctionalInterface
public interface DataSource<D, P> extends Unfinished<NotAFrame.CallRead> {
  /** The frame for these parameters. */
  AnnotatedDataFrame<D, Nil> read(SparkSession spark, P parameters);

  /** This source with its parameters given. */
  default FixedSource<D> with(P parameters) {
    return spark -> read(spark, parameters);
  }
}
