package dev.starframe;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.analysis.MicroBatchChecks;
import dev.starframe.internal.analysis.RepeatableReads;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.JoinStep.ReferringSide;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Select;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.relation.JoinConditions;
import dev.starframe.internal.relation.JoinType;
import dev.starframe.internal.term.Assignment;
import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.FunctionCall;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.SchemaInternals;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.time.Period;
import java.time.temporal.ChronoUnit;
import java.util.function.UnaryOperator;
import org.apache.spark.sql.functions;

/**
 * Gives each row the value that the same frame has for an earlier date, by a left join of the frame
 * to itself.
 */
record EarlierPeriod(Term date, Period period, Seq<Term> groups) {
  EarlierPeriod {
    if (period.isNegative() || period.isZero()) {
      throw new PipelineException(
          "An earlier period lies a positive time back, such as Period.ofYears(1), and not "
              + period
              + ".");
    }
  }

  /** Returns the frame with the column, which holds the earlier value. */
  <D> FrameState<D> addTo(FrameState<D> frame, ColumnRef column, Term value) {
    Seq<Term> key = groups.prepend(date);
    Plan rows = RepeatableReads.of(frame.planWithScalars(key.append(value)));
    MicroBatchChecks.requireCompleteInput(rows, "withEarlier(...)");
    ColumnOrigin origin = ColumnOrigin.fresh(frame.tag().name());
    Seq<Assignment> earlierKey =
        key.map(
            part ->
                new Assignment(
                    new ColumnRef(
                        origin,
                        part instanceof ColumnRef own ? own.name() : part.toString(),
                        part.type(),
                        part.isSensitive()),
                    part));
    Term shifted =
        FunctionCall.of(
            "minus " + period,
            ColumnType.DATE,
            date,
            day ->
                functions.date_sub(
                    functions.add_months(day, -Math.toIntExact(period.toTotalMonths())),
                    Math.toIntExact(period.get(ChronoUnit.DAYS))));
    BoundRelation unkeyed =
        BoundRelation.between(frame.tag(), SchemaInternals.only(frame.tag(), unused -> false))
            .withOrigins(UnaryOperator.identity(), unused -> origin);
    Seq<Term> references = groups.prepend(shifted);
    BoundRelation relation =
        Vector.range(0, key.size())
            .foldLeft(
                unkeyed,
                (all, i) ->
                    JoinConditions.withKey(all, references.get(i), earlierKey.get(i).column()))
            .with(BoundRelation.Trait.NULLS_MATCH);
    var join =
        new JoinStep(
            rows,
            new Select(rows, earlierKey.append(new Assignment(column, value))),
            JoinType.LEFT,
            relation,
            ReferringSide.in(ReferringSide.Position.LEFT),
            Vector.empty());
    return frame.adding(Vector.of(column), join).with(frame.meanings().withDerived(column, value));
  }
}
