package dev.starframe.frames;

import static dev.starframe.expr.Expressions.call;
import static dev.starframe.expr.Expressions.when;
import static dev.starframe.testkit.TestSpark.frame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.BadValueException;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.ColumnType;
import dev.starframe.schema.Embedded;
import dev.starframe.schema.Fact;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Projections in a row become one of Spark's, where no one could tell. */
class SharedProjectionsTest {
  @Fact
  record Entry(int id, String text) {}

  @Fact
  record Parsed(int id, int number) {}

  @Embedded
  record Twins(String one, String other) {}

  @Fact
  record Birth(@Nullable Twins twins) {}

  private static final Entry_<Entry, Nil> ENTRY = Entry_.columns();
  private static final Parsed_<Parsed, Nil> PARSED = Parsed_.columns();

  private final AnnotatedDataFrame<Entry, Nil> entries =
      frame(Entry_.tag(), new Entry(1, "7"), new Entry(2, "n/a")).repartition(2);

  private static long projections(AnnotatedDataFrame<?, ?> frame) {
    return frame
        .toDF()
        .queryExecution()
        .analyzed()
        .toString()
        .lines()
        .filter(line -> line.contains("Project ["))
        .count();
  }

  private static AnnotatedDataFrame<Parsed, Nil> parsed(AnnotatedDataFrame<Entry, Nil> rows) {
    return Parsed_.project(rows).id(ENTRY.id).number(ENTRY.text.toInt());
  }

  @Test
  void columnsThatAreOnlyPassedOnNeedNoFurtherProjection() {
    var first = entries.filter(ENTRY.id.is(1));
    var swapped = Parsed_.project(parsed(first)).id(PARSED.number).number(PARSED.id);

    assertThat(swapped.collect()).containsExactly(new Parsed(7, 1));
    assertThat(projections(swapped)).isEqualTo(projections(first));
  }

  @Test
  void aColumnFailsInRowsWhereALaterProjectionDoesNotReadIt() {
    var some =
        Parsed_.project(parsed(entries))
            .id(PARSED.id)
            .number(when(PARSED.id.is(1), PARSED.number).otherwise(0));

    assertThatThrownBy(some::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("n/a");
  }

  @Test
  void aColumnThatIsPassedOnTwiceIsComputedOnce() {
    var drawn =
        Parsed_.project(entries)
            .id(ENTRY.id)
            .number(
                call(id -> functions.hash(id, functions.expr("uuid()")), ENTRY.id)
                    .asInt()
                    .orElse(0));
    var twice = Parsed_.project(drawn).id(PARSED.number).number(PARSED.number);

    assertThat(twice.collect()).hasSize(2).allMatch(row -> row.id() == row.number());
  }

  @Test
  void aRecordIsNotComputedAgainForEachOfItsParts() {
    Column twins =
        functions.expr("transform(array(uuid()), it -> named_struct('one', it, 'other', it))[0]");
    var births =
        Birth_.project(entries)
            .twins(call(id -> twins, ENTRY.id).as(ColumnType.recordOf(Twins_.tag())));

    assertThat(births.collect())
        .hasSize(2)
        .allMatch(birth -> birth.twins().one().equals(birth.twins().other()));
  }
}
