package dev.starframe.benchmarks.tpch;

import dev.starframe.benchmarks.tpch.Schema.Order;
import dev.starframe.benchmarks.tpch.Schema.Supplier;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/** What the queries yield, and what they hold on the way. */
final class Answers {
  private Answers() {}

  @Fact
  record Pricing(
      String returnFlag,
      String lineStatus,
      @Decimal(precision = 38, scale = 2) BigDecimal quantity,
      @Decimal(precision = 38, scale = 2) BigDecimal base,
      @Decimal(precision = 38, scale = 4) BigDecimal discounted,
      @Decimal(precision = 38, scale = 6) BigDecimal charged,
      @Decimal(precision = 38, scale = 6) BigDecimal meanQuantity,
      @Decimal(precision = 38, scale = 6) BigDecimal meanPrice,
      @Decimal(precision = 38, scale = 6) BigDecimal meanDiscount,
      long lines) {}

  @Fact
  record Cheapest(
      @Decimal(precision = 38, scale = 2) BigDecimal balance,
      String supplier,
      String nation,
      long part,
      String maker,
      String address,
      String phone,
      String comment) {}

  @Fact
  record Unshipped(
      long order,
      @Decimal(precision = 38, scale = 4) BigDecimal revenue,
      LocalDate day,
      int priority) {}

  @Fact
  record Tally(String label, long count) {}

  @Fact
  record Revenue(String nation, @Decimal(precision = 38, scale = 4) BigDecimal revenue) {}

  @Fact
  record Total(@Nullable @Decimal(precision = 38, scale = 6) BigDecimal value) {}

  @Fact
  record Trade(
      String seller,
      String buyer,
      int year,
      @Decimal(precision = 38, scale = 4) BigDecimal revenue) {}

  @Fact
  record Share(int year, @Decimal(precision = 38, scale = 6) BigDecimal share) {}

  @Fact
  record Profit(String nation, int year, @Decimal(precision = 38, scale = 4) BigDecimal profit) {}

  @Fact
  record Returns(
      long customer,
      String name,
      @Decimal(precision = 38, scale = 4) BigDecimal revenue,
      @Decimal(precision = 38, scale = 2) BigDecimal balance,
      String nation,
      String address,
      String phone,
      String comment) {}

  @Fact
  record Stock(long part, @Decimal(precision = 38, scale = 2) BigDecimal value) {}

  @Fact
  record Urgency(String mode, long high, long low) {}

  @Fact
  record Orders(long customer, long orders) {}

  @Fact
  record Customers(long orders, long customers) {}

  @Fact
  record Sold(
      @References(Supplier.class) long suppKey,
      @Decimal(precision = 38, scale = 4) BigDecimal revenue) {}

  @Fact
  record Best(
      long supplier,
      String name,
      String address,
      String phone,
      @Decimal(precision = 38, scale = 4) BigDecimal revenue) {}

  @Fact
  record Choice(String brand, String type, int size, long suppliers) {}

  @Fact
  record Volume(
      @References(Order.class) long orderKey,
      @Decimal(precision = 38, scale = 2) BigDecimal quantity) {}

  @Fact
  record Large(
      String name,
      long customer,
      long order,
      LocalDate day,
      @Decimal(precision = 38, scale = 2) BigDecimal price,
      @Decimal(precision = 38, scale = 2) BigDecimal quantity) {}

  @Fact
  record Shipped(
      @Key long partKey,
      @Key long suppKey,
      @Decimal(precision = 38, scale = 2) BigDecimal quantity) {}

  @Fact
  record Contact(String name, String address) {}

  @Fact
  record Prospects(
      String country, long customers, @Decimal(precision = 38, scale = 2) BigDecimal balance) {}
}
