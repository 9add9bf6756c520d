package dev.starframe.internal.storage.file;

import dev.starframe.internal.row.TaskSerialization;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.io.Serializable;
import java.net.URI;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF3;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Fails a job on values that Spark's file readers would silently change. Before a task uses a
 * validated column, it reads its file split a second time with a {@link Check}.
 */
public final class FileSplitValidator implements Serializable {
  /** Inspects the rows that start within one split of a file. */
  public interface Check extends Serializable {
    /**
     * Describes the first problem in the split. The text follows "the column in the file" in the
     * error message.
     */
    Option<String> findProblem(Path file, long start, long length, Configuration configuration)
        throws IOException;
  }

  private final SerializableConfiguration configuration;

  /**
   * Use one instance for all columns of a read, so that each task gets only one copy of the Hadoop
   * configuration.
   */
  public FileSplitValidator(SparkSession spark) {
    this.configuration = new SerializableConfiguration(HadoopUtil.configuration(spark));
  }

  /**
   * Returns the field's value, or fails the job if the check finds a problem in the row's split.
   */
  public Column validated(
      Column value, Dataset<Row> scan, Tag<?> tag, Field<?, ?> field, Check check) {
    UDF3<String, Long, Long, @Nullable String> udf = new CachedCheck(check)::problem;
    Column problem =
        functions
            .udf(udf, DataTypes.StringType)
            .withName("checked_split")
            .apply(splitColumns(scan));
    Column message =
        functions.concat(functions.lit("%s.%s in ".formatted(tag, field.name())), problem);
    return functions
        .when(
            problem.isNotNull(),
            new DataFault(DataFault.Kind.BAD_VALUE, tag.name(), Vector.of(field.name()))
                .raise(message, Vector.empty()))
        .otherwise(value);
  }

  /**
   * Runs the checks over whole files in a job, and returns the first problem, preceded by the name
   * of its file.
   */
  public Option<String> findProblem(SparkSession spark, Seq<DataFile> files, Seq<Check> checks) {
    List<byte[]> nonEmpty =
        files.filter(file -> file.length() > 0).map(TaskSerialization::write).toJavaList();
    if (nonEmpty.isEmpty() || checks.isEmpty()) {
      return Option.none();
    }
    List<Check> all = checks.toJavaList();
    return Vector.ofAll(
            JavaSparkContext.fromSparkContext(spark.sparkContext())
                .parallelize(nonEmpty)
                .map(TaskSerialization::<DataFile>read)
                .flatMap(
                    file ->
                        Vector.ofAll(all)
                            .flatMap(
                                check ->
                                    Option.of(
                                        new CachedCheck(check)
                                            .problem(
                                                new Path(file.path()).toUri().toString(),
                                                0,
                                                file.length())))
                            .iterator())
                .take(1))
        .headOption();
  }

  /**
   * Returns a row's file, and the start and length of its split. Spark's V2 and Hive readers offer
   * these only through functions that block filter pushdown.
   */
  private static Column[] splitColumns(Dataset<Row> scan) {
    return SparkUtil.array(
        Try.of(() -> scan.metadataColumn("_metadata"))
            .map(
                metadata ->
                    Vector.of("file_path", "file_block_start", "file_block_length")
                        .map(metadata::getField))
            .getOrElse(
                () ->
                    Vector.of(
                        functions.input_file_name(),
                        functions.input_file_block_start(),
                        functions.input_file_block_length())));
  }

  /**
   * Remembers the result for the current split, so that the check does not run for every row. Each
   * task has its own copy.
   */
  private final class CachedCheck implements Serializable {
    private final Check check;

    /**
     * Starts as the empty name, which rows from Spark's cache report, so that those are not
     * checked.
     */
    private String lastFile = "";

    private long lastStart = -1;
    private @Nullable String lastProblem;

    CachedCheck(Check check) {
      this.check = check;
    }

    @Nullable String problem(String file, long start, long length) {
      if (start != lastStart || !file.equals(lastFile)) {
        var path = new Path(Try.of(() -> URI.create(file)).getOrElse(() -> new Path(file).toUri()));
        String shown = Passwords.redacted(path.toString());
        lastProblem =
            StorageErrors.attempt(
                    "read " + shown,
                    () -> check.findProblem(path, start, length, configuration.value()))
                .map(problem -> shown + " " + problem)
                .getOrNull();
        lastFile = file;
        lastStart = start;
      }
      return lastProblem;
    }
  }
}
