package dev.starframe.internal.plan;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Origin;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Term;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.util.function.Predicate;

/**
 * The sets of keys of an aggregation with subtotals. Each row is repeated for each set, with nulls
 * for the keys that the set leaves out.
 *
 * @param level the number of a row's set
 */
public record GroupingSets(Ref level, int count, Seq<Key> all) {
  private static final int MOST = 4096;

  /** A key, with the columns for its value and for whether a set leaves it out. */
  public record Key(Term term, boolean optional, Seq<Integer> levels, Ref value, Ref isLeftOut) {}

  public static GroupingSets of(Seq<Seq<Term>> sets, Predicate<Term> optional) {
    if (sets.isEmpty() || sets.size() > MOST || sets.distinctBy(Seq::toSet).size() < sets.size()) {
      throw new PipelineException(
          "There must be 1 to %s grouping sets, and no two with the same keys.".formatted(MOST));
    }
    Seq<Key> keys =
        sets.flatMap(set -> set)
            .distinct()
            .map(
                term ->
                    new Key(
                        term,
                        optional.test(term),
                        Vector.range(0, sets.size()).filter(i -> sets.get(i).contains(term)),
                        Ref.holding(term.toString(), term),
                        new Ref(
                            Origin.fresh(""),
                            "isSubtotal(" + term + ")",
                            ColumnType.BOOLEAN,
                            false)));
    return new GroupingSets(
        new Ref(Origin.fresh(""), "level", ColumnType.INT, false), sets.size(), keys);
  }

  public Key key(Term term) {
    return all.find(key -> key.term.equals(term))
        .getOrElseThrow(
            () ->
                new PipelineException(
                    "%s is none of the keys %s. Keep a computed key in a variable, and pass that both times."
                        .formatted(term, terms().mkString("(", ", ", ")"))));
  }

  Seq<Term> terms() {
    return all.map(Key::term);
  }

  /** What to group by, for outputs that read these columns. */
  Seq<Assignment> keys(Seq<Ref> read) {
    for (Key key :
        all.filter(it -> it.optional && read.contains(it.value) && !read.contains(it.isLeftOut))) {
      throw new PipelineException(
          "%s may be absent, and that would look like a subtotal. Use orElse(...), or fill a component with isSubtotal(...) of it."
              .formatted(key.term));
    }
    return all.flatMap(
            key -> {
              Term isKept = Logic.in(level, key.levels.map(i -> new Literal(i, ColumnType.INT)));
              return Vector.of(new Assignment(key.value, Logic.onlyIf(isKept, key.term)))
                  .appendAll(
                      Option.when(
                          read.contains(key.isLeftOut),
                          new Assignment(key.isLeftOut, Logic.not(isKept))));
            })
        .prepend(Assignment.keeping(level));
  }

  Plan expanded(Plan rows) {
    var levels = new Literal(Vector.range(0, count).asJava(), ColumnType.listOf(ColumnType.INT));
    return new Explode(
        rows, Explode.Kind.LEVELS, levels, Vector.of(level), Vector.of(level), Vector.empty());
  }
}
