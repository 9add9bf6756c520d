package dev.starframe.internal.relation;

import dev.starframe.internal.term.ColumnOrigin;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Operator;
import dev.starframe.internal.term.Predicates;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.util.Names;
import dev.starframe.schema.Field;
import dev.starframe.schema.Tag;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * A relation whose columns are resolved against two frames. It is the condition of a join.
 *
 * <p>A relation leads from the referring dataset, which has the foreign key, to the referred
 * dataset. For example, it leads from {@code Sale.shopId} to {@code Shop.id}.
 *
 * @param validity for a temporal join, selects the version of the referred row
 * @param condition what a match must satisfy besides the keys and the validity
 */
public record BoundRelation(
    Option<String> name,
    Side from,
    Side to,
    Option<Validity> validity,
    Option<Term> condition,
    Set<Trait> traits) {

  /** The options of a relation. */
  public enum Trait {
    NULLS_MATCH,
    ONE_TO_ONE,
    TRUSTED,
    /** A foreign key that is not null must have a match, whatever the join type. */
    STRICT,
    /** The checks of column meanings, such as that for mismatched ids, are turned off. */
    ANYWAY,
    CHECKED_ELSEWHERE,
    /** The join serves as a check, so it is kept even if none of its columns is read. */
    ASSERTED
  }

  /** One of the two datasets, and its equi-join keys. */
  public record Side(Tag<?> tag, ColumnOrigin origin, Seq<Term> keys) {
    public String label() {
      return origin.label();
    }

    public Side withKeys(Seq<Term> others) {
      return new Side(tag, origin, others);
    }

    /** Whether the join keys are exactly the dataset's declared key. */
    public boolean isDeclaredKey() {
      return keys.toSet().equals(declaredKey().toSet());
    }

    public Seq<ColumnRef> declaredKey() {
      return columns(Field::isKey);
    }

    public Seq<ColumnRef> columns() {
      return columns(unused -> true);
    }

    public boolean isOptional(Term key) {
      return !columns(field -> !field.isOptional()).exists(key::equals);
    }

    private Seq<ColumnRef> columns(Predicate<Field<?, ?>> wanted) {
      return Vector.ofAll(tag.fields())
          .filter(wanted)
          .map(field -> ColumnRef.of(tag, field).withOrigin(origin));
    }
  }

  /**
   * The condition of a temporal join: {@code start <= time < end}. Without an end, each version is
   * valid until the next one starts.
   */
  public record Validity(Term time, Term start, Option<Term> end) {
    /**
     * Returns the condition that a version with the given end is valid at the time. A null end is
     * open.
     */
    public Term isValidUntil(Term until) {
      return Predicates.and(
          Predicates.compare(Operator.AT_MOST, start, time),
          Predicates.or(
              Predicates.isAbsent(until), Predicates.compare(Operator.LESS, time, until)));
    }
  }

  public static BoundRelation between(Tag<?> from, Tag<?> to) {
    return new BoundRelation(
        Option.none(),
        new Side(from, ColumnOrigin.of(from), Vector.empty()),
        new Side(to, ColumnOrigin.of(to), Vector.empty()),
        Option.none(),
        Option.none(),
        HashSet.empty());
  }

  public BoundRelation named(String label) {
    return new BoundRelation(Option.of(label), from, to, validity, condition, traits);
  }

  /** Swaps the two sides. The relation must be a plain equi-join. */
  public BoundRelation reversed() {
    return new BoundRelation(Option.none(), to, from, validity, condition, traits);
  }

  /** Returns this relation between the given roles of its two datasets. */
  public BoundRelation forRoles(Tag<?> referring, Tag<?> referred) {
    BoundRelation moved =
        withOrigins(
            origin -> origin.equals(from.origin) ? ColumnOrigin.of(referring) : origin,
            origin -> origin.equals(to.origin) ? ColumnOrigin.of(referred) : origin);
    return new BoundRelation(
        referred.equals(to.tag) ? name : Option.none(),
        new Side(referring, moved.from.origin, moved.from.keys),
        new Side(referred, moved.to.origin, moved.to.keys),
        moved.validity,
        moved.condition,
        traits);
  }

  public BoundRelation withKeys(Seq<Term> referring, Seq<Term> referred) {
    return new BoundRelation(
        name, from.withKeys(referring), to.withKeys(referred), validity, condition, traits);
  }

  BoundRelation with(Validity versions) {
    return new BoundRelation(name, from, to, Option.of(versions), condition, traits);
  }

  BoundRelation with(Term more) {
    return new BoundRelation(
        name,
        from,
        to,
        validity,
        Option.of(condition.map(first -> Predicates.and(first, more)).getOrElse(more)),
        traits);
  }

  public BoundRelation with(Trait trait) {
    return new BoundRelation(name, from, to, validity, condition, traits.add(trait));
  }

  public BoundRelation without(Trait trait) {
    return new BoundRelation(name, from, to, validity, condition, traits.remove(trait));
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Whether this is a plain equi-join, with neither a validity nor a further condition. */
  public boolean isEquiJoin() {
    return validity.isEmpty() && condition.isEmpty();
  }

  public boolean hasIntervals() {
    return validity.exists(versions -> versions.end().isDefined());
  }

  public String label() {
    return name.getOrElse(() -> Names.snakeCase(to.label()));
  }

  /** Returns all terms that the join reads from a referring row. */
  public Seq<Term> fromTerms() {
    return from.keys
        .appendAll(validity.map(Validity::time))
        .appendAll(conditionRefs().filter(ref -> !isReferred(ref)));
  }

  /** Returns the terms that tell apart the referred rows that can match. */
  public Seq<Term> identity() {
    return to.keys
        .appendAll(validity.map(Validity::start))
        .appendAll(conditionRefs().filter(this::isReferred));
  }

  /** Returns all terms that the join reads from a referred row. */
  public Seq<Term> toTerms() {
    return identity().appendAll(validity.flatMap(Validity::end));
  }

  public Seq<ColumnRef> refs() {
    return Term.refs(fromTerms().appendAll(toTerms()));
  }

  public boolean isSensitive() {
    return fromTerms().appendAll(identity()).exists(Term::isSensitive);
  }

  private Seq<ColumnRef> conditionRefs() {
    return condition.toVector().flatMap(Term::refs);
  }

  /**
   * Whether a column of the condition belongs to the referred side. In a self-join, all of them
   * belong to the referring row.
   */
  boolean isReferred(ColumnRef column) {
    return column.origin().equals(to.origin) && !to.origin.equals(from.origin);
  }

  /**
   * Applies a function to the keys and validity terms of each side. The condition is not changed.
   */
  public BoundRelation mapped(UnaryOperator<Term> referring, UnaryOperator<Term> referred) {
    return new BoundRelation(
        name,
        from.withKeys(from.keys.map(referring)),
        to.withKeys(to.keys.map(referred)),
        validity.map(
            it ->
                new Validity(
                    referring.apply(it.time), referred.apply(it.start), it.end.map(referred))),
        condition,
        traits);
  }

  /** Returns this relation for frames whose columns have been given other origins. */
  public BoundRelation withOrigins(
      UnaryOperator<ColumnOrigin> referring, UnaryOperator<ColumnOrigin> referred) {
    Function<ColumnRef, Term> inFrom = ref -> ref.withOrigin(referring.apply(ref.origin()));
    Function<ColumnRef, Term> inTo = ref -> ref.withOrigin(referred.apply(ref.origin()));
    BoundRelation moved = mapped(term -> term.replace(inFrom), term -> term.replace(inTo));
    return new BoundRelation(
        name,
        new Side(from.tag, referring.apply(from.origin), moved.from.keys),
        new Side(to.tag, referred.apply(to.origin), moved.to.keys),
        moved.validity,
        condition.map(term -> term.replace(ref -> (isReferred(ref) ? inTo : inFrom).apply(ref))),
        traits);
  }
}
