package dev.starframe.internal.plan;

import static dev.starframe.internal.plan.Dependencies.Certainty.DECLARED;

import dev.starframe.internal.plan.Dependencies.Node;
import dev.starframe.internal.plan.Member.Repeats;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.HashMap;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.functions;

/** The grain of a value of a whole partition, which is in each of its rows. */
final class PartitionGrain {
  private PartitionGrain() {}

  /** Marks the value. It names the keys, and what each aggregate in it counts once. */
  static Term marked(Term value, Seq<Term> keys, Seq<Seq<Ref>> counted) {
    Seq<Term> lists =
        counted
            .map(Seq::<Term>narrow)
            .prepend(keys)
            .map(
                columns ->
                    new Call(
                        "columns",
                        ColumnType.BOOLEAN,
                        columns,
                        Call.Nature.TOTAL,
                        unused -> functions.lit(true)));
    return new Call(
        Operator.OF_PARTITION, value.type(), lists.prepend(value), Call.Nature.TOTAL, Seq::head);
  }

  /** The grain with a column for such a term, whose operands are read in the source. */
  static Grain of(Grain grain, Grain source, Ref column, Grain.Value value, Seq<Term> operands) {
    var partition = new Node();
    Set<Node> key = source.nodes(operands.get(1).refs());
    // As for groups, a row that is in several partitions is in the total of each.
    Set<Set<Member>> shared =
        operands
            .drop(2)
            .flatMap(counted -> source.membersOf(Vector.of(counted)))
            .filter(
                rows ->
                    !rows.isEmpty()
                        && !source.closure(rows.map(Member::row), DECLARED).containsAll(key))
            .map(rows -> rows.map(it -> it.with(Repeats.IN_TOTALS)))
            .toSet();
    var member = new Member("partition of " + column, partition, HashMap.empty(), Repeats.PERHAPS);
    return grain
        .with(column, value.from(Option.of(HashSet.of(member))).risking(shared))
        .knowing(key, HashSet.of(partition), DECLARED)
        .knowing(HashSet.of(partition), key.add(value.node()), DECLARED);
  }
}
