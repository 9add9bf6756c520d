package dev.starframe.internal.storage;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/**
 * Keeps a database from deciding a filter by its own rules. It orders text by a collation, and
 * Spark sends it instants as the JVM's local time. So it gets a condition that keeps at least the
 * right rows, and Spark decides.
 */
public final class Pushdown {
  private static final Duration MORE_THAN_ANY_OFFSET = Duration.ofDays(2);

  private static final Set<Operator> NULL_TESTS = Set.of(Operator.IS_PRESENT, Operator.IS_ABSENT);
  private static final Set<Operator> TEXT_TESTS =
      Set.of(Operator.EQUALS, Operator.IN, Operator.STARTS_WITH);

  private Pushdown() {}

  public static Stored guarded(Stored stored) {
    return stored.comparingDifferently(
        stored
            .values()
            .zipWith(stored.tag().fields(), (value, field) -> opaque(value, field.type())),
        Pushdown::loosened);
  }

  private static Column opaque(Column value, ColumnType<?> type) {
    if (type.kind() == ColumnType.Kind.INSTANT) {
      return functions.timestamp_micros(functions.unix_micros(value));
    }
    return isText(type) ? functions.concat(value, lit("")) : value;
  }

  private static Term loosened(Term condition) {
    if (condition
        .refs()
        .forAll(ref -> !isText(ref.type()) && ref.type().kind() != ColumnType.Kind.INSTANT)) {
      return condition;
    }
    if (condition instanceof Call call
        && call.operands().head() instanceof Ref column
        && call.operands().tail().forAll(Literal.class::isInstance)) {
      if (NULL_TESTS.contains(call.operator())
          || (isText(column.type()) && TEXT_TESTS.contains(call.operator()))) {
        return condition;
      }
      if (call.operands().last() instanceof Literal bound
          && bound.value() instanceof Instant instant) {
        Term after =
            Logic.compare(
                Operator.GREATER,
                column,
                new Literal(instant.minus(MORE_THAN_ANY_OFFSET), column.type()));
        Term before =
            Logic.compare(
                Operator.LESS,
                column,
                new Literal(instant.plus(MORE_THAN_ANY_OFFSET), column.type()));
        return switch (call.operator()) {
          case GREATER, AT_LEAST -> after;
          case LESS, AT_MOST -> before;
          case EQUALS -> Logic.and(after, before);
          default -> new Literal(true, ColumnType.BOOLEAN);
        };
      }
    }
    return new Literal(true, ColumnType.BOOLEAN);
  }

  private static boolean isText(ColumnType<?> type) {
    return type.sparkType().equals(DataTypes.StringType);
  }
}
