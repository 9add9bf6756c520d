package dev.starframe.schema;

import io.vavr.collection.Seq;
import java.util.function.Predicate;
import org.apache.spark.sql.Row;

/**
 * Gives the library's other packages the package-private members of {@link Tag}. It is not part of
 * the API. The members are kept off the public types so that an IDE does not offer them.
 *
 * @hidden
 */
public final class SchemaInternals {
  private SchemaInternals() {}

  /** Returns a tag for columns that have no record yet. */
  public static Tag<Row> tagOfRows(Seq<Field<Row, ?>> fields) {
    return Tag.ofRows(fields);
  }

  /** Returns a tag for reading some of a dataset's columns. No record can be built from them. */
  public static <D> Tag<D> only(Tag<D> tag, Predicate<Field<?, ?>> isKept) {
    return tag.only(isKept);
  }
}
