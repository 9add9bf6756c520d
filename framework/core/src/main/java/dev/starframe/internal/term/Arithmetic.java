package dev.starframe.internal.term;

import static org.apache.spark.sql.functions.coalesce;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.PipelineException;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.function.BinaryOperator;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Arithmetic that is exact or stops the run, whatever Spark's ANSI mode is. */
public final class Arithmetic {
  private Arithmetic() {}

  public static Term plus(Term a, Term b) {
    return additive(Operator.PLUS, a, b, Column::plus, functions::try_add);
  }

  public static Term minus(Term a, Term b) {
    return additive(Operator.MINUS, a, b, Column::minus, functions::try_subtract);
  }

  private static Term additive(
      Operator operator,
      Term a,
      Term b,
      BinaryOperator<Column> plain,
      BinaryOperator<Column> orNull) {
    if (!isDecimal(a)) {
      return isReal(a)
          ? Call.of(operator, a.type(), a, b, plain)
          : checked(Call.of(operator, a.type(), a, b, orNull));
    }
    int precision = Decimals.commonDigits(a.type(), b.type()) + 1;
    int scale = Math.max(a.type().scale(), b.type().scale());
    ColumnType<?> type = Decimals.bounded(precision, scale);
    if (precision <= Decimals.MAX) {
      return Call.of(operator, type, a, b, plain);
    }
    if (Decimals.keptScale(precision, scale) == scale) {
      return checked(Call.of(operator, type, a, b, orNull));
    }
    // Spark would round away decimals to make room for the carry. Give up a leading digit instead.
    ColumnType<?> narrower =
        ColumnType.decimal(Decimals.MAX - 1, Math.min(scale, Decimals.MAX - 1));
    return Call.of(operator, type, Casts.exact(a, narrower), Casts.exact(b, narrower), plain);
  }

  public static Term times(Term a, Term b) {
    if (!isDecimal(a)) {
      return isReal(a)
          ? Call.of(Operator.TIMES, a.type(), a, b, Column::multiply)
          : checked(Call.of(Operator.TIMES, a.type(), a, b, functions::try_multiply));
    }
    int precision = a.type().precision() + b.type().precision() + 1;
    int scale = a.type().scale() + b.type().scale();
    if (Decimals.keptScale(precision, scale) < scale) {
      int room = Decimals.MAX - 1 - Math.min(a.type().precision(), b.type().precision());
      Term wider = a.type().precision() < b.type().precision() ? b : a;
      String narrowing =
          room > wider.type().scale()
              ? "If %s fits, say so with toDecimal(%s, %s), which is checked. Or round(...)"
                  .formatted(wider, room, wider.type().scale())
              : "Narrow both with toDecimal(...) to 37 digits together, or round(...)";
      throw tooWide(a, "*", b, narrowing + " the operands to 6 decimals together.");
    }
    return precision <= Decimals.MAX
        ? Call.of(Operator.TIMES, ColumnType.decimal(precision, scale), a, b, Column::multiply)
        : checked(
            Call.of(
                Operator.TIMES, Decimals.bounded(precision, scale), a, b, functions::try_multiply));
  }

  public static Term negated(Term a) {
    if (isReal(a)) {
      return Call.of("negated", a.type(), a, functions::negate);
    }
    if (isDecimal(a) && a.type().precision() >= Decimals.MAX - 1) {
      return Call.of("negated", a.type(), a, x -> Decimals.negated(x, a.type()));
    }
    return minus(
        isDecimal(a)
            ? Literal.like(BigDecimal.ZERO, a.type())
            : Call.of(
                Operator.CAST,
                a.type(),
                new Literal(0, ColumnType.INT),
                zero -> zero.cast(a.type().sparkType())),
        a);
  }

  public static Term abs(Term a) {
    return isReal(a)
        ? Call.of("abs", a.type(), a, functions::abs)
        : Logic.choose(
            Vector.of(Call.of("isNegative", ColumnType.BOOLEAN, a, x -> Decimals.sign(x).lt(0))),
            Vector.of(negated(a), a));
  }

  /** The quotient as a double. */
  public static Term ratio(Term a, Term b) {
    return Call.of(
        "/",
        ColumnType.DOUBLE,
        a,
        nonZero(b),
        (x, y) -> x.cast(DataTypes.DoubleType).divide(y.cast(DataTypes.DoubleType)));
  }

  /** The quotient of whole numbers, rounded toward zero. */
  public static Term quotient(Term a, Term b) {
    return Call.of(
        "quotient",
        a.type(),
        a,
        nonZero(b),
        (x, y) ->
            when(
                    y.equalTo(-1),
                    coalesce(
                        functions.try_multiply(x, y),
                        overflow(Call.of("quotient", a.type(), a, b, Column::divide))))
                .otherwise(functions.call_function("div", x, y).cast(a.type().sparkType())));
  }

  public static Term remainder(Term a, Term b) {
    return Call.of("%", a.type(), a, nonZero(b), Column::mod);
  }

  /** Rounds half up. */
  public static Term round(Term a, int scale) {
    requireScale(a, scale);
    if (!isDecimal(a)) {
      return Call.of("round", a.type(), a, x -> functions.round(x, scale));
    }
    if (scale >= a.type().scale()) {
      return a;
    }
    ColumnType<?> type = Decimals.bounded(Decimals.wholeDigits(a.type()) + 1 + scale, scale);
    return Call.of("round", type, a, x -> functions.round(x, scale).cast(type.sparkType()));
  }

  static void requireScale(Term a, int scale) {
    if (scale < 0) {
      throw new PipelineException(
          "Cannot round " + a + " to " + scale + " decimals. The scale is zero or more.");
    }
  }

  static Term nonZero(Term divisor) {
    if (divisor instanceof Literal constant
        && constant.value() instanceof Number number
        && number.doubleValue() != 0) {
      return divisor;
    }
    Column stop =
        Fault.in(Fault.Kind.BAD_VALUE, divisor)
            .raise("Division by zero: " + divisor + " is 0. Handle that case with when(...).");
    return Call.of(
            "nonZero",
            divisor.type(),
            divisor,
            y -> when(Decimals.sign(y).equalTo(0), stop).otherwise(y))
        .fallible();
  }

  /** Makes a function that yields null on overflow stop the run instead. */
  static Term checked(Call orNull) {
    return orNull.orStop(overflow(orNull));
  }

  private static Column overflow(Term term) {
    return Fault.in(Fault.Kind.BAD_VALUE, term)
        .raise(
            term
                + " overflows "
                + term.type()
                + (isDecimal(term)
                    ? ". No decimal has more digits: round(...) an operand to fewer decimals, or"
                        + " compute with toDouble()."
                    : ". Compute it in a wider type."));
  }

  static PipelineException tooWide(Term a, String operator, Term b, String advice) {
    return new PipelineException(
        "%s %s %s would lose decimals, because %s and %s need more than 38 digits. %s"
            .formatted(a, operator, b, a.type(), b.type(), advice));
  }

  private static boolean isDecimal(Term term) {
    return term.type().kind() == ColumnType.Kind.DECIMAL;
  }

  public static boolean isReal(Term term) {
    return term.type().kind() == ColumnType.Kind.DOUBLE
        || term.type().kind() == ColumnType.Kind.FLOAT;
  }
}
