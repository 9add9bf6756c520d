package dev.starframe.internal.plan;

import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.plan.Reduction.Computed;
import dev.starframe.internal.plan.Reduction.Counting;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/**
 * The aggregates that keep values as they are. The value itself breaks the ties of an order, so no
 * result depends on the order in which rows arrive.
 */
public final class Collecting {
  private static final Ordering ASCENDING = Ordering.by(new Literal(0, ColumnType.INT));

  private Collecting() {}

  public static Reduction first(Term value, Seq<Ordering> order) {
    return picked("first", value, order);
  }

  public static Reduction last(Term value, Seq<Ordering> order) {
    return picked(
        "last",
        value,
        order.map(key -> new Ordering(key.term(), !key.descending(), !key.absentFirst())));
  }

  public static Reduction list(Term value, Seq<Ordering> order) {
    return Reduction.of(
        "collectList",
        Vector.of(value),
        order,
        terms ->
            Computed.of(
                Measure.holistic(
                    "collectList",
                    ColumnType.listOf(value.type()),
                    terms,
                    (x, span) -> sorted(x, value, order, span))));
  }

  public static Reduction set(Term value) {
    Logic.requireComparable(value, "collect the different");
    return Reduction.of(
            "collectSet",
            Vector.of(value),
            Vector.empty(),
            terms ->
                Computed.of(
                    Measure.holistic(
                        "collectSet",
                        ColumnType.listOf(value.type()),
                        terms,
                        (x, span) ->
                            functions.array_sort(
                                different(x.head(), value, span),
                                (a, b) ->
                                    comparison(
                                        Vector.of(ASCENDING),
                                        Vector.of(rank(a, value)),
                                        Vector.of(rank(b, value)))))))
        .counted(Counting.PER_ROW);
  }

  /** Spark's own set holds each NaN apart, and keeps whichever zero came first. */
  static Column different(Column values, Term model, Span span) {
    return Arithmetic.isReal(model)
        ? functions.array_distinct(span.of(functions.collect_set(values.plus(lit(0f)))))
        : span.of(functions.collect_set(values));
  }

  private static Reduction picked(String name, Term value, Seq<Ordering> order) {
    return Reduction.of(
            name,
            Vector.of(value),
            order,
            terms ->
                Computed.of(
                    Measure.holistic(
                            name, value.type(), terms, (x, span) -> least(x, value, order, span))
                        .taking(Measure.Taking.PICKS, Vector.of(value))))
        .counted(Counting.PER_ROW);
  }

  /** A struct has one direction for all of its fields, so keys in both directions need a sort. */
  private static Column least(Seq<Column> arguments, Term model, Seq<Ordering> order, Span span) {
    if (order.map(Ordering::descending).distinct().size() > 1) {
      return functions.get(sorted(arguments, model, order, span), lit(0));
    }
    Column value = arguments.head();
    Seq<Column> keys =
        order
            .zip(arguments.tail())
            .flatMap(
                key ->
                    Vector.of(
                        key._1().absentFirst() == key._1().descending()
                            ? key._2().isNull()
                            : key._2().isNotNull(),
                        key._2()));
    Column place = when(value.isNotNull(), struct(keys.append(rank(value, model))));
    return span.of(
        order.head().descending()
            ? functions.max_by(value, place)
            : functions.min_by(value, place));
  }

  private static Column sorted(Seq<Column> arguments, Term model, Seq<Ordering> order, Span span) {
    Column entries =
        span.of(functions.collect_list(when(arguments.head().isNotNull(), struct(arguments))));
    Function<Column, Seq<Column>> keys =
        entry ->
            Vector.range(1, arguments.size())
                .map(i -> field(entry, i))
                .append(rank(field(entry, 0), model));
    return functions.transform(
        functions.array_sort(
            entries, (a, b) -> comparison(order.append(ASCENDING), keys.apply(a), keys.apply(b))),
        (Column entry) -> field(entry, 0));
  }

  private static Column comparison(Seq<Ordering> order, Seq<Column> left, Seq<Column> right) {
    return Vector.range(0, order.size())
        .foldRight(
            lit(0),
            (i, ifEqual) -> {
              int absent = order.get(i).absentFirst() ? -1 : 1;
              int less = order.get(i).descending() ? 1 : -1;
              return when(left.get(i).eqNullSafe(right.get(i)), ifEqual)
                  .when(left.get(i).isNull(), absent)
                  .when(right.get(i).isNull(), -absent)
                  .when(left.get(i).lt(right.get(i)), less)
                  .otherwise(-less);
            });
  }

  /** A value in a form that sorts as the value does. */
  private static Column rank(Column value, Term model) {
    return model.type().kind() == ColumnType.Kind.ENUM
        ? Ordering.ordinal(value, model.type())
        : Wire.comparable(value, model.type());
  }

  private static Column struct(Seq<Column> fields) {
    return functions.struct(Spark.array(fields.zipWithIndex((field, i) -> field.as(Wire.name(i)))));
  }

  private static Column field(Column struct, int position) {
    return struct.getField(Wire.name(position));
  }
}
