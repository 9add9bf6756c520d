package dev.starframe.files;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.PipelineException;
import dev.starframe.schema.Fact;
import dev.starframe.schema.Tag;
import dev.starframe.testkit.Generators;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.ShrinkingMode;
import org.apache.hadoop.fs.FileUtil;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * What Starframe writes, it reads back equal: in a session of another zone, and with ANSI mode the
 * other way.
 */
class RoundTripTest {
  private static final SparkSession WRITER =
      TestSpark.session(
          Map.of(
              "spark.sql.session.timeZone", "America/New_York", "spark.sql.ansi.enabled", "false"));
  private static final SparkSession READER =
      TestSpark.session(
          Map.of("spark.sql.session.timeZone", "Asia/Kolkata", "spark.sql.ansi.enabled", "true"));

  @Fact
  record Note(@Nullable String text) {}

  @Fact
  record Moment(LocalDate day, LocalDateTime local, Instant instant) {}

  @Fact
  record Diary(Map<LocalDate, String> entries) {}

  private static <D> void assertSurvives(Format format, Tag<D> tag, List<D> records)
      throws IOException {
    Path folder = Files.createTempDirectory("trip");
    try {
      AnnotatedDataFrame.of(WRITER, tag, records).writeTo(format.sink(tag, folder + "/out"));
      assertThatCode(
              () ->
                  assertThatFrame(format.source(tag, folder + "/out").read(READER))
                      .hasRows(records))
          .as(format.name())
          .doesNotThrowAnyException();
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  @Property(seed = "7", shrinking = ShrinkingMode.OFF, edgeCases = EdgeCasesMode.NONE)
  void anyRecordSurvivesAFrameAndEachFormat(@ForAll("records") List<AllTypes> records)
      throws IOException {
    assertThatFrame(AnnotatedDataFrame.of(WRITER, AllTypes_.tag(), records)).hasRows(records);
    for (Format format : Format.values()) {
      assertSurvives(format, AllTypes_.tag(), records);
    }
  }

  @Provide
  Arbitrary<List<AllTypes>> records() {
    return Generators.records(AllTypes_.tag()).list().ofSize(60);
  }

  @ParameterizedTest
  @EnumSource
  void emptyTextNullAndPaddingStayApart(Format format) throws IOException {
    assertSurvives(
        format,
        Note_.tag(),
        Stream.of(
                null, "", " ", " a\t", "\u00A0b", "NULL", "text", "sep=;", "\"", "'x", "\uFEFF",
                "\uFFFD")
            .map(Note::new)
            .toList());
  }

  @ParameterizedTest
  @EnumSource
  void noRowsComeBackAsNoRows(Format format) throws IOException {
    assertSurvives(format, Note_.tag(), List.of());
  }

  @ParameterizedTest
  @EnumSource(names = {"CSV", "JSON_LINES"})
  void textFormatsKeepDistantAndSkippedTimes(Format format) throws IOException {
    assertSurvives(
        format,
        Moment_.tag(),
        Stream.of(
                "-0044-03-15T12:00",
                "0001-01-01T00:00",
                "0999-12-31T23:59",
                "1000-01-01T00:00",
                "9999-12-31T23:59",
                "1582-10-10T00:00",
                "2026-03-08T02:30",
                "+12345-01-01T00:00:00.000001")
            .map(LocalDateTime::parse)
            .map(local -> new Moment(local.toLocalDate(), local, local.toInstant(UTC)))
            .toList());
  }

  @Test
  void aMapWithDateKeysSurvivesOrIsRefused() throws IOException {
    List<Diary> diaries =
        List.of(new Diary(Map.of(LocalDate.EPOCH, "a", LocalDate.EPOCH.plusDays(1), "b")));
    for (Format format : EnumSet.complementOf(EnumSet.of(Format.ORC))) {
      assertSurvives(format, Diary_.tag(), diaries);
    }
    assertThatThrownBy(() -> assertSurvives(Format.ORC, Diary_.tag(), diaries))
        .isInstanceOf(PipelineException.class)
        .hasMessageContaining("dates as keys");
  }

  @Test
  void theStoredNamesAndTypesAreThoseOfFormatVersionOne() {
    assertThat(TestSpark.frame(AllTypes_.tag()).toDF().schema().catalogString())
        .isEqualTo(
            "struct<flag:boolean,tiny:tinyint,small:smallint,number:int,large:bigint,single:float,real:double,letter:string,boxed:int,text:string,optional_text:string,"
                + "wide:decimal(38,10),narrow:decimal(4,3),day:date,local:timestamp_ntz,instant:timestamp,bytes:binary,weekday:string,id:string,words:array<string>,schedule:map<timestamp,array<date>>,inside:struct<a.b"
                + " c:string,local:timestamp_ntz,exact:decimal(12,9),figures:map<string,double>>,insides:array<struct<a.b"
                + " c:string,local:timestamp_ntz,exact:decimal(12,9),figures:map<string,double>>>>");
  }
}
