package dev.starframe.internal.plan;

import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.text.Spelling;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.UnaryOperator;

/** When a referring ("from") row matches a referred ("to") row. */
public record BoundRelation(
    Option<String> name,
    Origin from,
    Origin to,
    Seq<Term> fromKeys,
    Seq<Term> toKeys,
    Option<Validity> validity,
    Option<Term> condition,
    Set<Trait> traits) {
  /** What a relation may declare besides its columns. */
  public enum Trait {
    NULLS_MATCH,
    ONE_TO_ONE,
    TRUSTED,
    CHECKED_ELSEWHERE
  }

  /** The version that holds at a time. Without an end, each version holds until the next starts. */
  public record Validity(Term time, Term start, Option<Term> end) {}

  public static BoundRelation between(Origin from, Origin to) {
    return new BoundRelation(
        Option.none(),
        from,
        to,
        Vector.empty(),
        Vector.empty(),
        Option.none(),
        Option.none(),
        HashSet.empty());
  }

  public BoundRelation named(String label) {
    return new BoundRelation(
        Option.of(label), from, to, fromKeys, toKeys, validity, condition, traits);
  }

  public BoundRelation withKeys(Seq<Term> referring, Seq<Term> referred) {
    return new BoundRelation(name, from, to, referring, referred, validity, condition, traits);
  }

  public BoundRelation with(Validity versions) {
    return new BoundRelation(
        name, from, to, fromKeys, toKeys, Option.of(versions), condition, traits);
  }

  public BoundRelation with(Term more) {
    return new BoundRelation(
        name,
        from,
        to,
        fromKeys,
        toKeys,
        validity,
        Option.of(condition.map(first -> Logic.and(first, more)).getOrElse(more)),
        traits);
  }

  public BoundRelation with(Trait trait) {
    return new BoundRelation(
        name, from, to, fromKeys, toKeys, validity, condition, traits.add(trait));
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Whether equal keys alone decide. */
  public boolean isByKeys() {
    return validity.isEmpty() && condition.isEmpty();
  }

  public String label() {
    return name.getOrElse(() -> Spelling.snakeCase(to.label()));
  }

  /** All that is read of a referring row. */
  public Seq<Term> fromTerms() {
    return fromKeys.appendAll(validity.map(Validity::time)).appendAll(conditionRefs(from));
  }

  /** What tells referred rows apart. */
  public Seq<Term> identity() {
    return toKeys.appendAll(validity.map(Validity::start)).appendAll(conditionRefs(to));
  }

  public Seq<Ref> refs() {
    return Term.refs(fromTerms().appendAll(identity()).appendAll(validity.flatMap(Validity::end)));
  }

  public boolean isSensitive() {
    return fromTerms().appendAll(identity()).exists(Term::isSensitive);
  }

  private Seq<Ref> conditionRefs(Origin side) {
    return condition.toVector().flatMap(Term::refs).filter(ref -> ref.origin().equals(side));
  }

  /** The same, for sides that have been given other origins. */
  BoundRelation moved(Origin newFrom, Origin newTo) {
    UnaryOperator<Term> referring = term -> term.replace(ref -> ref.from(newFrom));
    UnaryOperator<Term> referred = term -> term.replace(ref -> ref.from(newTo));
    return new BoundRelation(
        name,
        newFrom,
        newTo,
        fromKeys.map(referring),
        toKeys.map(referred),
        validity.map(
            v ->
                new Validity(
                    referring.apply(v.time()), referred.apply(v.start()), v.end().map(referred))),
        condition.map(
            term -> term.replace(ref -> ref.from(ref.origin().equals(from) ? newFrom : newTo))),
        traits);
  }
}
