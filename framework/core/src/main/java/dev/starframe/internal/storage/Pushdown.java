package dev.starframe.internal.storage;

import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.Stored;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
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
      if (call.name().equals("isPresent")
          || call.name().equals("isAbsent")
          || (isText(column.type())
              && Set.of(Logic.EQUALS, "in", "startsWith").contains(call.name()))) {
        return condition;
      }
      if (call.operands().last() instanceof Literal bound
          && bound.value() instanceof Instant instant) {
        Term after =
            Logic.compare(
                ">",
                column,
                new Literal(instant.minus(MORE_THAN_ANY_OFFSET), column.type()),
                Column::gt);
        Term before =
            Logic.compare(
                "<",
                column,
                new Literal(instant.plus(MORE_THAN_ANY_OFFSET), column.type()),
                Column::lt);
        return switch (call.name()) {
          case ">", ">=" -> after;
          case "<", "<=" -> before;
          case Logic.EQUALS -> Logic.and(after, before);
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
