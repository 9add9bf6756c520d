package dev.starframe.internal.plan;

import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.internal.translate.JoinTranslation;
import dev.starframe.internal.translate.Translation;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/**
 * A join. The two sides share no column.
 *
 * @param reversed whether the right side refers to the left
 * @param fallback for {@link Verb#OR_ELSE}, the right side's values where no row matches
 */
public record JoinStep(
    Plan left,
    Plan right,
    Verb verb,
    BoundRelation relation,
    boolean reversed,
    Seq<Assignment> fallback)
    implements Plan {
  /** The side that holds the reference. */
  public Plan from() {
    return reversed ? right : left;
  }

  /** The side that is referred to. */
  public Plan to() {
    return reversed ? left : right;
  }

  public boolean isChecked() {
    return !relation.is(BoundRelation.Trait.TRUSTED)
        && !relation.is(BoundRelation.Trait.CHECKED_ELSEWHERE);
  }

  public JoinStep withSides(Plan newLeft, Plan newRight) {
    return new JoinStep(newLeft, newRight, verb, relation, reversed, fallback);
  }

  public JoinStep with(Verb newVerb, BoundRelation newRelation) {
    return new JoinStep(left, right, newVerb, newRelation, reversed, fallback);
  }

  @Override
  public Seq<Ref> columns() {
    return verb.addsColumns() ? left.columns().appendAll(right.columns()) : left.columns();
  }

  @Override
  public Seq<Plan> inputs() {
    return Vector.of(left, right);
  }

  @Override
  public Plan withInputs(Seq<Plan> inputs) {
    return withSides(inputs.get(0), inputs.get(1));
  }

  @Override
  public Set<Ref> needs(Set<Ref> wanted) {
    return wanted.addAll(relation.refs());
  }

  @Override
  public Dataset<Row> build(Translation build, Set<Ref> wanted) {
    return new JoinTranslation(this, build, wanted).joined();
  }

  @Override
  public Option<Size> size() {
    if (!verb.addsColumns()) {
      return left.size();
    }
    return left.size()
        .flatMap(
            l ->
                right.size().map(r -> l.joined(r, verb.isMany() ? l.rows() + r.rows() : l.rows())));
  }

  @Override
  public boolean isNarrowed() {
    return left.isNarrowed() || !(verb.keepsRows() || verb.isMany());
  }

  @Override
  public boolean isUniqueOn(Set<Ref> key) {
    return (!verb.isMany() || isOneToOne()) && left.isUniqueOn(key);
  }

  @Override
  public Option<Repetition> repetition(Ref column) {
    boolean referred = to().has(Vector.of(column));
    Option<Repetition> earlier = (referred ? to() : from()).repetition(column);
    if (!referred || !verb.addsColumns() || isOneToOne()) {
      return earlier;
    }
    return earlier.orElse(
        () ->
            Option.of(
                new Repetition(
                    column.origin().label().isEmpty()
                        ? relation.to().label()
                        : column.origin().label(),
                    relation.identity())));
  }

  private boolean isOneToOne() {
    return relation.is(BoundRelation.Trait.ONE_TO_ONE)
        || (relation.isByKeys()
            && !relation.is(BoundRelation.Trait.NULLS_MATCH)
            && verb != Verb.OR_ELSE
            && isUnique(from(), relation.fromKeys()));
  }

  public static boolean isUnique(Plan side, Seq<Term> keys) {
    return side.isUniqueOn(keys.filter(Ref.class::isInstance).map(Ref.class::cast).toSet());
  }

  @Override
  public String toString() {
    return verb.method() + " from " + relation.from().label() + " to " + relation.to().label();
  }
}
