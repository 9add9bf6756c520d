package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.jdbc.types.TargetColumn;
import dev.starframe.internal.term.SchemaMapping;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.control.Option;
import java.sql.SQLException;
import java.util.Set;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * Reads the columns of a PostgreSQL table for a write. It queries the system catalog, which needs
 * no privilege on the table.
 */
final class PostgresTypes {

  /** PostgreSQL's {@code VARHDRSZ}, which it adds to the size in a type modifier. */
  private static final int MODIFIER_OFFSET = 4;

  private static final Set<String> TEXT_TYPES =
      Set.of(
          "text", "citext", "uuid", "json", "jsonb", "xml", "inet", "cidr", "macaddr", "ltree",
          "enum");

  /**
   * Resolves domains and arrays to their base type, because a cast to a domain would silently
   * truncate text.
   */
  private static final String COLUMNS =
      """
      WITH RECURSIVE step (number, name, shown, type, modifier, is_array) AS (
        SELECT attnum, attname, format_type(atttypid, atttypmod), atttypid, atttypmod, false
        FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped
        UNION ALL
        SELECT number, name, shown, CASE WHEN t.typtype = 'd' THEN t.typbasetype ELSE t.typelem END,
          GREATEST(modifier, t.typtypmod), is_array OR t.typtype <> 'd'
        FROM step JOIN pg_type t ON t.oid = type WHERE t.typtype = 'd' OR t.typcategory = 'A')
      SELECT name, shown, format_type(type, -1), CASE WHEN t.typtype = 'e' THEN 'enum' ELSE t.typname END, modifier, is_array
      FROM step JOIN pg_type t ON t.oid = type WHERE t.typtype <> 'd' AND t.typcategory <> 'A' ORDER BY number
      """;

  private PostgresTypes() {}

  static Seq<TargetColumn> targetColumns(OpenJdbcConnection database, String table, WriteJob write)
      throws SQLException {
    return database.query(COLUMNS, table).map(column -> targetColumn(column, write));
  }

  private static TargetColumn targetColumn(Seq<String> column, WriteJob write) {
    String name = column.get(0);
    String base = column.get(3);
    int modifier = Integer.parseInt(column.get(4));
    boolean isArray = column.get(5).startsWith("t");
    Option<ColumnType<?>> declared =
        SchemaMapping.field(write.tag(), name)
            .map(
                field ->
                    field.type().kind() == ColumnType.Kind.LIST
                        ? field.type().parts().get(0)
                        : field)
            .map(Field::type);
    boolean isLimitedText =
        !isArray
            && modifier >= MODIFIER_OFFSET
            && (base.equals("varchar") || base.equals("bpchar"));
    String sqlType =
        isLimitedText
            ? (base.equals("varchar") ? "varchar(" : "char(") + (modifier - MODIFIER_OFFSET) + ")"
            : column.get(1);
    return sparkType(base, modifier, declared)
        .map(
            type ->
                TargetColumn.of(
                    TargetColumn.declared(
                        name, isArray ? DataTypes.createArrayType(type) : type, sqlType),
                    Option.of(column.get(2) + (isArray ? "[]" : "")),
                    base.startsWith("timestamp") && modifier >= 0 ? modifier : TargetColumn.MICROS))
        .getOrElse(() -> TargetColumn.unwritable(name, sqlType));
  }

  private static Option<DataType> sparkType(
      String base, int modifier, Option<ColumnType<?>> declared) {
    return switch (base) {
      case "bool" -> Option.of(DataTypes.BooleanType);
      case "int2" -> Option.of(DataTypes.ShortType);
      case "int4" -> Option.of(DataTypes.IntegerType);
      case "int8" -> Option.of(DataTypes.LongType);
      case "float4" -> Option.of(DataTypes.FloatType);
      case "float8" -> Option.of(DataTypes.DoubleType);
      case "numeric" -> decimal(modifier, declared.map(ColumnType::scale).getOrElse(0));
      case "bytea" -> Option.of(DataTypes.BinaryType);
      case "date" -> Option.of(DataTypes.DateType);
      case "timestamp" -> Option.of(DataTypes.TimestampNTZType);
      case "timestamptz" -> Option.of(DataTypes.TimestampType);
      case "varchar", "bpchar" -> Option.of(DataTypes.StringType);
      default -> Option.when(TEXT_TYPES.contains(base), DataTypes.StringType);
    };
  }

  private static Option<DataType> decimal(int modifier, int neededScale) {
    if (modifier < MODIFIER_OFFSET) {
      return Option.of(DataTypes.createDecimalType(38, neededScale));
    }
    int precision = (modifier - MODIFIER_OFFSET) >> 16;
    int storedScale = (modifier - MODIFIER_OFFSET) & 0xFFFF;
    return Option.when(
        storedScale <= precision, () -> TargetColumn.decimal(precision, storedScale, neededScale));
  }
}
