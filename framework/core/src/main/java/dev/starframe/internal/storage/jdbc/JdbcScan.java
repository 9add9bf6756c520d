package dev.starframe.internal.storage.jdbc;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.storage.PushdownCapability;
import dev.starframe.internal.storage.SafePushdown;
import dev.starframe.internal.storage.jdbc.types.JdbcReadMapping;
import dev.starframe.internal.storage.jdbc.types.WholeNumbers;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;

/**
 * Builds the relation that reads the declared columns of a database table through Spark's JDBC
 * source.
 */
public final class JdbcScan {
  /** Divides the range of an integer field among the given number of connections. */
  public record Partitioning(Field<?, ?> field, int connections) {}

  /**
   * A declared field, with the table's column for it and the mapping that the column needs, if any.
   */
  private record SelectedColumn(
      Field<?, ?> field, StructField stored, Option<JdbcReadMapping> mapping) {
    String name() {
      return stored.name();
    }

    Column placeholder() {
      Column typedNull = lit(null).cast(mapping.get().transferType());
      return isArray() ? functions.array(typedNull) : typedNull;
    }

    boolean isArray() {
      return stored.dataType() instanceof ArrayType;
    }
  }

  private final SparkSession spark;
  private final Tag<?> tag;
  private final JdbcReadSchema readSchema;
  private final JdbcTable table;
  private final Seq<SelectedColumn> columns;
  private final Seq<SelectedColumn> mappedColumns;

  public JdbcScan(SparkSession spark, JdbcTable named, Tag<?> tag) {
    Seq<Field<?, ?>> fields = Vector.ofAll(tag.fields());
    this.spark = spark;
    this.tag = tag;
    this.readSchema = JdbcReadSchema.of(spark, named, fields);
    this.table = readSchema.table();
    this.columns =
        fields.flatMap(
            field ->
                SchemaMapping.column(readSchema.schema(), field)
                    .map(
                        column ->
                            new SelectedColumn(field, column, mappingFor(column, field.type()))));
    this.mappedColumns = columns.filter(column -> column.mapping().isDefined());
  }

  private Option<JdbcReadMapping> mappingFor(StructField column, ColumnType<?> declared) {
    Option<JdbcReadMapping> own = readSchema.mappingFor(column, declared);
    return WholeNumbers.areStoredAs(column.dataType(), declared)
        ? Option.of(
            own.getOrElse(() -> JdbcReadMapping.unchanged(column.dataType()))
                .toIntegral(declared.sparkType()))
        : own;
  }

  /**
   * Returns the relation. If connections saw the table at different times, a row that moves from
   * one range to another could be lost. So the read is divided into ranges only by a key column,
   * whose value identifies its row, or within a shared snapshot.
   */
  public SourceRelation read(Option<Partitioning> partitioning) {
    // Checks the schema on an empty DataFrame, so that all mismatched columns are reported before a
    // query is built from them.
    SchemaMapping.columns(
        tag,
        withValues(
                spark.createDataFrame(List.<Row>of(), readSchema.schema()),
                column -> value(column, column.placeholder()))
            .schema(),
        table.toString());
    Lazy<Map<String, String>> ranges =
        Lazy.of(() -> partitioning.map(this::ranges).getOrElse(Map.of()));
    Dataset<Row> rows =
        partitioning.forAll(this::isByKey)
            ? load(ranges.get())
            : load(Map.of()).repartition(partitioning.get().connections());
    Option<Function<String, Dataset<Row>>> inSnapshot =
        Option.when(
            partitioning.isDefined() && readSchema.databaseAndSchema().isDefined(),
            () ->
                statement -> {
                  var options = new HashMap<>(ranges.get());
                  options.put("sessionInitStatement", statement);
                  return load(options);
                });
    SourceRelation source = SourceRelation.mappedByName(tag, table.toString(), rows);
    Seq<Column> unconverted =
        source
            .values()
            .zipWith(
                tag.fields(),
                (value, field) ->
                    columnOf(field)
                        .filter(mappedColumns::contains)
                        .map(column -> SparkUtil.column(alias("bare", column)))
                        .getOrElse(value));
    return SafePushdown.restrict(
        source
            .withLineageName(() -> table.lineageName(readSchema.databaseAndSchema()))
            .withRead(new JdbcRead(readSchema, inSnapshot)),
        unconverted,
        this::pushdownCapability);
  }

  private boolean isByKey(Partitioning partitioning) {
    return partitioning.field().isKey()
        || Try.of(table::primaryKey)
            .exists(key -> key.contains(columnOf(partitioning.field()).get().name()));
  }

  /**
   * Loads the table. A mapped column is replaced by its converted value, and the unconverted column
   * is kept under an alias so that filters on it can be pushed down.
   */
  private Dataset<Row> load(Map<String, String> options) {
    Dataset<Row> read =
        table
            .reader(spark, subquery())
            .options(options)
            .option("customSchema", customSchema())
            .load();
    return withValues(
        SparkUtil.appendColumns(
            read,
            mappedColumns.map(column -> SparkUtil.column(column.name()).as(alias("bare", column)))),
        this::value);
  }

  private Dataset<Row> withValues(Dataset<Row> rows, Function<SelectedColumn, Column> values) {
    return rows.select(
        SparkUtil.array(
            Vector.of(rows.columns())
                .map(
                    name ->
                        mappedColumns
                            .find(column -> column.name().equals(name))
                            .map(column -> values.apply(column).as(name))
                            .getOrElse(SparkUtil.column(name)))));
  }

  private Column value(SelectedColumn column) {
    Column value = value(column, SparkUtil.column(alias("read", column)));
    String name = column.field().name();
    return column.isArray()
        ? functions
            .when(
                SparkUtil.column(alias("dimensions", column)).gt(1),
                new DataFault(DataFault.Kind.BAD_VALUE, tag.name(), Vector.of(name))
                    .raise(
                        "%s.%s holds an array of several dimensions, which is no flat list. Read a view that unnests it."
                            .formatted(tag, name)))
            .otherwise(value)
        : value;
  }

  private Column value(SelectedColumn column, Column read) {
    JdbcReadMapping mapping = column.mapping().get();
    return column.isArray()
        ? functions.transform(
            read, (Column element) -> mapping.checked(element, tag, column.field()))
        : mapping.checked(read, tag, column.field());
  }

  private String alias(String kind, SelectedColumn column) {
    return "starframe " + kind + " " + columns.indexOf(column);
  }

  private String sql(SelectedColumn column) {
    return readSchema.expression(column.stored()).getOrElse(table.sql(column.name()));
  }

  private String subquery() {
    Seq<String> mappedExpressions =
        mappedColumns.map(
            column -> {
              String value = sql(column);
              JdbcReadMapping mapping = column.mapping().get();
              String as = " AS " + table.sql(alias("read", column));
              return column.isArray()
                  ? "%s%s, array_ndims(%s) AS %s"
                      .formatted(
                          mapping.sqlOfArray(value),
                          as,
                          value,
                          table.sql(alias("dimensions", column)))
                  : mapping.sql().apply(value) + as;
            });
    return columns
        .map(column -> sql(column) + " AS " + table.sql(column.name()))
        .appendAll(mappedExpressions)
        .mkString("(SELECT ", ", ", " FROM " + table.sql(table.name()) + ") t");
  }

  /**
   * Returns Spark's {@code customSchema} option. The unconverted form of a mapped column gets the
   * declared type, so that Spark pushes down comparisons with it.
   */
  private String customSchema() {
    return mappedColumns
        .reject(SelectedColumn::isArray)
        .flatMap(
            column ->
                Vector.of(
                    customSchemaEntry(column.name(), column.field().type().sparkType()),
                    customSchemaEntry(
                        alias("read", column), column.mapping().get().transferType())))
        .appendAll(
            columns
                .removeAll(mappedColumns)
                .filter(column -> readSchema.expression(column.stored()).isDefined())
                .map(column -> customSchemaEntry(column.name(), column.stored().dataType())))
        .mkString(", ");
  }

  /** Returns one entry of Spark's {@code customSchema} option. */
  static String customSchemaEntry(String name, DataType type) {
    return Names.quoted(name)
        + " "
        + (type.equals(DataTypes.TimestampType) ? "TIMESTAMP_LTZ" : type.sql());
  }

  /**
   * Returns Spark's options for a partitioned read. Spark leaves the first and the last range open,
   * so a row outside the bounds is still read.
   */
  private Map<String, String> ranges(Partitioning partitioning) {
    SelectedColumn column = columnOf(partitioning.field()).get();
    Row range =
        table
            .reader(
                spark,
                "(SELECT MIN(%s) AS least_key, MAX(%1$s) AS greatest_key FROM %s) t"
                    .formatted(sql(column), table.sql(table.name())))
            .load()
            .head();
    return range.isNullAt(0)
        ? Map.of()
        : Map.of(
            "partitionColumn", column.name(),
            "numPartitions", Integer.toString(partitioning.connections()),
            "lowerBound", bound(range.get(0)),
            "upperBound", bound(range.get(1)));
  }

  private static String bound(Object number) {
    return new BigDecimal(number.toString())
        .max(BigDecimal.valueOf(Long.MIN_VALUE))
        .min(BigDecimal.valueOf(Long.MAX_VALUE))
        .toBigInteger()
        .toString();
  }

  /** The result is empty for an {@code @Added} field that the table lacks. */
  private Option<SelectedColumn> columnOf(Field<?, ?> field) {
    return columns.find(column -> column.field().name().equals(field.name()));
  }

  private PushdownCapability pushdownCapability(Field<?, ?> field) {
    // Spark 3 puts a local timestamp into the SQL without quotes.
    if (columnOf(field).isEmpty()
        || (field.type().kind() == ColumnType.Kind.DATE_TIME && spark.version().startsWith("3."))) {
      return PushdownCapability.NONE;
    }
    StructField column = columnOf(field).get().stored();
    if (WholeNumbers.areStoredAs(column.dataType(), field.type())) {
      return PushdownCapability.INEXACT_NUMBER;
    }
    PushdownCapability capability = readSchema.pushdownCapability(column, field.type());
    // A text column may hold a UUID in upper case, which a pushed comparison would miss.
    return field.type().kind() == ColumnType.Kind.UUID && capability != PushdownCapability.SQL_UUID
        ? PushdownCapability.NONE
        : capability;
  }
}
