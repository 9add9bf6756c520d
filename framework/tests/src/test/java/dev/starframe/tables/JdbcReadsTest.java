package dev.starframe.tables;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.BadValueException;
import dev.starframe.io.Database;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Tag;
import dev.starframe.writes.ExternalTools;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.apache.spark.sql.execution.ExplainMode;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Values that SQL stored, read by a JVM in Berlin. */
@ExtendWith(Warehouse.Shared.class)
@org.junit.jupiter.api.Tag("thorough")
class JdbcReadsTest {
  @Fact
  record Amount(@Decimal(precision = 6, scale = 2) @Nullable BigDecimal amount) {}

  @Fact
  record When(@Nullable LocalDate day, @Nullable LocalDateTime local, @Nullable Instant instant) {}

  @Fact
  record Series(@Nullable List<@Nullable LocalDateTime> times) {}

  @Fact
  record Note(int id, String note, LocalDateTime at) {}

  @Fact
  record Labels(List<String> labels) {}

  private final Warehouse warehouse;

  JdbcReadsTest(Warehouse warehouse) {
    this.warehouse = warehouse;
  }

  private <D> AnnotatedDataFrame<D, Nil> read(Tag<D> tag, String columns, String values) {
    String name = warehouse.freshName();
    warehouse.sql(
        "CREATE TABLE %s (%s); INSERT INTO %1$s VALUES %s".formatted(name, columns, values));
    return Sources.jdbc(tag, warehouse.database, name).read(warehouse.spark);
  }

  private AnnotatedDataFrame<When, Nil> moments(String values) {
    return read(When_.tag(), "day date, local timestamp, instant timestamptz", values);
  }

  @Test
  void aNumericWithoutASizeIsReadWhereItsValuesFit() {
    assertThatFrame(read(Amount_.tag(), "amount numeric", "(-9999.990000), (0.5), (NULL)"))
        .hasRows(
            new Amount(new BigDecimal("-9999.99")),
            new Amount(new BigDecimal("0.50")),
            new Amount(null));
  }

  @ParameterizedTest
  @CsvSource({
    "numeric, 0.001",
    "numeric, 10000",
    "numeric, NaN",
    "'numeric(6,2)', NaN",
    "'numeric(60,40)', 0.0000000000000000000000000000000000000001"
  })
  void aNumberThatWouldChangeIsRefused(String type, String value) {
    assertThatThrownBy(read(Amount_.tag(), "amount " + type, "('" + value + "')")::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContainingAll("Amount.amount holds '" + value, "does not fit decimal(6,2)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0001-01-01T00:00",
        "1582-10-10T12:00",
        "1893-03-31T23:59:59.999999",
        "2026-03-29T02:30",
        "9999-12-31T23:59:59.999999"
      })
  void timesArriveAsStored(LocalDateTime time) {
    assertThatFrame(moments("('%s', '%1$s', '%1$sZ'), (NULL, NULL, NULL)".formatted(time)))
        .hasRows(
            new When(time.toLocalDate(), time, time.toInstant(ZoneOffset.UTC)),
            new When(null, null, null));
  }

  @Test
  void soDoThoseInArraysAndDomains() {
    warehouse.sql("CREATE DOMAIN times AS timestamp[]");
    assertThatFrame(
            read(
                Series_.tag(),
                "times times",
                "('{1753-01-01, NULL, 2026-03-29T02:30}'), ('{}'), (NULL)"))
        .hasRows(
            new Series(
                Arrays.asList(
                    LocalDateTime.parse("1753-01-01T00:00"),
                    null,
                    LocalDateTime.parse("2026-03-29T02:30"))),
            new Series(List.of()),
            new Series(null));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      value = {
        "day # 'infinity', NULL, NULL",
        "local # NULL, '-infinity', NULL",
        "instant # NULL, NULL, 'infinity'"
      })
  void infinityIsRefused(String column, String values) {
    assertThatThrownBy(moments("(" + values + ")")::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContainingAll("When." + column, "infinite");
  }

  @Test
  void ordinaryFiltersStillReachTheDatabase() {
    var note = Note_.columns();
    var filtered =
        read(Note_.tag(), "id int, note text, at timestamp", "(1, 'Köln', '2026-03-04')")
            .filter(
                note.note.is("Köln").and(note.at.atLeast(LocalDateTime.parse("2026-03-04T00:00"))));
    String plan =
        filtered.toDF().queryExecution().explainString(ExplainMode.fromString("formatted"));
    assertThat(plan).containsPattern("PushedFilters.*EqualTo\\(note,Köln\\)");
    assertThat(plan.contains("GreaterThanOrEqual(at,2026-03-02"))
        .as("Only Spark 4 can send a local time")
        .isEqualTo(!warehouse.spark.version().startsWith("3."));
    assertThat(filtered.count()).isEqualTo(1);
  }

  @Test
  void anotherDatabaseKeepsItsTimesAndIsAskedOnlyWhatItCanAnswer() {
    String url = "jdbc:derby:memory:notes;create=true";
    ExternalTools.sql(url, "CREATE TABLE notes (id int, note clob, \"AT\" timestamp)");
    ExternalTools.sql(
        url,
        "INSERT INTO notes VALUES (1, 'a', '1753-01-01 00:00:00'), (2, 'a', '0001-01-01 00:00:00'),"
            + " (3, 'b', '2026-03-04 08:00:00'), (4, 'a', '2026-10-25 02:30:00')");
    assertThatFrame(
            Sources.jdbc(Note_.tag(), Database.at(url), "NOTES")
                .read(warehouse.spark)
                .filter(Note_.columns().note.is("a")))
        .hasRows(
            new Note(1, "a", LocalDateTime.parse("1753-01-01T00:00")),
            new Note(2, "a", LocalDateTime.parse("0001-01-01T00:00")),
            new Note(4, "a", LocalDateTime.parse("2026-10-25T02:30")));

    ExternalTools.sql(url, "INSERT INTO notes VALUES (5, 'a', '2026-03-29 02:30:00')");
    assertThatThrownBy(
            () ->
                Sources.jdbc(Note_.tag(), Database.at(url), "NOTES")
                    .read(warehouse.spark)
                    .collect())
        .hasMessageContaining("clocks of Europe/Berlin skip");
  }

  @Test
  void theLineageEventNamesTablesByTheirStorage() {
    warehouse.sql("CREATE SCHEMA money; CREATE TABLE money.amounts (amount numeric(6,2))");
    var frame =
        Sources.jdbc(
                Amount_.tag(), warehouse.database.property("currentSchema", "money"), "amounts")
            .read(warehouse.spark);
    var sink = Sinks.iceberg(Amount_.tag(), "ice.db.amounts");
    frame.writeTo(sink);
    assertThat(
            sink.starOf(frame)
                .toOpenLineage("shop", "copy", new UUID(1, 2), Instant.EPOCH)
                .replaceAll("\\s", ""))
        .contains(
            "\"namespace\":\"postgres://127.0.0.1:"
                + warehouse.postgres.getPort()
                + "\",\"name\":\"postgres.money.amounts\"",
            "\"namespace\":\"file\",\"name\":\"" + warehouse.folder + "/iceberg/db/amounts\"");
  }

  @Test
  void aTimeOfDayKeepsItsMicroseconds() {
    assertThatFrame(
            read(
                When_.tag(),
                "day date, local time, instant timetz",
                "(NULL, '08:00:00.123456', '08:00:00.000001+05')"))
        .hasRows(
            new When(
                null,
                LocalDateTime.parse("1970-01-01T08:00:00.123456"),
                Instant.parse("1970-01-01T03:00:00.000001Z")));
  }

  @Test
  void anArrayOfSeveralDimensionsIsRefused() {
    for (String type : List.of("text[]", "varchar(3)[]")) {
      assertThatFrame(read(Labels_.tag(), "labels " + type, "('{b,a}'), ('{}')"))
          .hasRows(new Labels(List.of("b", "a")), new Labels(List.of()));
    }
    assertThatThrownBy(read(Labels_.tag(), "labels text[]", "('{{a},{b}}')")::collect)
        .isInstanceOf(BadValueException.class)
        .hasMessageContaining("Labels.labels holds an array of several dimensions");
  }
}
