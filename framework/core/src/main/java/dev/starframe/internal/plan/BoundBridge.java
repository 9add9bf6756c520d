package dev.starframe.internal.plan;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.row.Wire;
import dev.starframe.internal.term.Arithmetic;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Mixing;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * A many-to-many relation between the datasets of frames. The bridge is gathered into one row for
 * each left key, so that an ordinary join finds it, and is then spread out again.
 *
 * <pre>
 * Join(Author)
 *   Explode(rows)
 *     Join
 *       Sale
 *       Grouping(book_id, rows := the records of Credit)
 * </pre>
 */
public record BoundBridge(BoundRelation left, BoundRelation right, Option<Term> weight) {
  private static final double TOLERANCE = 1e-9;
  private static final double TOLERANCE_OF_FLOATS = 1e-6;

  public BoundBridge {
    for (BoundRelation relation :
        Vector.of(left, right)
            .filter(it -> !it.isByKeys() || it.is(BoundRelation.Trait.ONE_TO_ONE))) {
      throw new PipelineException(
          "A bridge matches by keys alone, but its relation %s has a condition or versions, or is one-to-one. Filter the bridge instead."
              .formatted(relation.label()));
    }
  }

  /**
   * The facts, each once for each of its rows of the bridge, with the columns of that row.
   *
   * @param key the declared key of the facts' root
   */
  public Plan spread(Plan facts, Seq<Ref> key, Plan bridge, Verb verb) {
    Tag<?> tag = left.from().tag();
    Seq<Ref> columns = Ref.allOf(tag);
    if (facts.columns().exists(columns::contains)) {
      throw new PipelineException(
          "This frame already has %s, so it cannot be the bridge too. Declare a @Role for it."
              .formatted(tag));
    }

    Seq<Assignment> keys =
        left.from()
            .keys()
            .map(
                term ->
                    new Assignment(
                        Ref.holding(term instanceof Ref ref ? ref.name() : term.toString(), term)
                            .from(Origin.fresh(tag.name())),
                        term));
    Seq<Term> keyColumns = keys.map(Assignment::column);
    Measure rows =
        Measure.holistic(
            "rows",
            ColumnType.listOf(ColumnType.recordOf(tag)),
            Seq.narrow(columns),
            (values, span) ->
                functions.collect_list(
                    functions.struct(
                        Spark.array(
                            values.zipWith(columns, (value, column) -> value.as(column.name()))))));
    BoundRelation relation = left.reversed().withKeys(left.to().keys(), keyColumns);
    var join =
        new JoinStep(
            facts,
            checked(bridge, keys, rows),
            verb,
            relation,
            JoinStep.Referrer.in(JoinStep.Referrer.Place.LEFT),
            Vector.empty());
    var pairs =
        new Explode(
            join,
            verb == Verb.LEFT ? Explode.Kind.OUTER : Explode.Kind.INNER,
            rows.column(),
            columns,
            Term.refs(right.from().keys()),
            key);
    return new Select(pairs, facts.columns().appendAll(columns).map(Assignment::keeping));
  }

  private Plan checked(Plan bridge, Seq<Assignment> keys, Measure rows) {
    Seq<Term> partner = right.from().keys();
    Measure repeated =
        Measure.holistic(
            "repeated", ColumnType.TEXT, partner, (values, span) -> repeatedAmong(values));
    Option<Measure> total = weight.map(Measure::sum);
    Seq<Ref> key = keys.map(Assignment::column);
    Plan groups = new Grouping(bridge, keys, Vector.of(rows, repeated).appendAll(total));
    if (left.is(BoundRelation.Trait.TRUSTED)) {
      return groups;
    }
    String bridgeName = left.from().label();
    Term once =
        check(
            Fault.Kind.DUPLICATE_KEY,
            key,
            repeated.column(),
            Logic.isAbsent(repeated.column()),
            bridgeName + " has several rows for the " + right.to().label() + " ",
            ", but a bridge holds each pair once. Remove one.");
    Option<Term> whole =
        total
            .map(Measure::column)
            .map(
                sum ->
                    check(
                        Fault.Kind.BAD_VALUE,
                        key,
                        sum,
                        isOne(sum),
                        "The weights of " + bridgeName + " add up to ",
                        ", but weightedBy(...) says 1. Correct them, or leave weightedBy(...)"
                            + " out."));
    return new Filter(groups, Vector.of(once).appendAll(whole));
  }

  /** A value that is there twice, as text. */
  private static Column repeatedAmong(Seq<Column> values) {
    Column text =
        functions.concat_ws(
            ", ", Spark.array(values.map(value -> value.cast(DataTypes.StringType))));
    Column entry =
        functions.struct(
            Spark.array(values.append(text).zipWithIndex((value, i) -> value.as(Wire.name(i)))));
    Column sorted =
        functions.sort_array(
            functions.collect_list(
                functions.when(Spark.all(values.map(Column::isNotNull)), entry)));
    Column next = functions.slice(sorted, functions.lit(2), functions.size(sorted));
    Column twice =
        functions.array_compact(
            functions.zip_with(sorted, next, (a, b) -> functions.when(a.equalTo(b), a)));
    return functions.get(twice, functions.lit(0)).getField(Wire.name(values.size()));
  }

  private Term isOne(Term sum) {
    if (!Arithmetic.isReal(sum)) {
      return Logic.compare(Operator.EQUALS, sum, Mixing.constant(1, sum.type()));
    }
    double tolerance =
        weight.get().type().equals(ColumnType.FLOAT) ? TOLERANCE_OF_FLOATS : TOLERANCE;
    return Call.of(
        "isOne", ColumnType.BOOLEAN, sum, value -> functions.abs(value.minus(1)).leq(tolerance));
  }

  /** Stops at a key that something can match, and for which the condition does not hold. */
  private Term check(
      Fault.Kind kind, Seq<Ref> key, Ref shown, Term holds, String before, String after) {
    boolean sensitive = shown.isSensitive() || left.isSensitive();
    return new Call(
        Operator.CHECK,
        ColumnType.BOOLEAN,
        Vector.of(holds, shown).appendAll(key),
        Call.Nature.FALLIBLE,
        columns -> {
          Seq<Column> values = columns.drop(2);
          Column value =
              sensitive ? functions.lit(Fault.HIDDEN) : columns.get(1).cast(DataTypes.StringType);
          Column unmatchable =
              left.is(BoundRelation.Trait.NULLS_MATCH)
                  ? functions.lit(false)
                  : Spark.any(values.map(Column::isNull));
          return functions
              .when(columns.head().or(unmatchable), true)
              .otherwise(
                  Fault.in(kind, left.from().label(), key)
                      .raise(
                          functions.concat(functions.lit(before), value, functions.lit(" with ")),
                          key,
                          values,
                          sensitive,
                          after));
        });
  }
}
