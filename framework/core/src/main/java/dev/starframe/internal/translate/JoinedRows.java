package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.when;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import io.vavr.collection.HashMap;
import io.vavr.collection.LinkedHashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;

/**
 * Joined rows that still lack their checks for a missing row, and the true values of some referred
 * columns. A chain of joins adds all of those at once, since planning a wide projection is slow.
 *
 * @param errors for each check, the name of a column that has the error's text where a row fails
 */
record JoinedRows(
    Dataset<Row> rows, Map<String, Column> errors, Seq<Column> checks, Map<Ref, Column> values) {
  static JoinedRows of(Dataset<Row> rows) {
    return new JoinedRows(rows, LinkedHashMap.empty(), Vector.empty(), HashMap.empty());
  }

  JoinedRows with(Dataset<Row> later) {
    return new JoinedRows(later, errors, checks, values);
  }

  JoinedRows replacing(Seq<Ref> columns, Function<Ref, Column> value) {
    return new JoinedRows(
        rows, errors, checks, values.merge(columns.toMap(column -> column, value)));
  }

  /**
   * Stops on a row without a match. A filter alone would not do: on seeing a condition on a
   * referred column, Spark makes the join an inner one, and the row is gone before the check. So
   * each such column holds the check too, and raises the same error.
   */
  JoinedRows requiring(Translation translation, Column matched, Column error, Seq<Ref> referred) {
    String name = translation.freshName("missing");
    Column stop = functions.raise_error(col(name));
    return new JoinedRows(
            rows,
            errors.put(name, when(functions.not(matched), error)),
            checks.append(when(matched, true).otherwise(stop)),
            values)
        .replacing(referred, column -> when(matched, translation.column(column)).otherwise(stop));
  }

  Dataset<Row> finished(Translation translation, Seq<Ref> wanted) {
    if (checks.isEmpty() && values.isEmpty()) {
      return rows;
    }
    Seq<Column> texts = errors.toVector().map(error -> error._2().as(error._1()));
    Dataset<Row> checked =
        checks.isEmpty()
            ? rows
            : rows.select(Spark.array(texts.prepend(col("*")))).filter(Spark.all(checks));
    return checked.select(
        Spark.array(
            wanted.map(
                column ->
                    values
                        .getOrElse(column, translation.column(column))
                        .as(translation.name(column)))));
  }
}
