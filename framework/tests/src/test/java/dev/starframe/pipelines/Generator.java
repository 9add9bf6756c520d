package dev.starframe.pipelines;

import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.PipelineException;
import dev.starframe.schema.Tag;
import java.util.List;
import java.util.function.Supplier;
import org.apache.spark.sql.SparkSession;

/** Draws pipelines from all operations of a frame. A new operation gets a case in {@link #step}. */
record Generator(SparkSession spark, RandomChoices random) {
  private static final int MOST_STEPS = 8;
  private static final int KINDS = 40;
  private static final int AGGREGATE = 14;

  /**
   * Most pipelines get only steps that their data allows, since a fault excuses any later alarm.
   */
  Pipeline pipeline() {
    boolean mayBreak = random.oneIn(4);
    Pipeline most = pipeline(Datasets.ALL, 1 + random.below(MOST_STEPS - 1), mayBreak);
    // Double counting shows only in a total.
    boolean totals = most.shape().columns().stream().anyMatch(Attribute::joined) && random.oneIn(2);
    return extended(most, Datasets.ALL, mayBreak, totals ? AGGREGATE : random.below(KINDS));
  }

  private Pipeline pipeline(List<Tag<Object>> free, int steps, boolean mayBreak) {
    Pipeline pipeline = Pipeline.source(spark, random, random.among(free));
    for (int done = 0; done < steps; done++) {
      pipeline = extended(pipeline, free, mayBreak, random.below(KINDS));
    }
    return pipeline;
  }

  private Pipeline extended(Pipeline input, List<Tag<Object>> free, boolean mayBreak, int first) {
    for (int kind = first; ; kind = random.below(KINDS)) {
      for (int attempt = 0; attempt < 12; attempt++) {
        try {
          Pipeline next = step(kind, input, free, mayBreak);
          boolean breaks = next.isBroken() && !input.isBroken();
          boolean empties = next.outcomes().get(0).isEmpty() && !input.outcomes().get(0).isEmpty();
          if ((mayBreak || !breaks) && (!empties || random.oneIn(20))) {
            return next;
          }
        } catch (AmbiguousStepException | DoubleCountingException drawAgain) {
          // Aggregations checks that a refusal has its reason.
        } catch (PipelineException refusal) {
          assertThat(refusal)
              .as(input.story())
              .hasMessageMatching(".*(must read a column of each|say anyway\\(\\)).*");
        }
      }
    }
  }

  private Pipeline step(int kind, Pipeline input, List<Tag<Object>> free, boolean mayBreak) {
    var rows = new RowSteps(random, input);
    List<Tag<Object>> unused =
        free.stream()
            .filter(
                tag ->
                    input.shape().datasets().stream()
                        .noneMatch(used -> used.base().orElse(used).equals(tag)))
            .toList();
    Supplier<Pipeline> other = () -> pipeline(unused, random.of(0, 0, 0, 1, 1, 2), mayBreak);
    Supplier<JoinSteps> joins =
        () -> {
          Pipeline right = other.get();
          boolean inRole = right.shape().root().equals(Datasets.BEE) && random.oneIn(2);
          return new JoinSteps(
              random, input, inRole ? new RowSteps(random, right).inRole() : right);
        };
    var spreads = new FanOutSteps(random, input);
    return switch (kind) {
      case 0, 1, 2, 3, 4, 5, 6 -> joins.get().forward();
      case 7, 8 -> joins.get().many();
      case 9 -> joins.get().reverseFilter();
      case 10, 11, 12 -> rows.filter();
      case 13 -> rows.check();
      case AGGREGATE, 15, 16, 17 -> new Aggregations(random, input).draw(random.among(free));
      case 18, 19 -> rows.withColumn();
      case 20, 31 -> Windows.draw(random, input);
      case 21 -> rows.project(random.among(free));
      case 22, 23 -> rows.sortBy();
      case 24 -> rows.limit();
      case 25 ->
          random.oneIn(2)
              ? rows.distinct()
              : new RowSteps(random, rows.project(random.among(free))).distinct();
      case 26, 29 -> rows.union();
      case 27 -> random.<Supplier<Pipeline>>of(rows::latestBy, rows::root, rows::inRole).get();
      case 28 -> random.oneIn(2) ? rows.lambdaFilter() : rows.lambdaMap();
      case 32 ->
          Windows.scalar(
              random, input, random.oneIn(2) ? input : pipeline(free, random.below(2), mayBreak));
      case 33 -> new Reports(random, input, random.among(free)).subtotals();
      case 34 -> new Reports(random, input, random.among(free)).pivot();
      case 35 -> spreads.explode();
      case 36 -> spreads.crossJoin(other.get());
      case 37 -> {
        List<Tag<Object>> two = random.shuffled(unused);
        AmbiguousStepException.unless(two.size() > 1);
        yield spreads.joinThrough(
            Pipeline.source(spark, random, two.get(0)), Pipeline.source(spark, random, two.get(1)));
      }
      case 38 -> spreads.fullJoin(other.get(), random.among(free));
      case 39 -> rows.intersectOrExcept();
      default -> rows.tuning();
    };
  }
}
