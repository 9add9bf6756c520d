package dev.starframe.internal.storage;

import dev.starframe.internal.plan.Address;
import io.vavr.control.Option;
import java.io.IOException;
import java.sql.SQLException;
import org.apache.spark.sql.SparkSession;

/** A place that rows are written to. {@link Protocol} says in which order it is asked. */
public interface Target {
  boolean exists(SparkSession spark) throws IOException, SQLException;

  Address address(SparkSession spark) throws IOException, SQLException;

  /** Prepares the first write. */
  Delivery create(Write write, Author author) throws IOException, SQLException;

  /** Looks at what is there, and refuses a write whose mode or columns it cannot keep. */
  Delivery change(Write write, Author author) throws IOException, SQLException;

  /** Whether it is of a kind that changes single rows in a transaction. */
  default boolean canUpsert() {
    return false;
  }

  /** Storage with transactions needs none. */
  default Option<Journal> journal(SparkSession spark) throws IOException {
    return Option.none();
  }
}
