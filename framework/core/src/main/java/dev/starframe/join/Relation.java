package dev.starframe.join;

import dev.starframe.expr.Expr;
import dev.starframe.expr.ExprInternals;
import dev.starframe.expr.Operand;
import dev.starframe.expr.OrderedExpr;
import dev.starframe.expr.Scope;
import dev.starframe.fault.DuplicateKeyException;
import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.PipelineException;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.relation.BoundRelation.Trait;
import dev.starframe.internal.relation.BoundRelation.Validity;
import dev.starframe.internal.relation.JoinConditions;
import dev.starframe.internal.term.ColumnRef;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Cons;
import dev.starframe.lineage.Inner;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;

/**
 * A {@link Join} that you can refine with more keys, a condition, versions or other checks. It is
 * immutable, so each method returns a new relation. Most mistakes in it are reported when it is
 * used in a join, by a {@link PipelineException} from {@code on}.
 *
 * <pre>{@code
 * // Keep the measurements without a country, but fail at an unknown country code.
 * var facts = measurements.leftJoin(countries).on(DeviceMeasurement_.COUNTRY.strict());
 * }</pre>
 *
 * @param <L> the record of the referring dataset
 * @param <R> the record of the dataset that is referred to
 */
public final class Relation<L, R> implements Join<L, R> {
  /**
   * Builds the relation from the two tags when frames are joined. If a relation held the tags, the
   * static initializers of companions that refer to each other would form a cycle.
   */
  private final BiFunction<Tag<?>, Tag<?>, BoundRelation> declaration;

  private Relation(BiFunction<Tag<?>, Tag<?>, BoundRelation> declaration) {
    this.declaration = declaration;
  }

  static <L, R> Relation<L, R> always() {
    return new Relation<>(BoundRelation::between);
  }

  /**
   * Returns a relation in which rows match if the columns of these names are equal, pair by pair.
   * Generated code calls this, after the processor has checked the names. It is not in {@link
   * Join}, because a record component called Join would hide the methods of that interface.
   *
   * @throws PipelineException if the lists are empty or differ in size
   */
  public static <L, R> Relation<L, R> ofColumns(List<String> references, List<String> key) {
    if (references.size() != key.size() || key.isEmpty()) {
      throw new PipelineException(
          "A relation needs as many referring columns as key columns, and at least one.");
    }
    return new Relation<>(
        (from, to) -> {
          BoundRelation bound = BoundRelation.between(from, to);
          for (int i = 0; i < key.size(); i++) {
            bound =
                JoinConditions.withKey(
                    bound, column(from, references.get(i)), column(to, key.get(i)));
          }
          return bound;
        });
  }

  private static ColumnRef column(Tag<?> tag, String name) {
    return ColumnRef.allOf(tag)
        .find(ref -> ref.name().equals(name))
        .getOrElseThrow(() -> new PipelineException(tag + " has no column " + name + "."));
  }

  /** Adds a pair of values that must be equal too, as for a composite key. */
  public <T> Relation<L, R> and(Operand<L, Nil, T> reference, Operand<R, Nil, T> key) {
    return with(
        bound ->
            JoinConditions.withKey(bound, ExprInternals.term(reference), ExprInternals.term(key)));
  }

  /**
   * Adds a condition that a pair of rows must meet too. A later action throws a {@link
   * DuplicateKeyException} if a row still has several matches.
   *
   * @throws PipelineException if the condition is itself a {@code Relation}. Add its keys with
   *     {@link #and} instead
   */
  public Relation<L, R> where(Join<L, R> condition) {
    if (condition instanceof Relation<L, R>) {
      throw new PipelineException(
          "A relation cannot be the condition of another. Add its keys with and(...).");
    }
    Term term = ExprInternals.term(condition.condition(new Scope<>() {}));
    return with(bound -> JoinConditions.with(bound, term));
  }

  /**
   * Matches the version of a type 2 dimension whose interval contains {@code time}. The start is
   * inclusive, the end is exclusive, and a null end is open. Overlapping versions count as a
   * duplicate key, and a gap as a missing row. Call it again for a second interval, as in a
   * bitemporal table.
   */
  public <T> Relation<L, R> during(
      OrderedExpr<L, Nil, T> time, Expr<R, Nil, T> start, Operand<R, Nil, T> end) {
    return with(
        bound ->
            JoinConditions.with(
                bound,
                new Validity(
                    ExprInternals.term(time),
                    ExprInternals.term(start),
                    Option.of(ExprInternals.term(end)))));
  }

  /**
   * Matches the latest version that starts at or before {@code time}. A relation cannot combine
   * this with a second {@code asOf} or with {@link #during}.
   */
  public <T> Relation<L, R> asOf(OrderedExpr<L, Nil, T> time, Expr<R, Nil, T> start) {
    return with(
        bound ->
            JoinConditions.with(
                bound,
                new Validity(ExprInternals.term(time), ExprInternals.term(start), Option.none())));
  }

  /**
   * Declares that no two rows of {@code L} refer to the same row. A later action throws a {@link
   * DuplicateKeyException} if two do. It works only for a relation on keys alone.
   */
  public Relation<L, R> oneToOne() {
    return with(bound -> bound.with(Trait.ONE_TO_ONE));
  }

  /** Lets a null reference match a null key. */
  public Relation<L, R> nullsMatch() {
    return with(bound -> bound.with(Trait.NULLS_MATCH));
  }

  /**
   * Turns off the checks of this relation. Bad data can then repeat or drop rows without an error,
   * depending on which columns are used.
   */
  public Relation<L, R> trusted() {
    return with(bound -> bound.with(Trait.TRUSTED));
  }

  /**
   * Accepts only a null reference as a reason for having no match. {@code leftJoin} keeps such a
   * row, {@code innerJoin} drops it and {@code joinOrElse} gives it the unknown member. For any
   * other row without a match, a later action throws a {@link MissingRowException}.
   */
  public Relation<L, R> strict() {
    return with(bound -> bound.with(Trait.STRICT));
  }

  /**
   * Allows this relation to match the ids of different datasets, or only a part of a key, which is
   * refused by default. The data is still checked.
   */
  public Relation<L, R> anyway() {
    return with(bound -> bound.with(Trait.ANYWAY));
  }

  /** Sets the name under which an audit lists this relation. */
  public Relation<L, R> named(String name) {
    return with(bound -> bound.named(name));
  }

  /**
   * Returns the relation with a role in place of its referring dataset. Prefer the role's
   * companion, as in {@code Origin_.from(relation)}, which the compiler checks.
   */
  public static <X, R> Relation<X, R> fromRole(Tag<X> role, Join<?, R> relation) {
    return new Relation<>(
        (from, to) -> Join.where(relation).declaration.apply(base(role), to).forRoles(from, to));
  }

  /**
   * Returns the relation with a role in place of the dataset that it refers to. Prefer the role's
   * companion, as in {@code Origin_.to(relation)}, which the compiler checks.
   */
  public static <L, X> Relation<L, X> toRole(Tag<X> role, Join<L, ?> relation) {
    return new Relation<>(
        (from, to) -> Join.where(relation).declaration.apply(from, base(role)).forRoles(from, to));
  }

  private static Tag<?> base(Tag<?> role) {
    return role.base().orElseThrow(() -> new PipelineException(role + " is no role."));
  }

  /**
   * Always throws, since a relation's keys, versions and checks cannot be expressed as one
   * condition.
   *
   * @throws PipelineException always. To add a condition, call {@link #where}
   */
  @Override
  public Expr<L, Cons<Inner<R>, Nil>, Boolean> condition(Scope<L, Cons<Inner<R>, Nil>> pair) {
    throw new PipelineException(
        "A relation cannot be part of another join's condition. Refine it with where(...).");
  }

  static <L, R> Relation<L, R> temporal(Seq<Term> references, Seq<Term> key, Validity validity) {
    return Relation.<L, R>always()
        .with(
            bound ->
                JoinConditions.with(
                    Vector.range(0, key.size())
                        .foldLeft(
                            bound,
                            (all, i) -> JoinConditions.withKey(all, references.get(i), key.get(i))),
                    validity));
  }

  BoundRelation bound(Tag<?> from, Tag<?> to) {
    return JoinConditions.verified(declaration.apply(from, to));
  }

  private Relation<L, R> with(UnaryOperator<BoundRelation> refinement) {
    return new Relation<>(declaration.andThen(refinement));
  }
}
