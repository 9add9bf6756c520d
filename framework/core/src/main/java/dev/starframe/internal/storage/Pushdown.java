package dev.starframe.internal.storage;

import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;

/**
 * Keeps storage from deciding a filter by its own rules. It gets a condition that keeps at least
 * the right rows, and Spark decides.
 */
public final class Pushdown {
  private static final Term EVERYTHING = new Literal(true, ColumnType.BOOLEAN);
  private static final Map<Operator, Operator> OPPOSITES =
      Map.of(
          Operator.LESS, Operator.AT_LEAST,
          Operator.AT_LEAST, Operator.LESS,
          Operator.GREATER, Operator.AT_MOST,
          Operator.AT_MOST, Operator.GREATER);
  private static final Set<Operator> COMPARISONS =
      Set.of(
          Operator.EQUALS,
          Operator.IN,
          Operator.STARTS_WITH,
          Operator.LESS,
          Operator.AT_MOST,
          Operator.GREATER,
          Operator.AT_LEAST);

  private final Map<String, Trust> trusts;

  private Pushdown(Map<String, Trust> trusts) {
    this.trusts = trusts;
  }

  public static Stored guarded(Stored stored, Function<Field<?, ?>, Trust> trust) {
    return guarded(stored, stored.values(), trust);
  }

  /** The bare columns are those that the storage is asked about. */
  public static Stored guarded(
      Stored stored, Seq<Column> bare, Function<Field<?, ?>, Trust> trust) {
    Seq<Field<?, ?>> fields = Vector.ofAll(stored.tag().fields());
    Seq<Trust> trusts = fields.map(trust);
    if (trusts.forAll(Trust.FULL::equals)) {
      return stored;
    }
    return stored.comparingDifferently(
        stored
            .values()
            .zipWithIndex(
                (value, i) ->
                    trusts.get(i) == Trust.FULL ? value : opaque(value, fields.get(i).type())),
        new Stored.Foreign(
            bare,
            new Pushdown(fields.map(Field::name).zip(trusts).toJavaMap(pair -> pair))::loosened));
  }

  /** The same value in a form that Spark neither simplifies nor pushes a condition on. */
  private static Column opaque(Column value, ColumnType<?> type) {
    return switch (type.kind()) {
      case FLOAT, DOUBLE -> functions.nanvl(value, value);
      case INSTANT -> functions.timestamp_micros(functions.unix_micros(value));
      case TEXT, CHAR, ENUM, UUID -> functions.substring(value, 1, Integer.MAX_VALUE);
      default -> functions.coalesce(value, value);
    };
  }

  private Trust trustIn(Ref column) {
    return trusts.getOrDefault(column.name(), Trust.NONE);
  }

  private Term loosened(Term condition) {
    if (condition.refs().forAll(column -> trustIn(column) == Trust.FULL)) {
      return condition;
    }
    if (!(condition instanceof Call call)) {
      return EVERYTHING;
    }
    Seq<Term> operands = call.operands();
    return switch (call.operator()) {
      case AND -> Spark.byHalves(operands.map(this::loosened), Logic::and);
      case OR -> Spark.byHalves(operands.map(this::loosened), Logic::or);
      case IS_PRESENT, IS_ABSENT ->
          operands.head() instanceof Ref column && trustIn(column) != Trust.NONE
              ? condition
              : EVERYTHING;
      case NOT ->
          operands.head() instanceof Call inner && OPPOSITES.containsKey(inner.operator())
              ? loosened(
                  Logic.compare(
                      OPPOSITES.get(inner.operator()),
                      inner.operands().head(),
                      inner.operands().last()))
              : EVERYTHING;
      default ->
          COMPARISONS.contains(call.operator()) && operands.head() instanceof Ref column
              ? comparison(call, column)
              : EVERYTHING;
    };
  }

  private Term comparison(Call call, Ref column) {
    Trust trust = trustIn(column);
    Seq<Object> constants =
        call.operands()
            .tail()
            .flatMap(
                operand ->
                    operand instanceof Literal constant
                        ? Option.of(constant.value())
                        : Option.none());
    if (constants.isEmpty() || constants.size() < call.operands().size() - 1) {
      return EVERYTHING;
    }
    if (constants.forAll(constant -> trust.allows(call.operator(), constant))) {
      return call;
    }
    Function<Integer, Term> bound =
        direction ->
            Option.when(constants.size() == 1, constants.head())
                .flatMap(constant -> trust.beyond(constant, direction))
                .map(
                    limit ->
                        Logic.compare(
                            direction < 0 ? Operator.AT_LEAST : Operator.AT_MOST,
                            column,
                            Literal.like(limit, column.type())))
                .getOrElse(EVERYTHING);
    return switch (call.operator()) {
      case GREATER, AT_LEAST -> bound.apply(-1);
      case LESS, AT_MOST -> bound.apply(1);
      default -> Logic.and(bound.apply(-1), bound.apply(1));
    };
  }
}
