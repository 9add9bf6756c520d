package dev.starframe.report;

import dev.starframe.internal.join.JoinPlans;
import dev.starframe.internal.plan.CrossJoin;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Scan;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/**
 * The datasets of a plan, the joins and derivations between them, and the source columns of each
 * output column. Datasets are identified by name.
 */
record LineageGraph(
    Tag<?> root,
    Seq<Node> nodes,
    Seq<Edge> edges,
    Seq<SourceRelation> sources,
    Seq<ColumnLineage> columnLineage) {
  /** A dataset. The location is empty unless the dataset is read from a source. */
  record Node(String name, Seq<String> key, String location) {
    /** Combines what two graphs know of one dataset. */
    Node merge(Node other) {
      return new Node(
          name,
          key.isEmpty() ? other.key : key,
          Vector.of(location, other.location).distinct().remove("").mkString(", "));
    }
  }

  /** A join or, if {@code keys} is empty, a step that makes one dataset from another. */
  record Edge(String from, String to, String kind, String keys) {
    boolean isJoin() {
      return !keys.isEmpty();
    }
  }

  record SourceColumn(SourceRelation source, String name) {
    @Override
    public String toString() {
      return source.tag() + "." + name;
    }
  }

  /** An output column, and the source columns that it is computed from. */
  record ColumnLineage(ColumnRef column, Seq<SourceColumn> sources) {}

  static LineageGraph of(Tag<?> root, Plan plan) {
    Seq<Plan> steps = plan.steps();
    Seq<SourceRelation> sources =
        steps
            .flatMap(
                step ->
                    step instanceof Scan scan && scan.predecessors().isEmpty()
                        ? Option.of(scan.source())
                        : Option.<SourceRelation>none())
            .distinctBy(source -> source.tag() + " " + source.location());
    Seq<JoinStep> joins = JoinPlans.joinsIn(plan);
    Seq<Edge> edges =
        joins
            .map(LineageGraph::join)
            .appendAll(steps.flatMap(LineageGraph::crossJoin))
            .appendAll(steps.flatMap(LineageGraph::derivation))
            .distinct();
    Seq<Node> nodes =
        edges
            .flatMap(edge -> Vector.of(edge.from(), edge.to()))
            .prepend(root.name())
            .distinct()
            .map(
                name -> {
                  Seq<SourceRelation> read =
                      sources.filter(source -> source.tag().name().equals(name));
                  Seq<String> declared =
                      read.<Tag<?>>map(SourceRelation::tag)
                          .append(root)
                          .filter(tag -> tag.name().equals(name))
                          .flatMap(Tag::fields)
                          .filter(Field::isKey)
                          .map(Field::name);
                  Seq<String> joined =
                      joins
                          .map(JoinStep::relation)
                          .filter(relation -> relation.to().label().equals(name))
                          .flatMap(relation -> Term.refs(relation.to().keys()))
                          .map(ColumnRef::name);
                  return new Node(
                      name,
                      (declared.isEmpty() ? joined : declared).distinct(),
                      read.map(SourceRelation::location).mkString(", "));
                });
    return new LineageGraph(
        root,
        nodes,
        edges,
        sources,
        ColumnRef.allOf(root)
            .map(column -> new ColumnLineage(column, trace(plan, Vector.of(column)))));
  }

  private static Edge join(JoinStep join) {
    BoundRelation relation = join.relation();
    String kind =
        join.type().method() + (relation.is(BoundRelation.Trait.TRUSTED) ? ", trusted" : "");
    return new Edge(
        relation.from().label(),
        relation.to().label(),
        kind,
        Term.refs(relation.fromTerms()).map(ColumnRef::name).mkString(", "));
  }

  private static Option<Edge> crossJoin(Plan step) {
    return step instanceof CrossJoin join
        ? Option.of(new Edge(dataset(join.left()), dataset(join.right()), "crossJoin", "all rows"))
            .filter(edge -> !edge.from().equals(edge.to()))
        : Option.none();
  }

  private static Option<Edge> derivation(Plan step) {
    String made = dataset(step);
    return step.predecessors()
        .headOption()
        .map(LineageGraph::dataset)
        .filter(from -> !from.equals(made))
        .map(from -> new Edge(from, made, "becomes", ""));
  }

  /**
   * Returns the name of the plan's root dataset, whose columns come first. The columns of an
   * aggregation belong to no dataset, so it takes the name of its input.
   */
  private static String dataset(Plan plan) {
    return plan.columns()
        .headOption()
        .map(column -> column.origin().label())
        .filter(label -> !label.isEmpty())
        .getOrElse(() -> dataset(plan.predecessors().head()));
  }

  private static Seq<SourceColumn> trace(Plan plan, Seq<ColumnRef> columns) {
    if (columns.isEmpty()) {
      return Vector.empty();
    }
    if (plan instanceof Scan scan && scan.predecessors().isEmpty()) {
      return columns.map(column -> new SourceColumn(scan.source(), column.name()));
    }
    Seq<ColumnRef> read = columns.flatMap(plan::sourceColumns).distinct();
    return plan.predecessors()
        .flatMap(input -> trace(input, read.retainAll(input.columns())))
        .distinct();
  }
}
