package dev.starframe;

import dev.starframe.expr.Aggregate;
import dev.starframe.expr.Aggregates;
import dev.starframe.expr.Maybe;
import dev.starframe.expr.Operand;
import dev.starframe.expr.Output;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.Aggregation;
import dev.starframe.internal.plan.Assignment;
import dev.starframe.internal.plan.Filter;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Scalar;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.plan.Summary;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Casts;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.Tuple;
import io.vavr.Tuple2;
import io.vavr.collection.HashMap;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;

/**
 * Fills the columns of the record {@code X} from a frame. A companion's staged builder wraps this,
 * and has the compiler check what is checked here at run time.
 */
public final class Projection<X, D, J extends Lineage> {
  private enum Rows {
    EACH,
    GROUPS,
    ONE
  }

  private final Tag<X> tag;
  private final Frame<D> input;
  private final Rows rows;
  private final Map<Field<X, ?>, Output<D, J, ?, ?>> outputs;

  private Projection(
      Tag<X> tag, Frame<D> input, Rows rows, Map<Field<X, ?>, Output<D, J, ?, ?>> outputs) {
    this.tag = tag;
    this.input = input;
    this.rows = rows;
    this.outputs = outputs;
  }

  /** One record for each row. */
  public static <X, D, J extends Lineage> Projection<X, D, J> project(
      Tag<X> tag, AnnotatedDataFrame<D, J> frame) {
    return new Projection<>(tag, frame.frame, Rows.EACH, HashMap.empty());
  }

  /** One record for each group of rows that agree in the columns that are no aggregates. */
  public static <X, D, J extends Lineage> Projection<X, D, J> aggregate(
      Tag<X> tag, AnnotatedDataFrame<D, J> frame) {
    return new Projection<>(tag, frame.frame, Rows.GROUPS, HashMap.empty());
  }

  /** Exactly one record of aggregates, even for no rows. */
  public static <X, D, J extends Lineage> Projection<X, D, J> summarize(
      Tag<X> tag, AnnotatedDataFrame<D, J> frame) {
    return new Projection<>(tag, frame.frame, Rows.ONE, HashMap.empty());
  }

  /** Fills a column. */
  public <T> Projection<X, D, J> set(Field<X, T> field, Output<D, J, T, ?> value) {
    return put(field, value);
  }

  /** Fills the column at a position. For generated code, whose signature has checked the type. */
  public Projection<X, D, J> set(int position, Output<D, J, ?, ?> value) {
    return put(tag.fields().get(position), value);
  }

  private Projection<X, D, J> put(Field<X, ?> field, Output<D, J, ?, ?> value) {
    boolean aggregate = value instanceof Aggregate<?, ?, ?, ?>;
    if (aggregate ? rows == Rows.EACH : rows == Rows.ONE) {
      throw new PipelineException(
          "%s.%s is given %s, but %s."
              .formatted(
                  tag,
                  field.name(),
                  value,
                  aggregate
                      ? "a projection takes no aggregate"
                      : "a summary takes only aggregates"));
    }
    if (value instanceof Maybe<?, ?, ?> && !field.isOptional()) {
      throw new PipelineException(
          "%s.%s is required, but %s may be absent. Use orElse(...)."
              .formatted(tag, field.name(), value));
    }
    return new Projection<>(tag, input, rows, outputs.put(field, value));
  }

  /** The frame of records. */
  public AnnotatedDataFrame<X, Nil> build() {
    Seq<Field<X, ?>> fields = Vector.ofAll(tag.fields());
    Seq<Field<X, ?>> missing = fields.filter(field -> !outputs.containsKey(field));
    if (!missing.isEmpty()) {
      throw new PipelineException(
          "%s needs a value for %s.".formatted(tag, missing.map(Field::name).mkString(", ")));
    }
    Seq<Assignment> plain = Vector.empty();
    Seq<Tuple2<Field<X, ?>, Summary>> summaries = Vector.empty();
    Seq<Term> read = Vector.empty();
    for (Field<X, ?> field : fields) {
      Output<D, J, ?, ?> output = outputs.get(field).get();
      if (output instanceof Aggregate<?, ?, ?, ?> aggregate) {
        summaries = summaries.append(Tuple.of(field, aggregate.summary()));
      } else if (output instanceof Operand<?, ?, ?> value) {
        read = read.append(value.term());
        plain = plain.append(assigned(field, value.term()));
      }
    }
    Plan source = input.reading(read, summaries.map(Tuple2::_2));
    return new AnnotatedDataFrame<>(
        input.into(
            tag,
            rows == Rows.EACH ? new Select(source, plain) : grouped(source, plain, summaries)));
  }

  private Plan grouped(
      Plan source, Seq<Assignment> plain, Seq<Tuple2<Field<X, ?>, Summary>> summaries) {
    Seq<Assignment> keys =
        plain.map(
            key -> new Assignment(Ref.holding(key.column().name(), key.value()), key.value()));
    // Without keys Spark makes one group even of no rows, in which a sum is null.
    boolean dropsEmpty = keys.isEmpty() && rows == Rows.GROUPS;
    Seq<Summary> all = summaries.map(Tuple2::_2);
    if (rows == Rows.ONE && all.exists(summary -> !summary.sets().isEmpty())) {
      throw new PipelineException(
          "A summary is one row, and has no subtotals. Use %s_.aggregate(...).".formatted(tag));
    }
    Aggregation aggregation =
        Aggregation.of(source, keys, dropsEmpty ? all.append(Aggregates.count().summary()) : all);
    Plan groups =
        dropsEmpty
            ? Filter.of(
                aggregation.plan(),
                Call.of(
                    "isPositive",
                    ColumnType.BOOLEAN,
                    aggregation.results().last(),
                    count -> count.gt(0)))
            : aggregation.plan();
    Seq<Assignment> filled =
        plain
            .zipWith(keys, (output, key) -> new Assignment(output.column(), key.column()))
            .appendAll(
                summaries
                    .map(Tuple2::_1)
                    .zipWith(
                        aggregation.results(),
                        (field, result) ->
                            assigned(field, field.isOptional() ? result : Logic.required(result))));
    return new Select(
        Scalar.joined(groups, aggregation.results()),
        Ref.allOf(tag).flatMap(column -> filled.find(output -> output.column().equals(column))));
  }

  private Assignment assigned(Field<X, ?> field, Term value) {
    Ref column = Ref.of(tag, field);
    return new Assignment(column, Casts.into(column, value));
  }
}
