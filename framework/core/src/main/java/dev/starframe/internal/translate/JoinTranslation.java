package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Fault;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Translates one join, with its checks, to Spark. */
public final class JoinTranslation {
  /** Up to this many rows, one task checks a key sooner than a shuffle is set up. */
  private static final long ROWS_FOR_ONE_TASK = 500_000;

  private final JoinStep join;
  private final BoundRelation relation;
  private final Translation build;
  private final Set<Ref> wanted;
  private final Set<Ref> needed;

  /**
   * The true values of some referred columns. A chain of joins projects them once, since planning a
   * wide projection is slow.
   */
  private final Map<Ref, Column> pending = new HashMap<>();

  public JoinTranslation(JoinStep join, Translation build, Set<Ref> wanted) {
    this.join = join;
    this.relation = join.relation();
    this.build = build;
    this.wanted = wanted;
    this.needed = join.needs(wanted);
  }

  public Dataset<Row> joined() {
    Dataset<Row> rows = pairs();
    return pending.isEmpty()
        ? rows
        : rows.select(
            Spark.array(
                join.columns()
                    .filter(wanted::contains)
                    .map(ref -> pending.getOrDefault(ref, build.column(ref)).as(build.name(ref)))));
  }

  private Dataset<Row> pairs() {
    if (!join.verb().addsColumns()) {
      Dataset<Row> from = build.of(join.from(), needed);
      Dataset<Row> all = build.of(join.to(), needed);
      ByVersion to = ByVersion.of(build, relation, all);
      if (join.reversed() && relation.validity().exists(validity -> validity.end().isDefined())) {
        to = to.with(all); // A version that never holds is a row like any other here.
      }
      String type = join.verb() == Verb.SEMI ? "left_semi" : "left_anti";
      return join.reversed()
          ? to.rows().join(from, to.matches(from), type)
          : from.join(to.rows(), to.matches(from), type);
    }
    if (relation.is(BoundRelation.Trait.TRUSTED)) {
      build.note("Trusted the " + join + ": nothing is checked.");
    }
    Dataset<Row> from = referring();
    var custom = new ByCondition(build, relation);
    boolean checksPairs = join.isChecked() && relation.condition().isDefined();
    ByVersion to = checksPairs ? custom.prepare(referred()) : referred();
    boolean stopsOnMissing =
        join.isChecked() && (join.verb() == Verb.JOIN || join.verb() == Verb.MANY);

    Dataset<Row> toRows = to.rows();
    Column matched = to.keys().headOption().getOrElse(lit(true)).isNotNull();
    if (relation.toKeys().isEmpty()
        || !(relation.toKeys().head() instanceof Ref)
        || relation.is(BoundRelation.Trait.NULLS_MATCH)) {
      String marker = build.freshName("matched");
      toRows = toRows.withColumn(marker, lit(true));
      matched = col(marker).isNotNull();
    }
    if (!join.reversed() && build.fitsBroadcast(join.to(), needed)) {
      toRows = toRows.hint("broadcast");
    }
    Column present = lit(true);
    if (join.reversed() && checksPairs) {
      String marker = build.freshName("present");
      from = from.withColumn(marker, lit(true));
      present = col(marker).isNotNull();
    }

    Dataset<Row> pairs = from.join(toRows, to.matches(from), joinType(stopsOnMissing));
    if (checksPairs) {
      pairs = custom.checked(pairs, matched.and(present));
    }
    if (stopsOnMissing) {
      return withEveryMatch(pairs, matched);
    }
    return join.verb() == Verb.OR_ELSE ? withFallback(pairs, matched) : pairs;
  }

  private String joinType(boolean stopsOnMissing) {
    return switch (join.verb()) {
      case JOIN -> stopsOnMissing ? "left" : "inner";
      case LEFT, OR_ELSE -> "left";
      case MANY, MANY_OF_SOME -> stopsOnMissing ? "full" : "right";
      case INNER, SEMI, ANTI -> "inner";
    };
  }

  private Dataset<Row> referring() {
    Dataset<Row> rows = earlier();
    boolean nullsMatch = relation.is(BoundRelation.Trait.NULLS_MATCH);
    if (join.verb() == Verb.MANY) {
      // A null reference is no orphan: it belongs to nobody.
      rows =
          rows.filter(Uniqueness.matchable(build.columns(relation.fromKeys(), rows), nullsMatch));
    }
    if (!join.isChecked()
        || !relation.is(BoundRelation.Trait.ONE_TO_ONE)
        || JoinStep.isUnique(join.from(), relation.fromKeys())) {
      return rows;
    }
    build.note(
        "Checked that no two rows of "
            + relation.from().label()
            + " refer to the same "
            + relation.to().label()
            + ".");
    return Uniqueness.checked(
        build,
        rows,
        relation.fromKeys(),
        nullsMatch,
        relation.isSensitive(),
        ", but its relation to "
            + relation.to().label()
            + " is declared one-to-one. Aggregate them first.");
  }

  private Dataset<Row> earlier() {
    if (join.reversed()
        || !(join.left() instanceof JoinStep first)
        || first.reversed()
        || !readsNoJoinedColumn(first)) {
      return build.of(join.from(), needed);
    }
    var chain = new JoinTranslation(first, build, first.own(needed));
    Dataset<Row> rows = chain.pairs();
    pending.putAll(chain.pending);
    return rows;
  }

  private boolean readsNoJoinedColumn(Plan plan) {
    return !(plan instanceof JoinStep first)
        || (!relation.refs().exists(first.right().columns()::contains)
            && readsNoJoinedColumn(first.left()));
  }

  private ByVersion referred() {
    Dataset<Row> rows = build.of(join.to(), needed);
    if (!join.isChecked() || relation.condition().isDefined()) {
      return ByVersion.of(build, relation, rows);
    }
    if (JoinStep.isUnique(join.to(), relation.toKeys())) {
      build.note("Knew already that the key of " + relation.to().label() + " is unique.");
      return ByVersion.of(build, relation, rows);
    }
    build.note(
        "Checked that "
            + relation.to().label()
            + (relation.isByKeys() ? " has one row" : " has one version at a time")
            + " for each "
            + relation.toKeys().mkString(", ")
            + ".");
    boolean small = join.to().size().exists(size -> size.rows() <= ROWS_FOR_ONE_TASK);
    return ByVersion.of(build, relation, small ? rows.coalesce(1) : rows).checked();
  }

  /**
   * Stops on a row without a match. A filter alone would not do: on seeing a condition on a
   * referred column, Spark makes the join an inner one, and the row is gone before the check. So
   * each such column holds the check too.
   */
  private Dataset<Row> withEveryMatch(Dataset<Row> pairs, Column matched) {
    build.note(
        "Checked that each "
            + relation.from().label()
            + " finds its "
            + relation.to().label()
            + ".");
    Seq<Term> read = relation.fromTerms();
    String advice =
        join.verb() == Verb.MANY
            ? "Add it, or drop such rows with semiJoin(...)."
            : "Add it, or choose leftJoin, innerJoin or joinOrElse.";
    Column stop =
        Fault.in(Fault.Kind.MISSING_ROW, read)
            .raise(
                lit(relation.from().label() + " has a row with "),
                read,
                build.columns(read, pairs),
                relation.isSensitive(),
                ", but " + relation.to().label() + " has no row for it. " + advice);
    Column brief =
        Fault.in(Fault.Kind.MISSING_ROW, read)
            .raise(
                relation.from().label() + " has a row without its " + relation.to().label() + ".");
    return replacingReferred(
        pairs.filter(when(matched, true).otherwise(stop)),
        ref -> when(matched, build.column(ref)).otherwise(brief));
  }

  private Dataset<Row> withFallback(Dataset<Row> pairs, Column matched) {
    return replacingReferred(
        pairs,
        ref ->
            join.fallback()
                .find(member -> member.column().equals(ref))
                .map(
                    member ->
                        when(matched, build.column(ref))
                            .otherwise(build.column(member.value(), pairs)))
                .getOrElseThrow(
                    () ->
                        new PipelineException(
                            "The unknown "
                                + relation.to().label()
                                + " has no value for the derived column "
                                + ref
                                + ". Derive it after the join.")));
  }

  private Dataset<Row> replacingReferred(Dataset<Row> pairs, Function<Ref, Column> replacement) {
    join.to()
        .columns()
        .filter(wanted::contains)
        .forEach(ref -> pending.put(ref, replacement.apply(ref)));
    return pairs;
  }
}
