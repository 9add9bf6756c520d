package dev.starframe.internal.storage.catalog;

import dev.starframe.internal.storage.TableName;
import dev.starframe.internal.term.Fault;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.HashMap;
import java.util.Map;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;

/**
 * What Iceberg's tables about a table show.
 *
 * @param name may end in a branch, as {@code db.sales.branch_audit} does
 */
record Snapshots(SparkSession spark, TableName name) implements TableLog {
  private static final String BRANCH = "branch_";
  private static final String AUTHOR = "starframe-write";

  @Override
  public Option<Long> current(Description table) {
    String branch =
        isBranch()
            ? name.parts().last().substring(BRANCH.length())
            : spark.conf().get("spark.wap.branch", "");
    Seq<Row> refs =
        branch.isEmpty()
            ? Vector.empty()
            : Vector.ofAll(about("refs").select("name", "snapshot_id").collectAsList());
    // A branch that a write creates starts from main.
    return refs.find(ref -> ref.getString(0).equals(branch))
        .map(ref -> ref.getLong(1))
        .orElse(() -> table.value("current-snapshot-id", "-?\\d+").map(Long::valueOf));
  }

  @Override
  public Option<Long> latest() {
    refresh();
    return current(Description.of(spark, name));
  }

  @Override
  public Map<String, String> options(String author, Option<Long> seen) {
    var options =
        new HashMap<>(
            Map.of("snapshot-property." + AUTHOR, author, "isolation-level", "serializable"));
    seen.forEach(id -> options.put("validate-from-snapshot-id", id.toString()));
    return options;
  }

  @Override
  public Option<Long> commitBy(String author) {
    refresh();
    return Vector.ofAll(
            about("snapshots")
                .where(functions.col("summary").getItem(AUTHOR).equalTo(author))
                .select("snapshot_id")
                .takeAsList(1))
        .headOption()
        .map(row -> row.getLong(0));
  }

  /**
   * A catalog that takes a lost answer for a refusal, as Hadoop's does, deletes the files of the
   * commit.
   */
  @Override
  public boolean isIntact(long snapshot) {
    return Try.of(
            () ->
                spark
                    .sql(
                        "SELECT * FROM %s VERSION AS OF %s"
                            .formatted(table().child("manifests").quoted(), snapshot))
                    .count())
        .isSuccess();
  }

  /** Whether all files were written under today's partition spec, which has so many fields. */
  boolean haveOneSpec(long snapshot, int fields) {
    Seq<Row> specs =
        Vector.ofAll(
            spark
                .sql(
                    "SELECT partition_spec_id, size(partition_summaries) FROM %s VERSION AS OF %s WHERE added_data_files_count + existing_data_files_count > 0"
                        .formatted(table().child("manifests").quoted(), snapshot))
                .collectAsList());
    boolean noneWasRemoved =
        Vector.of(about("partitions").schema().fields())
            .exists(
                it ->
                    it.name().equals("partition")
                        && it.dataType() instanceof StructType all
                        && all.size() == fields);
    return specs.isEmpty()
        || (noneWasRemoved
            && specs.map(row -> row.getInt(0)).distinct().size() == 1
            && specs.head().getInt(1) == fields);
  }

  /** Whether Iceberg says that its catalog gave no answer, so that the commit may yet arrive. */
  static boolean isInDoubt(Exception failure) {
    return Fault.causes(failure)
        .exists(cause -> cause.getClass().getSimpleName().equals("CommitStateUnknownException"));
  }

  static String ifDamaged(TableName table) {
    return "Iceberg made a snapshot of these rows current, and it does not read. If it still does not, roll %s back to the snapshot before, and write again. If it does, everything was written."
        .formatted(table);
  }

  private void refresh() {
    spark.catalog().refreshTable(table().quoted());
  }

  @Override
  public String whereToLook(String author) {
    return "Everything was written if %s has a snapshot whose summary holds %s = %s, and nothing otherwise."
        .formatted(table().child("snapshots"), AUTHOR, author);
  }

  private Dataset<Row> about(String subject) {
    return spark.table(table().child(subject).quoted());
  }

  private TableName table() {
    return isBranch() ? new TableName(name.parts().init()) : name;
  }

  private boolean isBranch() {
    return name.parts().size() > 1
        && name.parts().last().startsWith(BRANCH)
        && Try.of(() -> spark.catalog().tableExists(new TableName(name.parts().init()).quoted()))
            .getOrElse(false);
  }
}
