package dev.starframe.internal.plan;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;

/**
 * Sorts what a relation declares into keys, which Spark can hash and Starframe can check cheaply,
 * and the rest.
 */
public final class Conditions {
  private Conditions() {}

  public static BoundRelation withKey(BoundRelation relation, Term reference, Term key) {
    if (isFloating(key) || isFloating(reference)) {
      throw new PipelineException(
          "%s cannot be a key, because floating-point numbers do not compare exactly. Use a decimal."
              .formatted(key));
    }
    if (reference.type().kind() != key.type().kind()) {
      throw new PipelineException(
          "%s is %s, but the key %s is %s."
              .formatted(reference, reference.type(), key, key.type()));
    }
    Logic.requireComparable(key, "join on");
    Seq<Term> sides = Logic.hashable(reference, key);
    return relation.withKeys(
        relation.fromKeys().append(sides.get(0)), relation.toKeys().append(sides.get(1)));
  }

  public static BoundRelation with(BoundRelation relation, Term condition) {
    BoundRelation result = relation;
    Seq<Term> rest = Vector.empty();
    for (Term part : Logic.conjuncts(condition)) {
      Seq<Term> sides =
          part instanceof Call call && call.operator() == Operator.EQUALS && call.isMovable()
              ? call.operands()
              : Vector.empty();
      Option<Term> reference = sides.find(side -> readsOnly(side, relation.from()));
      Option<Term> key = sides.find(side -> readsOnly(side, relation.to()));
      if (reference.isDefined() && key.isDefined()) {
        result = withKey(result, reference.get(), key.get());
      } else {
        rest = rest.append(part);
      }
    }
    Seq<Term> keys = result.fromKeys().appendAll(result.toKeys());
    return rest.filter(
            part ->
                !(part instanceof Call call
                    && call.operator() == Operator.IS_PRESENT
                    && keys.contains(call.operands().head())))
        .foldLeft(result, BoundRelation::with);
  }

  public static BoundRelation verified(BoundRelation relation) {
    if (relation.is(BoundRelation.Trait.ONE_TO_ONE) && !relation.isByKeys()) {
      throw new PipelineException(
          "The relation %s has a condition or versions, so it cannot be one-to-one. Only keys can."
              .formatted(relation.label()));
    }
    if (relation.fromTerms().isEmpty() || Term.refs(relation.identity()).isEmpty()) {
      throw new PipelineException(
          "The relation from %s to %s must read a column of each."
              .formatted(relation.from().label(), relation.to().label()));
    }
    return relation;
  }

  private static boolean readsOnly(Term term, Origin side) {
    return !term.refs().isEmpty() && term.refs().forAll(ref -> ref.origin().equals(side));
  }

  private static boolean isFloating(Term term) {
    return term.type().kind() == ColumnType.Kind.DOUBLE
        || term.type().kind() == ColumnType.Kind.FLOAT;
  }
}
