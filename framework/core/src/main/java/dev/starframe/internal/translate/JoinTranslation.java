package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.when;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.grain.Grain;
import dev.starframe.internal.join.MissingRowCheck;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.relation.BoundRelation;
import dev.starframe.internal.relation.JoinType;
import dev.starframe.internal.source.SizeEstimate;
import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.internal.term.ColumnRef;
import io.vavr.collection.HashSet;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.control.Option;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;

/**
 * Translates one {@link JoinStep} to a Spark join, with the checks that its type requires. A {@link
 * JoinStrategy} supplies the join condition and the check for several matches.
 */
record JoinTranslation(PlanTranslation translation, JoinStep join, Set<ColumnRef> wanted) {
  Dataset<Row> rows() {
    return join.type().addsColumns()
        ? joined().finished(translation, join.columns().filter(wanted::contains))
        : semiOrAntiJoin();
  }

  private Dataset<Row> semiOrAntiJoin() {
    PreparedJoinSides inputs =
        PreparedJoinSides.of(translation, join, side(join.from()), side(join.to()));
    String type = join.type() == JoinType.SEMI ? "left_semi" : "left_anti";
    Column matches = inputs.strategy().joinCondition();
    return join.isReverse()
        ? inputs.to().join(inputs.from(), matches, type)
        : inputs.from().join(inputs.to(), matches, type);
  }

  /** Translates a join whose type adds the columns of its right side. */
  UncheckedJoinResult joined() {
    if (join.relation().is(BoundRelation.Trait.TRUSTED)) {
      translation.note("Trusted the " + join + ": nothing is checked.");
    }
    UncheckedJoinResult input = referringInput();
    boolean checksReferred = join.isChecked() && !isKnownUnique();
    boolean inOneTask =
        checksReferred
            && join.relation().condition().isEmpty()
            && join.to().size().exists(SizeEstimate::fitsOneTask);
    boolean broadcasts =
        !join.isReverse()
            && join.type() != JoinType.FULL
            && translation
                .broadcastThreshold()
                .allowsBroadcast(join.to(), join.requiredInputColumns(wanted));
    Dataset<Row> referred = side(join.to());
    PreparedJoinSides inputs =
        PreparedJoinSides.of(
            translation, join, input.rows(), inOneTask ? referred.coalesce(1) : referred);
    OuterSide to =
        outerSide(
            checksReferred ? inputs.strategy().checkedReferred(inputs.to()) : inputs.to(),
            nonNullKey(inputs.equiJoin()));
    boolean marksFrom = join.isReverse() && join.relation().condition().isDefined();
    OuterSide from =
        marksFrom
            ? outerSide(referring(inputs), Option.none())
            : new OuterSide(referring(inputs), lit(true));

    Dataset<Row> pairs =
        join.type() == JoinType.MANY_FILTERED && join.isChecked()
            ? joinReadingAllOf(from.rows, to, inputs.strategy().joinCondition())
            : from.rows.join(
                broadcasts
                    ? to.rows.hint("broadcast")
                    : checksReferred && !inOneTask ? withOwnShuffle(to.rows) : to.rows,
                inputs.strategy().joinCondition(),
                sparkJoinType());
    UncheckedJoinResult joined =
        input.with(
            join.isChecked()
                ? inputs.strategy().checkedPairs(pairs, to.isPresent.and(from.isPresent))
                : pairs);
    Seq<ColumnRef> read = join.to().columns().filter(wanted::contains);
    if (join.failsOnMissingRow()) {
      return joined.withMissingRowCheck(
          translation, to.isPresent, missingRowMessage(inputs.equiJoin()), read);
    }
    return join.type() == JoinType.OR_ELSE
        ? joined.replacing(
            read,
            column -> when(to.isPresent, translation.column(column)).otherwise(fallback(column)))
        : joined;
  }

  /**
   * Keeps the join from reusing the shuffle of the key check, because Spark splits a skewed join
   * only if both sides come straight from their own shuffle. This {@code coalesce} merges no
   * partitions, but makes Spark forget how the rows are partitioned.
   */
  private Dataset<Row> withOwnShuffle(Dataset<Row> checked) {
    return join.isReverse() || join.isOneToOne() ? checked : checked.coalesce(Integer.MAX_VALUE);
  }

  /**
   * Joins such that the referring rows, which hold the check for orphans, are always computed.
   * Spark would skip them if the filtered side turned out to be empty, so that side gets a row of
   * nulls, which is removed after the join. That row is data, since Spark would see that a null
   * literal matches nothing.
   */
  private Dataset<Row> joinReadingAllOf(
      Dataset<Row> referring, OuterSide filtered, Column condition) {
    StructType schema = SparkUtil.nullable(filtered.rows.schema());
    Dataset<Row> neverEmpty =
        filtered.rows.union(
            referring
                .sparkSession()
                .createDataFrame(List.of(RowFactory.create(new Object[schema.size()])), schema));
    return referring
        .join(neverEmpty, condition, sparkJoinType())
        .where(filtered.isPresent.equalTo(OrderedEvaluation.PIN));
  }

  /**
   * The rows of one side, and an expression that tells whether a row of the outer join has one of
   * them.
   */
  private record OuterSide(Dataset<Row> rows, Column isPresent) {}

  private OuterSide outerSide(Dataset<Row> rows, Option<Column> nonNullKey) {
    if (nonNullKey.isDefined()) {
      return new OuterSide(rows, nonNullKey.get().isNotNull());
    }
    String marker = translation.freshName("there");
    return new OuterSide(rows.withColumn(marker, lit(true)), col(marker).isNotNull());
  }

  /**
   * Finds a key column that is never null in a matched row, so that no marker column is needed to
   * detect a match.
   */
  private Option<Column> nonNullKey(EquiJoinStrategy keys) {
    return keys.relation()
        .to()
        .keys()
        .find(key -> key instanceof ColumnRef && !keys.nullsMatch() && !join.isReverse())
        .map(translation::column);
  }

  private String sparkJoinType() {
    return switch (join.type()) {
      case JOIN -> join.failsOnMissingRow() ? "left" : "inner";
      case LEFT, OR_ELSE -> "left";
      case FULL -> "full";
      case MANY, MANY_FILTERED -> join.failsOnMissingRow() ? "full" : "right";
      case INNER, SEMI, ANTI -> "inner";
    };
  }

  private Dataset<Row> referring(PreparedJoinSides inputs) {
    // A row whose foreign key is null refers to nothing, so it is not an orphan.
    Dataset<Row> rows =
        join.type() == JoinType.MANY
            ? inputs.from().filter(inputs.equiJoin().canMatch())
            : inputs.from();
    boolean checks =
        join.isChecked() && join.isOneToOne() && !isUnique(join.from(), join.relation().from());
    return checks ? inputs.equiJoin().checkedOneToOne(rows, join.referrer().identity()) : rows;
  }

  private boolean isKnownUnique() {
    BoundRelation.Side to = join.relation().to();
    boolean known = join.relation().isEquiJoin() && isUnique(join.to(), to);
    if (known) {
      translation.note(
          to.isDeclaredKey()
              ? "Knew already that the key of %s is unique.".formatted(to.label())
              : "Knew already that %s has one row for each %s."
                  .formatted(to.label(), to.keys().mkString(", ")));
    }
    return known;
  }

  /**
   * Whether the rows are known to be unique on the key. That does not help if nulls match, because
   * earlier checks skip keys with a null.
   */
  private boolean isUnique(Plan rows, BoundRelation.Side side) {
    return !join.relation().is(BoundRelation.Trait.NULLS_MATCH)
        && Grain.of(rows).isUniqueOn(side.keys());
  }

  private UncheckedJoinResult referringInput() {
    Set<ColumnRef> read = join.requiredInputColumns(HashSet.empty());
    if (join.from() instanceof JoinStep first
        && !join.isReverse()
        && first.type().addsColumns()
        && !first.isReverse()
        && !readsJoinedColumns(first, read)) {
      return new JoinTranslation(
              translation, first, first.outputsAmong(join.requiredInputColumns(wanted)))
          .joined();
    }
    return UncheckedJoinResult.of(side(join.from()));
  }

  private static boolean readsJoinedColumns(Plan plan, Set<ColumnRef> columns) {
    return plan instanceof JoinStep first
        && (first.right().columns().exists(columns::contains)
            || readsJoinedColumns(first.left(), columns));
  }

  private Dataset<Row> side(Plan plan) {
    return translation.rows(plan, join.requiredInputColumns(wanted));
  }

  private Column missingRowMessage(EquiJoinStrategy keys) {
    BoundRelation declared = join.relation();
    translation.note(
        "Checked that each %s finds its %s."
            .formatted(declared.from().label(), declared.to().label()));
    return new MissingRowCheck(join).message(translation.columns(keys.relation().fromTerms()));
  }

  private Column fallback(ColumnRef column) {
    return join.fallback(column)
        .map(translation::column)
        .getOrElseThrow(
            () ->
                new PipelineException(
                    "The unknown %s has no value for the derived column %s. Derive it after the join."
                        .formatted(join.relation().to().label(), column)));
  }
}
