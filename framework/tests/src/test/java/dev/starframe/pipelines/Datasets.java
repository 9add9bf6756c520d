package dev.starframe.pipelines;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Key;
import dev.starframe.schema.Role;
import dev.starframe.schema.Tag;
import io.vavr.control.Try;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** Small tables of one shape, so that any step can follow any other. */
final class Datasets {
  @Dimension
  record Ant(
      @Key int id,
      int fk,
      @Nullable Integer opt,
      int since,
      @Nullable Integer until,
      long amount,
      @Decimal(precision = 9, scale = 2) BigDecimal price,
      @Decimal(precision = 38, scale = 18) @Nullable BigDecimal wide,
      String note) {}

  @Dimension
  record Bee(
      @Key int id,
      int fk,
      @Nullable Integer opt,
      int since,
      @Nullable Integer until,
      long amount,
      @Decimal(precision = 9, scale = 2) BigDecimal price,
      @Decimal(precision = 38, scale = 18) @Nullable BigDecimal wide,
      String note) {}

  @Dimension
  record Cat(
      @Key int id,
      int fk,
      @Nullable Integer opt,
      int since,
      @Nullable Integer until,
      long amount,
      @Decimal(precision = 9, scale = 2) BigDecimal price,
      @Decimal(precision = 38, scale = 18) @Nullable BigDecimal wide,
      String note) {}

  @Dimension
  record Dog(
      @Key int id,
      int fk,
      @Nullable Integer opt,
      int since,
      @Nullable Integer until,
      long amount,
      @Decimal(precision = 9, scale = 2) BigDecimal price,
      @Decimal(precision = 38, scale = 18) @Nullable BigDecimal wide,
      String note) {}

  @Role
  record Queen(Bee bee) {}

  static final List<Tag<Object>> ALL =
      List.of(cast(Ant_.tag()), cast(Bee_.tag()), cast(Cat_.tag()), cast(Dog_.tag()));
  static final Tag<Object> BEE = ALL.get(1);
  static final Tag<Object> QUEEN = cast(Queen_.tag());

  private static final String WIDEST = "99999999999999999999.999999999999999999";

  private Datasets() {}

  /** The types that keep a user from going wrong would keep a generator from going anywhere. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  static <T> T cast(Object value) {
    return (T) value;
  }

  /** Mostly one row for each of the ids 0 to 3. */
  static List<List<Object>> rows(Dice dice) {
    var ids = new ArrayList<>(List.of(0, 1, 2, 3));
    switch (dice.below(16)) {
      case 0, 1, 2 -> ids.addAll(List.of(dice.below(4), dice.below(4), 4));
      case 3, 4 -> ids.remove(dice.below(4));
      case 5 -> ids.addAll(List.of(0, 1, 2, 3));
      default -> ids.addAll(dice.oneIn(2) ? List.of() : List.of(4, 5));
    }
    return dice.oneIn(40)
        ? List.of()
        : dice.shuffled(ids).stream().map(id -> row(dice, id)).toList();
  }

  private static List<Object> row(Dice dice, int id) {
    int since = dice.of(0, 0, 0, 1, 2, 3);
    return Arrays.asList(
        id,
        dice.oneIn(12) ? dice.of(9, Integer.MAX_VALUE, Integer.MIN_VALUE) : dice.below(4),
        dice.oneIn(3) ? null : dice.oneIn(2) ? (Object) id : (Object) dice.below(5),
        since,
        dice.oneIn(2) ? null : since + dice.below(3),
        dice.oneIn(6)
            ? dice.of(Long.MAX_VALUE, Long.MIN_VALUE, -Long.MAX_VALUE)
            : dice.oneIn(2) ? 100L : (long) dice.below(200) - 50,
        new BigDecimal(dice.of("0.00", "0.01", "1.50", "-2.25", "3.00", "200.01", "9999999.99")),
        dice.oneIn(4)
            ? null
            : new BigDecimal(
                    dice.of(
                        "100",
                        "20001",
                        "1.5",
                        "1E-18",
                        "0.004999999999999999",
                        "0",
                        WIDEST,
                        "-" + WIDEST))
                .setScale(18),
        dice.of("1", "2", "2", "30", "0", "n/a"));
  }

  /** A row that is in no table. */
  static List<Object> invented(int number) {
    var decimal = BigDecimal.valueOf(number);
    return List.of(
        number,
        number,
        number,
        number,
        number,
        (long) number,
        decimal.setScale(2),
        decimal.setScale(18),
        "" + number);
  }

  static Object record(Tag<Object> tag, List<Object> values) {
    return tag.equals(QUEEN)
        ? new Queen((Bee) record(BEE, values))
        : Try.of(() -> tag.type().getDeclaredConstructors()[0].newInstance(values.toArray())).get();
  }

  /**
   * Spark computes what it can of a local list while it plans, so most tables are spread over
   * tasks.
   */
  static AnnotatedDataFrame<Object, Nil> frame(
      SparkSession spark, Dice dice, Tag<Object> tag, List<List<Object>> rows) {
    if (dice.oneIn(4)) {
      return AnnotatedDataFrame.of(spark, tag, rows.stream().map(row -> record(tag, row)).toList());
    }
    var schema =
        DataTypes.createStructType(
            tag.fields().stream()
                .map(
                    field ->
                        DataTypes.createStructField(field.name(), field.type().sparkType(), true))
                .toList());
    var spread =
        JavaSparkContext.fromSparkContext(spark.sparkContext())
            .parallelize(
                rows.stream().map(row -> RowFactory.create(row.toArray())).toList(),
                1 + dice.below(2));
    var frame = AnnotatedDataFrame.adopt(tag, spark.createDataFrame(spread, schema));
    return dice.oneIn(4) ? frame : frame.estimatedRows(dice.of(4L, 4L, 1_000_000L));
  }
}
