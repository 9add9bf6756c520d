package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.spark.SparkRuntime;
import dev.starframe.internal.storage.PushdownCapability;
import dev.starframe.internal.storage.jdbc.types.JdbcReadMapping;
import dev.starframe.internal.storage.jdbc.types.JdbcTimeLimits;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.Lazy;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.sql.SQLException;
import java.time.ZoneId;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * The schema of a table as Spark derives it from the JDBC driver's types. For PostgreSQL, it is
 * refined with what {@link PostgresColumns} knows.
 */
record DriverReadSchema(
    JdbcTable table, StructType schema, Option<PostgresColumns> postgres, Lazy<ZoneId> jvmZone)
    implements JdbcReadSchema {
  private static final int COLUMN_NAME = 3;
  private static final int IS_GENERATED = 23;

  static DriverReadSchema of(SparkSession spark, JdbcTable table, Seq<Field<?, ?>> fields) {
    StructType schema = table.reader(spark, table.sql(table.name())).load().schema();
    Seq<String> read =
        fields.flatMap(field -> SchemaMapping.column(schema, field)).map(StructField::name);
    return new DriverReadSchema(
        table,
        schema,
        PostgresColumns.of(spark, table, read),
        Lazy.of(SparkRuntime.of(spark)::jvmZone));
  }

  @Override
  public Option<String> expression(StructField column) {
    return Option.none();
  }

  @Override
  public Option<JdbcReadMapping> mappingFor(StructField column, ColumnType<?> declared) {
    if (postgres.isEmpty()) {
      DataType type = column.dataType();
      Option<JdbcReadMapping> mapping =
          Option.when(
              type.equals(DataTypes.TimestampNTZType),
              () -> JdbcReadMapping.throughJvmZone(jvmZone.get()));
      return table.isH2() && JdbcTimeLimits.isTime(type)
          ? Option.of(
              mapping
                  .getOrElse(() -> JdbcReadMapping.unchanged(type))
                  .rejecting(JdbcTimeLimits.inH2(type)))
          : mapping;
    }
    String type = postgres.get().type(column.name());
    if (!(column.dataType() instanceof ArrayType list)) {
      return JdbcReadMapping.inPostgres(type, column.dataType(), declared);
    }
    DataType element = list.elementType();
    return Option.when(
        !(element instanceof ArrayType),
        () ->
            JdbcReadMapping.inPostgres(
                    type.replace("[]", ""),
                    element,
                    declared.parts().isEmpty() ? declared : declared.parts().get(0).type())
                .getOrElse(() -> JdbcReadMapping.unchanged(element)));
  }

  @Override
  public PushdownCapability pushdownCapability(StructField column, ColumnType<?> declared) {
    return postgres
        .map(known -> known.pushdownCapability(column.name()))
        .getOrElse(() -> PushdownCapability.inDatabase(declared, column));
  }

  @Override
  public Option<Seq<String>> databaseAndSchema() {
    return postgres.map(PostgresColumns::databaseAndSchema);
  }

  @Override
  public Seq<String> generatedColumns() throws SQLException {
    try (var database = new OpenJdbcConnection(table)) {
      return OpenJdbcConnection.rows(
              database
                  .connection()
                  .getMetaData()
                  .getColumns(null, null, table.name().parts().last(), null))
          .filter(column -> column.size() > IS_GENERATED && column.get(IS_GENERATED).equals("YES"))
          .map(column -> column.get(COLUMN_NAME));
    }
  }
}
