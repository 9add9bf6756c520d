package dev.starframe.internal.storage.catalog;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.storage.Delivery;
import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.storage.Write;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.text.Spelling;
import io.vavr.collection.Seq;
import java.io.IOException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * The first write to a table of a catalog such as Iceberg's, which creates and fills it at once.
 */
record TransactionalCreation(Write write, TableName table, String provider, String author)
    implements Delivery {
  /** Tells this write's table from that of another first writer. */
  private static final String CREATOR = "starframe.created-by";

  @Override
  public void stage() {
    // Dropping a view of the very frame would empty the user's cache of it.
    Dataset<Row> rows = write.rows().where(lit(true));
    // Delta leaves the files of a failed job behind, and creates no table where there are any.
    (provider.equals("delta") ? rows.localCheckpoint() : rows).createOrReplaceTempView(view());
  }

  /** In SQL, because Spark's writer cannot partition by a name with a space. */
  @Override
  public void commit() {
    Seq<String> partitions = write.partitionBy().map(Spelling::quoted);
    write
        .spark()
        .sql(
            "CREATE TABLE %s USING %s %s TBLPROPERTIES ('%s' = '%s') AS SELECT * FROM %s"
                .formatted(
                    table.quoted(),
                    provider,
                    partitions.isEmpty() ? "" : partitions.mkString("PARTITIONED BY (", ", ", ")"),
                    CREATOR,
                    author,
                    view()));
  }

  private String view() {
    return "starframe_" + author;
  }

  @Override
  public boolean settle(Exception failure) throws IOException {
    if (Fault.behind(failure).isPresent()) {
      return false;
    }
    boolean written =
        Catalog.exists(write.spark(), table)
            && Description.of(write.spark(), table).has(CREATOR, author);
    if (!written && Snapshots.isInDoubt(failure)) {
      throw new IOException("the commit may yet arrive", failure);
    }
    return written;
  }

  @Override
  public String advice() {
    return "The table was new. Everything was written if it exists now, and nothing otherwise.";
  }

  @Override
  public void discard() {
    write.spark().catalog().dropTempView(view());
  }
}
