package dev.starframe.internal.term;

import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.SchemaException;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import io.vavr.control.Try;
import io.vavr.control.Validation;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;

/**
 * Maps stored columns to a record's declared fields. Columns are matched by normalized name, and
 * converted only where no value is lost.
 */
public final class SchemaMapping {
  /**
   * The metadata key under which Spark keeps the declared type of a column, such as {@code
   * char(3)}.
   */
  public static final String DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";

  private SchemaMapping() {}

  /**
   * Returns the expression that reads each field of the dataset.
   *
   * @throws SchemaException listing every field that is missing or does not fit
   */
  public static Seq<Column> columns(Tag<?> tag, StructType stored, String location) {
    return columns(tag.name(), Vector.ofAll(tag.fields()), stored, location);
  }

  /** Returns the expressions that read some of a dataset's fields. */
  public static Seq<Column> columns(
      String dataset, Seq<Field<?, ?>> wanted, StructType stored, String location) {
    return fields(wanted, stored, SparkUtil::column, "", dataset)
        .toEither()
        .getOrElseThrow(problems -> new SchemaException(dataset, location, problems.toJavaList()));
  }

  /** Returns the Spark schema of these fields, with every column nullable. */
  public static StructType schema(List<? extends Field<?, ?>> fields) {
    return DataTypes.createStructType(
        fields.stream()
            .map(field -> DataTypes.createStructField(field.name(), field.type().sparkType(), true))
            .toList());
  }

  /** Returns the stored column whose name matches the field's. */
  public static Option<StructField> column(StructType stored, Field<?, ?> field) {
    String wanted = Names.normalized(field.name());
    return Vector.of(stored.fields())
        .find(column -> Names.normalized(column.name()).equals(wanted));
  }

  /**
   * Returns the stored columns that match no field. A nested one is given as a path, such as {@code
   * size.depth}.
   */
  public static Seq<String> undeclared(List<? extends Field<?, ?>> fields, StructType stored) {
    return Vector.of(stored.fields())
        .flatMap(
            column ->
                Vector.ofAll(fields)
                    .find(
                        field ->
                            Names.normalized(field.name()).equals(Names.normalized(column.name())))
                    .map(
                        field ->
                            undeclared(field.type(), column.dataType())
                                .map(part -> column.name() + "." + part))
                    .getOrElse(Vector.of(column.name())));
  }

  private static Seq<String> undeclared(ColumnType<?> type, DataType stored) {
    List<Field<?, ?>> parts = type.parts();
    if (type.kind() == ColumnType.Kind.LIST && stored instanceof ArrayType list) {
      return undeclared(parts.get(0).type(), list.elementType());
    }
    if (type.kind() == ColumnType.Kind.MAP && stored instanceof MapType map) {
      return undeclared(parts.get(0).type(), map.keyType())
          .appendAll(undeclared(parts.get(1).type(), map.valueType()));
    }
    return type.kind() == ColumnType.Kind.RECORD && stored instanceof StructType struct
        ? undeclared(parts, struct)
        : Vector.empty();
  }

  /**
   * Returns the position of the only name that matches the field's, or else a description of the
   * problem.
   */
  public static Validation<String, Integer> position(
      String field, Seq<String> names, Seq<String> normalizedNames) {
    String wanted = Names.normalized(field);
    int first = normalizedNames.indexOf(wanted);
    int last = normalizedNames.lastIndexOf(wanted);
    if (first < 0) {
      return Validation.invalid(
          "%s is missing (there are: %s)"
              .formatted(field, Names.shortened(names.mkString(", "), 200)));
    }
    return first == last
        ? Validation.valid(first)
        : Validation.invalid(
            "%s is there twice, as '%s' and '%s'"
                .formatted(field, names.get(first), names.get(last)));
  }

  /** Returns the dataset's {@code @Added} fields that none of the stored names matches. */
  public static Seq<Field<?, ?>> notYetStored(Tag<?> tag, Seq<String> names) {
    return Vector.<Field<?, ?>>ofAll(tag.fields())
        .filter(field -> isNotYetStored(field, names.map(Names::normalized)));
  }

  /** Whether the field is {@code @Added}, and the storage lacks its column. */
  public static boolean isNotYetStored(Field<?, ?> field, Seq<String> normalizedNames) {
    return field.isAdded() && !normalizedNames.contains(Names.normalized(field.name()));
  }

  private static Validation<Seq<String>, Seq<Column>> fields(
      Seq<Field<?, ?>> fields,
      StructType stored,
      Function<String, Column> access,
      String path,
      String dataset) {
    Seq<String> names = Vector.of(stored.fieldNames());
    Seq<String> normalizedNames = names.map(Names::normalized);
    return Validation.sequence(
        fields.map(
            field ->
                isNotYetStored(field, normalizedNames)
                    ? Validation.<Seq<String>, Column>valid(
                        functions.lit(null).cast(field.type().sparkType()))
                    : position(field.name(), names, normalizedNames)
                        .<Seq<String>>mapError(problem -> Vector.of(path + problem))
                        .map(position -> stored.fields()[position])
                        .flatMap(
                            found ->
                                value(
                                    access.apply(found.name()),
                                    withLengths(found),
                                    field,
                                    path + field.name(),
                                    dataset))));
  }

  /**
   * Returns the column's type with each {@code char(n)} restored. Spark reports those as strings at
   * any depth, and keeps the declared type in the metadata.
   */
  private static DataType withLengths(StructField stored) {
    String declared = declaredType(stored);
    return declared.matches("(.*[<:,])?char\\(.*")
        ? Try.of(() -> DataType.fromDDL(declared)).getOrElse(stored.dataType())
        : stored.dataType();
  }

  /**
   * Returns the column's type as it was declared, including the length of a {@code char} or {@code
   * varchar}.
   */
  public static String declaredType(StructField stored) {
    return stored.metadata().contains(DECLARED_TYPE)
        ? stored.metadata().getString(DECLARED_TYPE)
        : stored.dataType().simpleString();
  }

  public static boolean fits(DataType stored, Field<?, ?> field) {
    return value(functions.col("value"), stored, field, "").isValid();
  }

  static Validation<Seq<String>, Column> value(
      Column column, DataType stored, Field<?, ?> field, String dataset) {
    return value(column, stored, field, field.name(), dataset);
  }

  private static Validation<Seq<String>, Column> value(
      Column column, DataType stored, Field<?, ?> field, String path, String dataset) {
    ColumnType<?> type = field.type();
    List<Field<?, ?>> parts =
        field.isSensitive()
            ? type.parts().stream().<Field<?, ?>>map(Field::sensitive).toList()
            : type.parts();
    if (stored.equals(DataTypes.NullType)) {
      return Validation.valid(column.cast(type.sparkType()));
    }
    if (type.kind() == ColumnType.Kind.LIST && stored instanceof ArrayType list) {
      return validated(elementConversion(list.elementType(), parts.get(0), path, dataset))
          .map(fit -> functions.transform(column, (Column element) -> fit.apply(element)));
    }
    if (type.kind() == ColumnType.Kind.MAP && stored instanceof MapType map) {
      return validated(elementConversion(map.keyType(), parts.get(0), path, dataset))
          .flatMap(
              keyFit ->
                  validated(elementConversion(map.valueType(), parts.get(1), path, dataset))
                      .map(
                          valueFit ->
                              functions.transform_values(
                                  functions.transform_keys(
                                      column, (key, unused) -> keyFit.apply(key)),
                                  (unused, value) -> valueFit.apply(value))));
    }
    if (type.kind() == ColumnType.Kind.RECORD && stored instanceof StructType struct) {
      return fields(Vector.ofAll(parts), struct, column::getField, path + ".", dataset)
          .map(
              values ->
                  when(
                      column.isNotNull(),
                      functions.struct(
                          SparkUtil.array(
                              values.zipWith(
                                  parts,
                                  (value, part) ->
                                      required(value, part, path + "." + part.name(), dataset)
                                          .as(part.name()))))));
    }
    if ((type.kind() == ColumnType.Kind.BYTE || type.kind() == ColumnType.Kind.SHORT)
        && widens(stored, DataTypes.IntegerType)
        && !widens(stored, type.sparkType())) {
      // Iceberg and many databases have no integers narrower than int, so check the range of each
      // value.
      int max = type.kind() == ColumnType.Kind.BYTE ? Byte.MAX_VALUE : Short.MAX_VALUE;
      return Validation.valid(
          restricted(column, column.between(-max - 1, max), field, path, dataset)
              .cast(type.sparkType()));
    }
    if (!parts.isEmpty() || !widens(stored, type.sparkType())) {
      return Validation.invalid(
          Vector.of(
              "%s is stored as %s, which does not fit %s without loss"
                  .formatted(path, stored.simpleString(), type)));
    }
    Column cast = stored.equals(type.sparkType()) ? column : column.cast(type.sparkType());
    // A char(n) is padded to its length, and the padding is not part of the value.
    Column widened = stored.simpleString().startsWith("char(") ? functions.rtrim(cast) : cast;
    return Validation.valid(
        switch (type.kind()) {
          case ENUM ->
              restricted(
                  widened,
                  widened.isin(JavaValues.constants(type).map(Enum::name).toJavaArray()),
                  field,
                  path,
                  dataset);
          case CHAR ->
              restricted(
                  widened,
                  functions.length(widened).equalTo(1).and(functions.octet_length(widened).leq(3)),
                  field,
                  path,
                  dataset);
          case UUID ->
              functions.lower(
                  restricted(
                      widened, widened.rlike(JavaValues.UUID.pattern()), field, path, dataset));
          default -> widened;
        });
  }

  private static Function<Column, Validation<Seq<String>, Column>> elementConversion(
      DataType stored, Field<?, ?> part, String path, String dataset) {
    String inner = path + "." + part.name();
    return column ->
        value(column, stored, part, inner, dataset)
            .map(value -> required(value, part, inner, dataset));
  }

  /**
   * Validates a conversion on a placeholder column, because Spark supplies the argument of a lambda
   * only later.
   */
  private static Validation<Seq<String>, UnaryOperator<Column>> validated(
      Function<Column, Validation<Seq<String>, Column>> fit) {
    return fit.apply(functions.col("part")).map(unused -> column -> fit.apply(column).get());
  }

  private static Column restricted(
      Column column, Column valid, Field<?, ?> field, String path, String dataset) {
    Column error =
        new DataFault(DataFault.Kind.BAD_VALUE, dataset, Vector.of(path))
            .raise(
                dataset + "." + path + " holds ",
                column,
                field.isSensitive(),
                ", which is no " + field.type() + ".");
    return when(column.isNull().or(valid), column).otherwise(error);
  }

  private static Column required(Column column, Field<?, ?> field, String path, String dataset) {
    return field.isOptional() ? column : required(column, dataset, path, "");
  }

  /**
   * Returns the column with a check that fails the job on a null.
   *
   * @param place names the file for the message, or is empty
   */
  public static Column required(Column column, String dataset, String name, String place) {
    Column message =
        functions.lit(
            dataset
                + " has a row without "
                + name
                + place
                + ", but it is declared required. Fill it in, or declare it @Nullable.");
    return functions.coalesce(
        column,
        new DataFault(DataFault.Kind.NULL_VALUE, dataset, Vector.of(name))
            .raise(message, Vector.empty()));
  }

  /**
   * Whether every value of the first type is also a value of the second. Neither type may be
   * nested.
   */
  public static boolean widens(DataType from, DataType to) {
    if (from.equals(to) || (isText(from) && isText(to))) {
      return true;
    }
    int digits = wholeDigits(from);
    if (to instanceof DecimalType wide) {
      int availableDigits = wide.precision() - wide.scale();
      return from instanceof DecimalType narrow
          ? narrow.scale() <= wide.scale() && narrow.precision() - narrow.scale() <= availableDigits
          : digits > 0 && digits <= availableDigits;
    }
    if (from instanceof DecimalType whole) {
      return whole.scale() == 0 && whole.precision() < wholeDigits(to);
    }
    if (to.equals(DataTypes.DoubleType)) {
      return from.equals(DataTypes.FloatType) || (digits > 0 && digits <= 10);
    }
    return digits > 0 && digits <= (to.equals(DataTypes.FloatType) ? 5 : wholeDigits(to));
  }

  private static boolean isText(DataType type) {
    String name = type.simpleString();
    return name.startsWith("string") || name.startsWith("char(") || name.startsWith("varchar(");
  }

  /** Returns the number of digits of an integral type's largest value, or zero for other types. */
  static int wholeDigits(DataType type) {
    return switch (type.typeName()) {
      case "byte" -> 3;
      case "short" -> 5;
      case "integer" -> 10;
      case "long" -> 19;
      default -> 0;
    };
  }

  /** Returns the field whose name matches the stored column's. */
  public static Option<Field<?, ?>> field(Tag<?> tag, String column) {
    String name = Names.normalized(column);
    return Vector.<Field<?, ?>>ofAll(tag.fields())
        .find(field -> Names.normalized(field.name()).equals(name));
  }

  /** Whether the column is a {@code char(n)}, whose values are padded with blanks. */
  public static boolean isPadded(StructField column) {
    return declaredType(column).startsWith("char(");
  }
}
