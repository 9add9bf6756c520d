package dev.starframe.internal.storage.hive;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.catalog.TableDescription;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.file.CanonicalPath;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.Glob;
import dev.starframe.internal.storage.file.HadoopUtil;
import io.vavr.Lazy;
import io.vavr.collection.LinkedHashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Try;
import java.net.URI;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.mapreduce.lib.input.FileInputFormat;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Reads the files in subfolders of a table or its partitions, which Spark skips. Hive creates such
 * folders for a {@code UNION ALL}.
 */
record HiveSubfolders(SparkSession spark, HiveRead read) {
  /** Returns the table's rows together with those in subfolders. */
  Dataset<Row> addedTo(Dataset<Row> rows) {
    return SparkUtil.reduceBalanced(
        missedBy(rows).iterator(this::rows).toVector().prepend(rows), Dataset::unionByName);
  }

  /** Returns the files that Spark's scan of the table misses, by partition. */
  Map<HivePartition, Seq<DataFile>> missedBy(Dataset<Row> rows) {
    TableDescription table = read.table();
    int levels = table.partitions().size();
    Function<DataFile, HivePartition> partitionOf =
        file -> HivePartition.parse(Glob.levelsOf(file.folders()).take(levels).mkString("/"));
    Predicate<DataFile> isNested = file -> Glob.levelsOf(file.folders()).size() > levels;
    // A partition without files under the table's location may be stored elsewhere.
    Set<HivePartition> nested = read.files().filter(isNested).map(partitionOf).toJavaSet();
    Set<HivePartition> flat = read.files().reject(isNested).map(partitionOf).toJavaSet();
    Seq<HivePartition> candidates =
        levels == 0
            ? Vector.ofAll(nested)
            : read.partitions().filter(it -> nested.contains(it) || !flat.contains(it));
    Lazy<Predicate<DataFile>> isRead = Lazy.of(() -> readBy(rows));
    Map<HivePartition, Seq<DataFile>> all = LinkedHashMap.empty();
    for (HivePartition partition : candidates) {
      Seq<DataFile> missed =
          CanonicalPath.of(spark, folderOf(partition))
              .files(spark)
              .filter(
                  file ->
                      !file.folders().isEmpty() && file.length() > 0 && !isRead.get().test(file));
      all = missed.isEmpty() ? all : all.put(partition, missed);
    }
    return all;
  }

  /** Returns a test for whether Spark's scan already reads a file in a subfolder. */
  private Predicate<DataFile> readBy(Dataset<Row> rows) {
    Set<String> listed =
        Vector.of(rows.inputFiles()).map(file -> new Path(URI.create(file)).toString()).toJavaSet();
    boolean usesHiveReader = listed.contains(new Path(read.table().detail("Location")).toString());
    if (usesHiveReader) {
      boolean descends =
          HadoopUtil.configuration(spark).getBoolean(FileInputFormat.INPUT_DIR_RECURSIVE, false);
      return file -> descends;
    }
    // Spark lists the files in a partition's subfolders, but does not read them.
    return file -> read.table().partitions().isEmpty() && listed.contains(file.path());
  }

  private String folderOf(HivePartition partition) {
    TableDescription table = read.table();
    if (partition.texts().isEmpty()) {
      return table.detail("Location");
    }
    String command =
        "DESCRIBE TABLE EXTENDED "
            + table.name().quoted()
            + " "
            + partition.sql(table.partitions());
    return Try.of(() -> spark.sql(command).collectAsList())
        .map(
            rows ->
                Vector.ofAll(rows)
                    .find(row -> row.getString(0).equals("Location"))
                    .get()
                    .getString(1))
        // Spark cannot describe some partitions, such as a null or the number 03.
        .getOrElse(() -> table.detail("Location") + "/" + relativePath(partition));
  }

  private String relativePath(HivePartition partition) {
    return read.files()
        .map(DataFile::partition)
        .find(folders -> HivePartition.parse(folders).equals(partition))
        .getOrElse(partition::path);
  }

  private Dataset<Row> rows(HivePartition partition, Seq<DataFile> files) {
    TableDescription table = read.table();
    ColumnarFormat format =
        table
            .columnar()
            .getOrElseThrow(
                () ->
                    new StorageException(
                        "%s is in a subfolder of the table %s, where Spark would pass over it. Move it up."
                            .formatted(files.head(), new HiveJournal(spark, table.name()))));
    Seq<StructField> levels = table.partitionColumns();
    return SparkUtil.appendColumns(
        spark
            .read()
            .format(format.sparkName())
            .schema(
                DataTypes.createStructType(
                    Vector.of(table.schema().fields()).removeAll(levels).asJava()))
            .option("recursiveFileLookup", true)
            .load(DataFile.patterns(files)),
        levels.zipWith(
            partition.texts(),
            (column, text) ->
                functions.lit(text.getOrNull()).cast(column.dataType()).as(column.name())));
  }
}
