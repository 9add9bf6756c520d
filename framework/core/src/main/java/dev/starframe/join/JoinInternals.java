package dev.starframe.join;

import dev.starframe.internal.join.BoundBridge;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.Tag;
import io.vavr.collection.Seq;

/**
 * Gives the library's other packages the package-private members of {@link Relation} and {@link
 * Bridge}. It is not part of the API. The members are kept off the public types so that an IDE does
 * not offer them.
 *
 * @hidden
 */
public final class JoinInternals {
  private JoinInternals() {}

  /**
   * Resolves a declared join against the two datasets, and verifies it.
   *
   * @hidden
   */
  public static BoundRelation bind(Join<?, ?> join, Tag<?> from, Tag<?> to) {
    return Join.where(join).bound(from, to);
  }

  /**
   * Resolves both relations of a bridge against the three datasets.
   *
   * @hidden
   */
  public static BoundBridge bind(Bridge<?, ?, ?> bridge, Tag<?> from, Tag<?> through, Tag<?> to) {
    return bridge.bound(from, through, to);
  }

  /**
   * Returns the relation that matches equal keys, and the version that is valid at a time.
   *
   * @hidden
   */
  public static <L, R> Relation<L, R> temporal(
      Seq<Term> references, Seq<Term> key, BoundRelation.Validity validity) {
    return Relation.temporal(references, key, validity);
  }
}
