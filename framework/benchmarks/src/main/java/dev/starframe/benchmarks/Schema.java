package dev.starframe.benchmarks;

import dev.starframe.schema.Decimal;
import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import java.math.BigDecimal;
import java.time.LocalDate;
import org.jspecify.annotations.Nullable;

/**
 * TPC-H as a snowflake, with two additions: a copy of the lines that is partitioned by month, and
 * versioned supplier ratings.
 */
final class Schema {
  private Schema() {}

  @Dimension
  record Region(@Key long regionKey, String regionName) {}

  @Dimension
  record Nation(@Key long nationKey, String nationName, @References(Region.class) long regionKey) {}

  @Dimension
  record Supplier(
      @Key long supplierKey, String supplierName, @References(Nation.class) long nationKey) {}

  @Dimension
  record Customer(@Key long customerKey, String customerName, String segment) {}

  @Dimension
  record Part(
      @Key long partKey, String partName, String brand, String type, int size, String container) {}

  @Dimension
  record Order(
      @Key long orderKey,
      @References(Customer.class) long customerKey,
      LocalDate orderDate,
      String priority) {}

  @Fact
  record Line(
      @References(Order.class) long orderKey,
      @References(Part.class) long partKey,
      @References(Supplier.class) long supplierKey,
      long quantity,
      @Decimal(precision = 12, scale = 2) BigDecimal price,
      @Decimal(precision = 3, scale = 2) BigDecimal discount,
      LocalDate shipDate,
      String shipMode) {}

  @Dimension
  record ShipMonth(@Key LocalDate shipMonth, int year, String monthName) {}

  @Fact
  record MonthlyLine(
      @Decimal(precision = 12, scale = 2) BigDecimal price,
      @Decimal(precision = 3, scale = 2) BigDecimal discount,
      @References(ShipMonth.class) LocalDate shipMonth) {}

  @Dimension
  record Rating(
      @Key long supplierKey, @Key LocalDate validFrom, @Nullable LocalDate validTo, String grade) {}

  @Fact
  record Revenue(String label, @Decimal(precision = 38, scale = 4) BigDecimal revenue) {}

  @Fact
  record WideLine(
      long orderKey,
      LocalDate shipDate,
      String brand,
      String supplierName,
      @Decimal(precision = 17, scale = 4) BigDecimal revenue) {}

  @Fact
  record Timing(String query, String variant, double medianMs) {}
}
