package dev.starframe.expr;

import dev.starframe.internal.term.Call;
import dev.starframe.internal.term.Literal;
import dev.starframe.internal.term.Logic;
import dev.starframe.internal.term.Ordering;
import dev.starframe.internal.term.Spark;
import dev.starframe.internal.term.Sums;
import dev.starframe.internal.term.Term;
import dev.starframe.lineage.Lineage;
import dev.starframe.schema.ColumnType;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.math.BigDecimal;
import java.util.function.BiFunction;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;

/**
 * A window: the rows that agree in the partition's expressions, in an order. Its functions are
 * added to a frame with {@code withColumn}.
 */
public final class Over<D, J extends Lineage> {
  private final Seq<Term> partition;
  private final Seq<Ordering> order;

  private Over(Seq<Term> partition, Seq<Ordering> order) {
    this.partition = partition;
    this.order = order;
  }

  /** All rows in this order. Without {@link #per}, one task handles them all. */
  public static <D, J extends Lineage> Over<D, J> orderBy(SortKey<D, J> key) {
    return new Over<>(Vector.empty(), Vector.of(key.ordering()));
  }

  /** Breaks the ties of the order so far. */
  public Over<D, J> thenBy(SortKey<D, J> key) {
    return new Over<>(partition, order.append(key.ordering()));
  }

  /** Starts anew for each value of the expression. Call it again for more expressions. */
  public Over<D, J> per(Operand<D, J, ?> key) {
    Logic.requireComparable(key.term(), "partition by");
    return new Over<>(partition.append(key.term()), order);
  }

  /** The row's rank from 1. Ties share a rank, and leave a gap after it. */
  public Windowed<D, J, Integer, WholeExpr<D, J, Integer>> rank() {
    return position("rank", functions.rank());
  }

  /** The row's rank from 1. Ties share a rank, and leave no gap. */
  public Windowed<D, J, Integer, WholeExpr<D, J, Integer>> denseRank() {
    return position("denseRank", functions.dense_rank());
  }

  /** The row's position from 1. Ties are in no particular order. */
  public Windowed<D, J, Integer, WholeExpr<D, J, Integer>> rowNumber() {
    return position("rowNumber", functions.row_number());
  }

  /**
   * The value so many rows earlier; absent if there is no such row. A negative number looks ahead.
   */
  public <T, E extends Expr<D, J, T>> Windowed<D, J, T, MaybeOf<D, J, T, E>> lag(
      E value, int rows) {
    return shifted(value.term(), rows);
  }

  /** The value so many rows earlier; absent if there is no such row or value. */
  public <T, E extends Expr<D, J, T>> Windowed<D, J, T, MaybeOf<D, J, T, E>> lag(
      MaybeOf<D, J, T, E> value, int rows) {
    return shifted(value.term(), rows);
  }

  /** The sum up to this row, with the rows that tie with it. */
  public Windowed<D, J, BigDecimal, DecimalExpr<D, J>> runningSum(DecimalExpr<D, J> number) {
    return running(number.term());
  }

  /** The sum up to this row, with the rows that tie with it. */
  public Windowed<D, J, Long, WholeExpr<D, J, Long>> runningSum(WholeExpr<D, J, ?> number) {
    return running(number.term());
  }

  /** The sum up to this row, with the rows that tie with it. */
  public Windowed<D, J, Double, RealExpr<D, J, Double>> runningSum(RealExpr<D, J, ?> number) {
    return running(number.term());
  }

  private Windowed<D, J, Integer, WholeExpr<D, J, Integer>> position(String name, Column function) {
    return new Windowed<>(
        new WholeExpr<>(
            call(
                name,
                ColumnType.INT,
                new Literal(1, ColumnType.INT),
                (unused, window) -> function.over(window))));
  }

  private <T, E extends Expr<D, J, T>> Windowed<D, J, T, MaybeOf<D, J, T, E>> shifted(
      Term value, int rows) {
    return new Windowed<>(
        new MaybeOf<>(
            call("lag", value.type(), value, (x, window) -> functions.lag(x, rows).over(window))));
  }

  private <S, E extends Expr<D, J, S>> Windowed<D, J, S, E> running(Term number) {
    E sum =
        Kinds.expr(
            call(
                "runningSum",
                Sums.type(number.type()),
                number,
                (x, window) -> Sums.of(number, x, total -> total.over(window))));
    return new Windowed<>(sum, Vector.of(number), partition);
  }

  private Term call(
      String name,
      ColumnType<?> type,
      Term operand,
      BiFunction<Column, WindowSpec, Column> function) {
    return new Call(
        name,
        type,
        partition.prepend(operand).appendAll(order.map(Ordering::term)),
        Call.Nature.WINDOW,
        columns -> {
          Seq<Column> sorted = order.zipWith(columns.takeRight(order.size()), Ordering::applyTo);
          return function.apply(
              columns.head(),
              Window.partitionBy(Spark.array(columns.tail().take(partition.size())))
                  .orderBy(Spark.array(sorted)));
        });
  }
}
