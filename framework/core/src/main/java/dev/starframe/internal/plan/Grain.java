package dev.starframe.internal.plan;

import static dev.starframe.internal.plan.Dependencies.Certainty.DECLARED;
import static dev.starframe.internal.plan.Dependencies.Certainty.PROVEN;
import static dev.starframe.internal.plan.Dependencies.Certainty.WHERE_PRESENT;

import dev.starframe.internal.plan.Dependencies.Certainty;
import dev.starframe.internal.plan.Dependencies.Node;
import dev.starframe.internal.plan.Member.Repeats;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import io.vavr.collection.HashMap;
import io.vavr.collection.HashSet;
import io.vavr.collection.Map;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * What determines what in the rows of a step. Whether a key is unique, whether a sum counts a value
 * twice and whether a join leaves the rows as they are all follow from it.
 */
public final class Grain {
  private final Node row;
  private final Map<Ref, Node> values;
  private final Map<Ref, Set<Member>> members;
  private final Dependencies dependencies;

  /**
   * Makes a grain.
   *
   * @param row the identity of the step's rows
   * @param members the rows that a column's values come from: none for a constant, and no entry for
   *     a value of the row itself
   */
  Grain(Node row, Map<Ref, Node> values, Map<Ref, Set<Member>> members, Dependencies dependencies) {
    this.row = row;
    this.values = values;
    this.members = members;
    this.dependencies = dependencies;
  }

  public static Grain of(Plan plan) {
    return new Grains().visit(plan);
  }

  /** Rows of which nothing is known. */
  static Grain of(Seq<Ref> columns) {
    var row = new Node();
    Map<Ref, Node> values = columns.toMap(column -> column, unused -> new Node());
    return new Grain(
        row, values, HashMap.empty(), Dependencies.NONE.with(row, values.values().toSet(), PROVEN));
  }

  /** Whether the join yields each of its left rows exactly once. */
  public static boolean keepsEachRow(JoinStep join) {
    Grain left = of(join.left());
    return join.verb().keepsRows()
        && JoinGrain.of(join, left, of(join.right())).isUniqueOn(HashSet.of(left.row), DECLARED);
  }

  /** Whether it is proven that no two rows agree in these terms. */
  public boolean isUniqueOn(Seq<? extends Term> key) {
    return isUniqueOn(nodesOfColumns(key), PROVEN);
  }

  boolean isUniqueOn(Set<Node> nodes, Certainty least) {
    return closure(nodes, least).contains(row);
  }

  /**
   * How the terms' values are repeated among rows that agree in the group, if all that they read
   * is.
   */
  public Option<Repetition> repetition(Seq<? extends Term> terms, Seq<? extends Term> group) {
    Set<Member> read = membersOf(terms).getOrElse(HashSet.empty());
    Set<Node> rows = read.map(Member::row);
    if (read.isEmpty() || isUniqueOn(rows.addAll(nodesOfColumns(group)), WHERE_PRESENT)) {
      return Option.none();
    }
    // A value is repeated only as surely as each of its columns is.
    Repeats repeats =
        Term.refs(terms)
            .flatMap(ref -> members.get(ref).get().toVector().map(Member::repeats).min())
            .max()
            .get();
    Seq<Ref> columns = values.keySet().toVector().sortBy(Ref::toString);
    return Option.of(
        new Repetition(
            read.map(Member::dataset).toVector().sorted(),
            repeats,
            identity(rows, columns, DECLARED)
                .orElse(() -> identity(rows, columns, WHERE_PRESENT))));
  }

  private Option<Seq<Ref>> identity(Set<Node> rows, Seq<Ref> columns, Certainty least) {
    return fewest(
        determinedBy(rows, columns, least), some -> closure(nodes(some), least).containsAll(rows));
  }

  Seq<Ref> determinedBy(Set<Node> rows, Seq<Ref> columns, Certainty least) {
    Set<Node> known = closure(rows, least);
    return columns.filter(column -> known.contains(node(column)));
  }

  /** The columns without those that can be spared, if they suffice. */
  static Option<Seq<Ref>> fewest(Seq<Ref> columns, Predicate<Seq<Ref>> suffice) {
    return Option.when(
        suffice.test(columns),
        () ->
            columns.foldLeft(
                columns,
                (kept, column) -> suffice.test(kept.remove(column)) ? kept.remove(column) : kept));
  }

  /** None if the terms read a value of the row itself. */
  Option<Set<Member>> membersOf(Seq<? extends Term> terms) {
    if (terms.exists(term -> term.has(Call.Nature.WINDOW))) {
      return Option.none();
    }
    return Option.sequence(Term.refs(terms).map(members::get))
        .map(all -> all.foldLeft(HashSet.<Member>empty(), HashSet::addAll));
  }

  /** The grain of the same rows with other columns. */
  Grain projected(Seq<Assignment> outputs) {
    return outputs.foldLeft(
        new Grain(row, HashMap.empty(), HashMap.empty(), dependencies),
        (grain, output) -> grain.with(output, this));
  }

  /** Adds a column, whose value is read in the source. */
  Grain with(Assignment output, Grain source) {
    Term value = output.value();
    Option<Set<Member>> from = source.membersOf(Vector.of(value));
    if (value instanceof Ref ref) {
      return with(output.column(), source.node(ref), from);
    }
    var node = new Node();
    Set<Node> read = value.has(Call.Nature.WINDOW) ? HashSet.of(row) : source.nodes(value.refs());
    return with(output.column(), node, from).knowing(read, HashSet.of(node), DECLARED);
  }

  Grain with(Ref column, Node node, Option<Set<Member>> from) {
    return new Grain(
        row,
        values.put(column, node),
        from.map(it -> members.put(column, it)).getOrElse(() -> members.remove(column)),
        dependencies);
  }

  Grain knowing(Set<Node> determinant, Set<Node> dependents, Certainty certainty) {
    return new Grain(row, values, members, dependencies.with(determinant, dependents, certainty));
  }

  /** With one row left for each value of the key. What held among all rows holds among those. */
  Grain uniqueOn(Seq<Ref> key) {
    return knowing(nodes(key), HashSet.of(row), PROVEN);
  }

  /** With other members for each column. */
  Grain withMembers(BiFunction<Ref, Option<Set<Member>>, Option<Set<Member>>> change) {
    return values.foldLeft(
        this,
        (grain, value) ->
            grain.with(value._1(), value._2(), change.apply(value._1(), members.get(value._1()))));
  }

  /** The pairs of rows of both. */
  Grain beside(Grain other) {
    var pair = new Node();
    Set<Node> parts = HashSet.of(row, other.row);
    return new Grain(
        pair,
        values.merge(other.values),
        members.merge(other.members),
        dependencies.and(other.dependencies).with(parts, pair, PROVEN).with(pair, parts, PROVEN));
  }

  /** With the rows of nulls that an outer join adds. */
  Grain padded() {
    return new Grain(row, values, members, dependencies.padded(row));
  }

  Set<Node> closure(Set<Node> nodes, Certainty least) {
    return dependencies.closure(nodes, least);
  }

  Node row() {
    return row;
  }

  /** A rewrite may drop a column that only unwanted ones read. Nothing is known of it then. */
  private Node node(Ref column) {
    return values.get(column).getOrElse(Node::new);
  }

  Set<Node> nodes(Seq<Ref> columns) {
    return columns.map(this::node).toSet();
  }

  /** Of the terms that are bare columns. A computed one does not determine what it reads. */
  Set<Node> nodesOfColumns(Seq<? extends Term> terms) {
    return nodes(terms.filter(Ref.class::isInstance).map(Ref.class::cast));
  }
}
