package dev.starframe.benchmarks.tpch;

import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import dev.starframe.schema.Role;
import java.math.BigDecimal;
import java.time.LocalDate;

/** The columns of TPC-H that its queries read. */
final class Schema {
  private Schema() {}

  @Dimension
  record Region(@Key long regionKey, String name) {}

  @Dimension
  record Nation(@Key long nationKey, String name, @References(Region.class) long regionKey) {}

  /** A customer's nation. */
  @Role
  record Home(Nation nation) {}

  @Dimension
  record Supplier(
      @Key long suppKey,
      String name,
      String address,
      @References(Nation.class) long nationKey,
      String phone,
      @Decimal(precision = 15, scale = 2) BigDecimal acctBal,
      String comment) {}

  @Dimension
  record Customer(
      @Key long custKey,
      String name,
      String address,
      @References(Home.class) long nationKey,
      String phone,
      @Decimal(precision = 15, scale = 2) BigDecimal acctBal,
      String mktSegment,
      String comment) {}

  @Dimension
  record Part(
      @Key long partKey,
      String name,
      String mfgr,
      String brand,
      String type,
      int size,
      String container) {}

  @Dimension
  record Offer(
      @Key @References(Part.class) long partKey,
      @Key @References(Supplier.class) long suppKey,
      int availQty,
      @Decimal(precision = 15, scale = 2) BigDecimal supplyCost) {}

  @Dimension
  record Order(
      @Key long orderKey,
      @References(Customer.class) long custKey,
      String orderStatus,
      @Decimal(precision = 15, scale = 2) BigDecimal totalPrice,
      LocalDate orderDate,
      String orderPriority,
      int shipPriority,
      String comment) {}

  @Fact
  record Line(
      @References(Order.class) long orderKey,
      @References(Part.class) long partKey,
      @References(Supplier.class) long suppKey,
      @Decimal(precision = 15, scale = 2) BigDecimal quantity,
      @Decimal(precision = 15, scale = 2) BigDecimal extendedPrice,
      @Decimal(precision = 15, scale = 2) BigDecimal discount,
      @Decimal(precision = 15, scale = 2) BigDecimal tax,
      String returnFlag,
      String lineStatus,
      LocalDate shipDate,
      LocalDate commitDate,
      LocalDate receiptDate,
      String shipInstruct,
      String shipMode) {}

  /** Another line of the same order. */
  @Role
  record Other(Line line) {}
}
