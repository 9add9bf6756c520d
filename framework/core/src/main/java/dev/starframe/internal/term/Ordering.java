package dev.starframe.internal.term;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.schema.ColumnType;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/** A term to sort by, with its direction and the place of absent values. */
public record Ordering(Term term, boolean descending, boolean absentFirst) {
  /** Ascending. Enums sort as in Java, by their declaration. */
  public static Ordering by(Term term) {
    Logic.requireComparable(term, "sort by");
    if (term.type().kind() != ColumnType.Kind.ENUM) {
      return new Ordering(term, false, false);
    }
    return new Ordering(
        Call.of("ordinal", ColumnType.LONG, term, name -> ordinal(name, term.type())),
        false,
        false);
  }

  /** The position of an enum's constant. */
  public static Column ordinal(Column name, ColumnType<?> type) {
    return functions.array_position(
        functions.array(Spark.array(Values.constants(type).map(constant -> lit(constant.name())))),
        name);
  }

  public Ordering with(Term other) {
    return new Ordering(other, descending, absentFirst);
  }

  public Ordering reversed() {
    return new Ordering(term, !descending, absentFirst);
  }

  public Column applyTo(Column value) {
    if (descending) {
      return absentFirst ? value.desc_nulls_first() : value.desc_nulls_last();
    }
    return absentFirst ? value.asc_nulls_first() : value.asc_nulls_last();
  }
}
