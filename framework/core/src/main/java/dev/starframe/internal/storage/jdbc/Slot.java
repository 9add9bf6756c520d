package dev.starframe.internal.storage.jdbc;

import dev.starframe.internal.term.Conform;
import io.vavr.control.Option;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;

/**
 * A column of a database.
 *
 * @param field has the Spark type of the values that it holds exactly
 * @param cast the SQL type into which staged values must be cast, if any
 * @param secondDigits the decimals of a second that it keeps, if it holds times
 */
record Slot(StructField field, Option<String> cast, int secondDigits) {
  static final int MICROS = 6;

  /** A column of a type that no record's value goes into unchanged. */
  static Slot closed(String name, String sqlType) {
    return new Slot(declared(name, DataTypes.NullType, sqlType), Option.none(), MICROS);
  }

  static StructField declared(String name, DataType type, String sqlType) {
    return DataTypes.createStructField(
        name, type, true, new MetadataBuilder().putString(Conform.DECLARED_TYPE, sqlType).build());
  }
}
