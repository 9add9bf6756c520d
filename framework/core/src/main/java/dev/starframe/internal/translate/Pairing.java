package dev.starframe.internal.translate;

import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Term;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The two sides of a join, ready to be matched in the way that its relation calls for. */
record Pairing(Dataset<Row> from, Dataset<Row> to, ByKey keys, Way way) {
  static Pairing of(
      Translation translation, JoinStep join, Dataset<Row> fromRows, Dataset<Row> toRows) {
    var from = new Evaluation(translation, fromRows);
    var to = new Evaluation(translation, toRows);
    Option<Term> presence = join.referrer().presence();
    BoundRelation evaluated =
        join.relation()
            .mapped(
                term ->
                    from.movable(
                        presence.map(present -> Logic.onlyIf(present, term)).getOrElse(term)),
                to::movable);
    var keys = new ByKey(translation, join.relation(), evaluated, presence);
    Way way = keys;
    if (evaluated.validity().isDefined()) {
      way = new ByVersion(keys, evaluated.validity().get());
    }
    if (evaluated.condition().isDefined()) {
      way = new ByCondition(keys, way, evaluated.condition().get());
    }
    return new Pairing(way.referring(from.rows()), way.referred(to.rows()), keys, way);
  }
}
