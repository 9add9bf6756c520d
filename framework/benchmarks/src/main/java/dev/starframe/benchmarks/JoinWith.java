package dev.starframe.benchmarks;

import static org.apache.spark.sql.functions.col;

import dev.starframe.benchmarks.Schema.Revenue;
import java.math.BigDecimal;
import java.util.List;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import scala.Tuple2;
import scala.Tuple3;

/**
 * Spark's typed {@code joinWith} and a lambda. It cannot prune columns, so it is measured with and
 * without help.
 */
final class JoinWith {
  private JoinWith() {}

  /** On the tables' whole rows, as typed datasets usually are. */
  static List<Revenue> revenueByContainer(HandWritten tables) {
    Dataset<Row> lines = tables.table(Line_.tag());
    Dataset<Row> parts = tables.table(Part_.tag());
    int price = lines.schema().fieldIndex("price");
    int discount = lines.schema().fieldIndex("discount");
    int container = parts.schema().fieldIndex("container");
    MapFunction<Tuple2<Row, Row>, Tuple2<String, BigDecimal>> revenue =
        pair ->
            new Tuple2<>(
                pair._2().getString(container),
                pair._1()
                    .getDecimal(price)
                    .multiply(BigDecimal.ONE.subtract(pair._1().getDecimal(discount))));
    return totals(
        lines.joinWith(parts, lines.col("part_key").equalTo(parts.col("part_key"))), revenue);
  }

  /** With the columns narrowed by hand to those that the query needs. */
  static List<Revenue> revenueByBrand(HandWritten tables) {
    Dataset<Tuple3<Long, BigDecimal, BigDecimal>> lines =
        tables
            .table(Line_.tag())
            .select("part_key", "price", "discount")
            .as(Encoders.tuple(Encoders.LONG(), Encoders.DECIMAL(), Encoders.DECIMAL()));
    Dataset<Tuple2<Long, String>> parts =
        tables
            .table(Part_.tag())
            .select("part_key", "brand")
            .as(Encoders.tuple(Encoders.LONG(), Encoders.STRING()));
    MapFunction<
            Tuple2<Tuple3<Long, BigDecimal, BigDecimal>, Tuple2<Long, String>>,
            Tuple2<String, BigDecimal>>
        revenue =
            pair ->
                new Tuple2<>(
                    pair._2()._2(),
                    pair._1()._2().multiply(BigDecimal.ONE.subtract(pair._1()._3())));
    return totals(
        lines.joinWith(parts, lines.col("part_key").equalTo(parts.col("part_key"))), revenue);
  }

  private static <P> List<Revenue> totals(
      Dataset<P> pairs, MapFunction<P, Tuple2<String, BigDecimal>> revenue) {
    return HandWritten.totals(
        pairs
            .map(revenue, Encoders.tuple(Encoders.STRING(), Encoders.DECIMAL()))
            .toDF("label", "revenue"),
        "label",
        col("revenue"));
  }
}
