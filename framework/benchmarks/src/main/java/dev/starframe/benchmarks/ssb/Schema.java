package dev.starframe.benchmarks.ssb;

import dev.starframe.schema.Dimension;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Key;
import dev.starframe.schema.References;
import org.jspecify.annotations.Nullable;

/** The columns that the queries read, and what they yield. */
final class Schema {
  private Schema() {}

  @Dimension
  record Day(@Key int dateKey, int year, int month, int week) {}

  @Dimension
  record Customer(@Key int custKey, String city, String nation, String region) {}

  @Dimension
  record Supplier(@Key int suppKey, String city, String nation, String region) {}

  @Dimension
  record Part(@Key int partKey, String maker, String category, String brand) {}

  @Fact
  record Sale(
      @References(Day.class) int dateKey,
      @References(Customer.class) int custKey,
      @References(Supplier.class) int suppKey,
      @References(Part.class) int partKey,
      int quantity,
      int discount,
      long price,
      long revenue,
      long cost) {}

  @Fact
  record Gain(@Nullable Long total) {}

  @Fact
  record ByOne(int year, String label, long total) {}

  @Fact
  record ByTwo(int year, String first, String second, long total) {}
}
