package dev.starframe.internal.storage.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PartitionPaths;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.HadoopUtil;
import dev.starframe.internal.storage.text.parse.HeaderSearch;
import dev.starframe.internal.storage.text.parse.TextFile;
import dev.starframe.internal.storage.text.value.ReadOptions;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.SchemaInternals;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.nio.charset.Charset;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;

/** Reads CSV files as text columns, when no record has been declared for them yet. */
public final class UntypedCsvReader {
  private UntypedCsvReader() {}

  /**
   * Returns a text column for each name in the first file's header, and for each partition column.
   * A column whose name is empty or duplicated holds only nulls.
   */
  public static Dataset<Row> read(SparkSession spark, String location, Charset charset)
      throws IOException {
    ReadOptions options =
        charset.equals(UTF_8)
            ? ReadOptions.NONE
            : ReadOptions.NONE.with(ReadOptions.CHARSET, charset.name());
    Configuration configuration = HadoopUtil.configuration(spark);
    DataFile first =
        FileListing.of(location, spark)
            .headOption()
            .getOrElseThrow(
                () -> new StorageException(Passwords.redacted(location) + " holds no data file."));
    Seq<String> names =
        new HeaderSearch(new TextFile(first, configuration, options), Vector.empty(), options)
            .find()
            .getOrElseThrow(() -> new StorageException(first + " has no header."))
            .names()
            .appendAll(PartitionPaths.namesIn(first.folders()));
    Seq<String> normalized = names.map(Names::normalized);
    Seq<String> readable =
        names.filter(
            name ->
                !Names.normalized(name).isEmpty()
                    && normalized.count(Names.normalized(name)::equals) == 1);
    Tag<Row> tag =
        SchemaInternals.tagOfRows(
            readable.<Field<Row, ?>>map(
                name -> Field.<Row, String>of(name, ColumnType.TEXT).optional()));
    SourceRelation source =
        new TextScan(tag, location, TextFormat.CSV, options)
            .open(spark, FileListing.of(location, spark), TextScan.Selection.ALL)
            .relation(tag, TextScan.Selection.ALL);
    return source
        .rows()
        .select(
            SparkUtil.array(
                names.map(
                    name ->
                        (readable.contains(name)
                                ? source.values().get(readable.indexOf(name))
                                : lit(null).cast(DataTypes.StringType))
                            .as(name))));
  }
}
