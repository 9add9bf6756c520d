package dev.starframe.internal.translate;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;

import dev.starframe.internal.plan.BoundRelation;
import dev.starframe.internal.plan.Cached;
import dev.starframe.internal.plan.JoinStep;
import dev.starframe.internal.plan.Joins;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.plan.Step;
import dev.starframe.internal.plan.Verb;
import dev.starframe.internal.term.Ref;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Term;
import io.vavr.collection.Seq;
import io.vavr.collection.Set;
import io.vavr.collection.Vector;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Counts the faults of one join, and stops at none. */
public final class Inspection {
  private static final int SAMPLES = 5;

  /** How many there are of one kind of fault, and the keys of a few. */
  public record Finding(long count, List<String> samples) {}

  private final BoundRelation relation;
  private final Translation build;
  private final Dataset<Row> from;
  private final ByVersion to;

  /** The preparation drops what the wanted columns do not need. */
  public Inspection(
      SparkSession spark, JoinStep join, BiFunction<Plan, Set<Ref>, Plan> preparation) {
    this.relation = join.relation();
    this.build = new Translation(spark);
    Set<Ref> needed = relation.refs().toSet();
    this.from = build.of(preparation.apply(lenient(join.from()), needed), needed);
    this.to =
        ByVersion.of(
            build, relation, build.of(preparation.apply(lenient(join.to()), needed), needed));
  }

  /** Earlier joins neither stop, nor lose or repeat rows. */
  private static Plan lenient(Plan plan) {
    return Joins.trusted(uncached(plan))
        .transform(
            step -> {
              if (!(step instanceof JoinStep join)
                  || join.reversed()
                  || !join.verb().addsColumns()) {
                return step;
              }
              Plan anyOne =
                  join.relation().isByKeys()
                      ? new Step(
                          join.right(), join.relation().toKeys(), false, Inspection::onePerKey)
                      : join.right();
              return join.withSides(join.left(), anyOne)
                  .with(join.verb() == Verb.JOIN ? Verb.LEFT : join.verb(), join.relation());
            });
  }

  private static Plan uncached(Plan plan) {
    return plan.transform(step -> step instanceof Cached cached ? uncached(cached.input()) : step);
  }

  private static Dataset<Row> onePerKey(Dataset<Row> rows, Seq<Column> key) {
    String name = "the key";
    return rows.withColumn(name, functions.struct(Spark.array(key)))
        .dropDuplicates(new String[] {name})
        .drop(name);
  }

  public long rows() {
    return from.count();
  }

  public long nullKeys() {
    return from.filter(Spark.any(build.columns(relation.fromKeys(), from).map(Column::isNull)))
        .count();
  }

  public Finding unmatched() {
    return finding(
        from.join(to.rows(), to.matches(from), "left_anti"), relation.fromTerms(), false);
  }

  public Finding duplicates() {
    String flag = build.freshName("duplicate");
    if (relation.condition().isDefined()) {
      var custom = new ByCondition(build, relation);
      Dataset<Row> pairs = from.join(custom.prepare(to).rows(), to.matches(from));
      return finding(
          pairs.withColumn(flag, custom.isAmbiguous(pairs, lit(true))).filter(col(flag)),
          relation.fromTerms(),
          true);
    }
    return finding(
        to.rows().withColumn(flag, to.isDuplicate()).filter(col(flag)), relation.toKeys(), true);
  }

  private Finding finding(Dataset<Row> faulty, Seq<Term> key, boolean countKeys) {
    Dataset<Row> keys =
        faulty.select(
            Spark.array(
                build
                    .columns(key, faulty)
                    .zipWithIndex((value, i) -> value.cast(DataTypes.StringType).as("k" + i))));
    long count = (countKeys ? keys.distinct() : keys).count();
    if (count == 0 || relation.isSensitive()) {
      return new Finding(count, List.of());
    }
    Column text =
        functions.concat_ws(
            ", ",
            Spark.array(
                Vector.of(keys.columns()).map(name -> functions.coalesce(col(name), lit("null")))));
    List<Row> samples =
        keys.select(text.as("key")).distinct().orderBy("key").limit(SAMPLES).collectAsList();
    return new Finding(count, samples.stream().map(row -> row.getString(0)).toList());
  }
}
