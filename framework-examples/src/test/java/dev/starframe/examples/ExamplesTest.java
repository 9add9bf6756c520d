package dev.starframe.examples;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.starframe.examples.devices.Devices;
import dev.starframe.examples.flights.Flights;
import dev.starframe.examples.northwind.Northwind;
import dev.starframe.examples.payments.Payments;
import dev.starframe.examples.sales.Sales;
import dev.starframe.examples.statistics.Tutorial;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ExamplesTest {
  static final Path DEVICES =
      Path.of(System.getProperty("starframe.root"), "framework-examples/samples/devices");

  @Test
  void devicesSumsCalibratedValuesByDayInUtc() {
    assertThat(Collected.of(Devices::run, DEVICES).rows("daily_totals"))
        .hasSize(7)
        .contains(
            "2026-02-09 Nordlys Instruments Rain Gauge 4 Heated Norway 2 9.603750",
            "2026-02-10 Kestrel & Wren, Ltd. Flow Meter unknown 1 296.500000");
  }

  @Test
  void salesFiltersRenamesConvertsAndTotals() {
    Collected sales = Collected.of(Sales::run, DEVICES);
    assertThat(sales.rows("above_100")).hasSize(5);
    assertThat(sales.rows("from_600_to_5000")).containsExactly("2020-04-01 2 4543.35");
    assertThat(sales.rows("bookings")).hasSize(6);
    assertThat(sales.rows("totals"))
        .containsExactly(
            "1 AQ 85594.44 28531.48 101857.3836",
            "2 BR 4553.34 2276.67 5418.4746",
            "3 CS 1233451.33 1233451.33 1467807.0827");
    assertThat(sales.rows("fourth_quarter"))
        .containsExactly("1 Quill 1 2020-10-01", "2 Reed 1 2020-10-01", "3 Stone 0 null");
  }

  @Test
  void paymentsFindsTheTotalsAbove25() {
    assertThat(Collected.of(Payments::run, DEVICES).rows("above_25"))
        .containsExactly("Mill 2026-03-02 27.50", "Dairy 2026-03-03 31.20");
  }

  @Test
  void statisticsMatchTheKnownFigures() {
    Collected tutorial = Collected.ofPublicData(Tutorial::run, "tutorial");
    assertThat(numbers(tutorial.rows("car_figures").get(0)))
        .containsExactly(
            new double[] {32, 20.223125, 6.318289, 0.8834, 37667.5403, 217.9}, within(0.00005));
    assertThat(
            numbers(
                tutorial.rows("mileage_by_gearbox").stream()
                    .sorted()
                    .map(row -> row.substring(row.indexOf(' ') + 1))
                    .collect(joining(" "))))
        .containsExactly(new double[] {27.63, 17.3248}, within(0.00005));
    assertThat(tutorial.rows("outcome_by_gender"))
        .containsExactlyInAnyOrder("FEMALE 339 127", "MALE 161 682");
    assertThat(tutorial.rows("survivors_by_decade"))
        .containsExactly(
            "0 50", "1 56", "2 127", "3 98", "4 52", "5 32", "6 10", "7 1", "8 1", "null 73");
    assertThat(tutorial.rows("triangles"))
        .extracting(row -> numbers(row)[2])
        .containsExactly(5.0, 13.0, 25.0, 41.0, 61.0, 85.0);
  }

  @Test
  void northwindLosesAndDoublesNoSale() {
    Collected northwind = Collected.ofPublicData(Northwind::run, "northwind");
    assertThat(northwind.rows("orders_by_customer")).startsWith("SAVEA 31", "ERNSH 30", "QUICK 28");
    for (String table : List.of("sales_by_month", "sales_by_product", "sales_by_employee")) {
      assertThat(
              northwind.rows(table).stream()
                  .map(row -> new BigDecimal(row.substring(row.lastIndexOf(' ') + 1)))
                  .reduce(BigDecimal::add))
          .as(table)
          .contains(new BigDecimal("1265793.0395"));
    }
  }

  @Test
  void flightsAreAuditedAndAllCounted() {
    Collected flights = Collected.ofPublicData(Flights::run, "flights");
    assertThat(flights.rows("audit"))
        .containsExactly(
            "airline 0 0", "plane 4814 0", "origin 0 0", "destination 766 0", "weather 157 3");
    assertThat(
            flights.rows("airline_totals").stream()
                .mapToDouble(row -> numbers(row.replaceAll("^\\D+", ""))[0])
                .sum())
        .isEqualTo(32_735);
  }

  private static double[] numbers(String row) {
    return Stream.of(row.split(" ", -1)).mapToDouble(Double::parseDouble).toArray();
  }

  @Test
  @Tag("thorough")
  void retailTakesLateChangesAndReleasesALineWhenItsCustomerArrives() {
    Collected retail =
        Collected.of(
            new RetailNights(Optional.empty(), Optional.empty()), DEVICES.resolveSibling("retail"));

    assertThat(retail.rows("customer_versions")).hasSize(5);
    assertThat(retail.rows("quarantine"))
        .containsExactlyInAnyOrder("104 quantity", "202 shipped", "202 product", "302 customer");
    assertThat(retail.rows("revenue_by_segment"))
        .containsExactlyInAnyOrder(
            "2026-01-01 vip 9.00000000",
            "2026-01-01 trade 55.20000000",
            "2026-01-01 retail 73.00000000",
            "2026-02-01 retail 42.00000000");
    assertThat(retail.rows("closing_stock")).contains("2026-01-01 tea 114", "2026-02-01 tools 13");
  }
}
