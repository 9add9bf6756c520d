package dev.starframe.examples.retail;

import static dev.starframe.expr.Aggregates.sum;

import dev.starframe.expr.Measure;
import dev.starframe.schema.Added;
import dev.starframe.schema.CopiesFrom;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.InUnit;
import dev.starframe.schema.Key;
import dev.starframe.schema.NonAdditive;
import dev.starframe.schema.References;
import dev.starframe.schema.SemiAdditive;
import dev.starframe.schema.Sensitive;
import dev.starframe.schema.StarSchema;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** The datasets of the retail example. */
final class Schema {
  private Schema() {}

  record CustomerId(int value) {}

  record ProductId(int value) {}

  record Euros(@Decimal(precision = 30, scale = 8) BigDecimal value) {}

  enum Op {
    I,
    U,
    D
  }

  @Fact
  record CustomerChange(
      CustomerId customerId,
      Instant changedAt,
      Op op,
      @Nullable String segment,
      @Sensitive @Nullable String email) {}

  @Dimension
  record Customer(
      long customerKey,
      @Key CustomerId customerId,
      @Key Instant validFrom,
      @Nullable Instant validTo,
      String segment,
      @Sensitive @Nullable String email) {}

  @Fact
  @CopiesFrom(Product.class)
  record Listing(ProductId productId, String category, @Added @Nullable String brand) {}

  @Dimension
  record Product(
      @Key ProductId productId,
      String category,
      @Added @Nullable String brand,
      LocalDate listedOn) {}

  @Dimension
  record Rate(
      @Key LocalDate day,
      @Key String currency,
      @Decimal(precision = 9, scale = 6) BigDecimal toEur) {}

  @Fact
  record Order(
      @Key long lineId,
      CustomerId customerId,
      @References(Product.class) ProductId productId,
      Instant orderedAt,
      @Nullable Instant shippedAt,
      int quantity,
      @NonAdditive @InUnit("currency") @Decimal(precision = 9, scale = 2) BigDecimal unitPrice,
      String currency) {}

  @Fact
  record Stock(
      LocalDate day,
      @References(Product.class) ProductId productId,
      @SemiAdditive(time = "day") int onHand) {}

  @StarSchema(
      fact = Order.class,
      joins = {Customer.class, Product.class, Rate.class})
  static final class Sales extends Sales_ {
    static final Measure<Order, Sales, Euros> REVENUE =
        Measure.of(sum(ORDER.unitPrice.times(ORDER.quantity).times(RATE.toEur).as(Euros.class)));
  }

  @Fact
  @CopiesFrom(Customer.class)
  record CustomerVersion(
      CustomerId customerId, Instant validFrom, @Nullable Instant validTo, String segment) {}

  @Fact
  record Violation(long lineId, String rule) {}

  @Fact
  record SegmentRevenue(LocalDate month, String segment, Euros revenue) {}

  @Fact
  record CategoryRevenue(LocalDate month, String category, Euros revenue) {}

  @Fact
  record ClosingStock(LocalDate month, String category, long onHand) {}
}
