package dev.starframe.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdOutputStream;
import dev.starframe.fault.StarframeException;
import dev.starframe.io.Sources;
import dev.starframe.io.TextSource;
import dev.starframe.schema.Decimal;
import dev.starframe.schema.Embedded;
import dev.starframe.schema.Fact;
import dev.starframe.testkit.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The parsers are Starframe's own, so they are fed damaged files. A failure prints its seed. */
@Tag("thorough")
class MutatedFilesTest {
  private static final int FILES = 20 * Integer.getInteger("starframe.tries", 2);

  @Embedded
  record Inner(@Nullable LocalDate day, Map<Integer, Double> figures) {}

  @Fact
  record Mixed(
      long id,
      @Nullable String text,
      @Decimal(precision = 9, scale = 3) @Nullable BigDecimal amount,
      @Nullable Float real,
      @Nullable Instant at,
      @Nullable DayOfWeek weekday,
      @Nullable List<Inner> inners) {}

  private static final String CSV =
      """
      # A title
      id;text;amount;real;at;weekday;inners;extra
      1;"a;""b\n";1.234,5-;1e3;25.03.2026 8:00:05,25 PM +01:00;MONDAY;"[{""day"":""03/25/2026"",""figures"":{""1"":2.5}}]";1,5
      2;Müller;(0,5);nan;2026-03-04T08:00:00[Europe/Berlin];;[];03/04/2026
      3;;1 234;-inf;4 Mar 2026;None;;
      """;
  private static final String JSON =
      """
      {"id":1,"text":"a\\n\\u00e9","amount":"1,234.5","real":1e3,"at":"03/25/2026 08:00","inners":[{"day":"2026-03-04","figures":{"1":2.5}}]}
      {"id":2.0E0,"amount":0.5,"real":NaN,"weekday":"monday","extra":{"a":[null,true]}}
      """;
  private static final List<String> PIECES =
      List.of(
          "\"",
          "\\",
          "\\\"",
          ";",
          ",",
          ".",
          "\n",
          "\r",
          "\0",
          "\uFEFF",
          "-",
          "(",
          ")",
          "[",
          "]",
          "{",
          "}",
          ":",
          "#",
          "e999999999",
          "E-2147483647",
          "99999999999999999999",
          "0",
          "13",
          "+999999-",
          " ",
          "null",
          "sep=;\n",
          "\u001F\u008B",
          "id;text;amount;real;at;weekday;inners\n");

  @TempDir Path folder;

  private static byte[] mutated(byte[] sound, SplittableRandom random) {
    byte[] bytes = sound;
    for (int changes = 1 + random.nextInt(4); changes > 0; changes--) {
      int from = random.nextInt(bytes.length + 1);
      int to =
          random.nextInt(12) == 0 ? bytes.length : Math.min(bytes.length, from + random.nextInt(4));
      int copied = random.nextInt(sound.length);
      var out = new ByteArrayOutputStream();
      out.write(bytes, 0, from);
      switch (random.nextInt(5)) {
        case 0 -> out.write(random.nextInt(256));
        case 1 -> out.write(sound, copied, Math.min(sound.length - copied, random.nextInt(40)));
        case 2 -> {}
        default ->
            out.writeBytes(
                PIECES
                    .get(random.nextInt(PIECES.size()))
                    .repeat(random.nextInt(20) == 0 ? 3000 : 1)
                    .getBytes(UTF_8));
      }
      out.write(bytes, to, bytes.length - to);
      bytes = out.toByteArray();
    }
    return bytes;
  }

  private static byte[] stored(String text, int form) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        switch (form) {
          case 0 -> new GZIPOutputStream(bytes);
          case 1 -> new ZstdOutputStream(bytes);
          case 2 -> new LZ4FrameOutputStream(bytes);
          default -> bytes;
        }) {
      out.write(
          text.getBytes(form == 3 ? StandardCharsets.UTF_16 : form == 4 ? ISO_8859_1 : UTF_8));
    }
    return bytes.toByteArray();
  }

  private TextSource<Mixed, ?> source(Format format, byte[] bytes) throws IOException {
    String file = Files.write(folder.resolve("file"), bytes).toString();
    return format == Format.CSV
        ? Sources.csv(Mixed_.tag(), file)
        : Sources.jsonLines(Mixed_.tag(), file);
  }

  @ParameterizedTest
  @EnumSource(names = {"CSV", "JSON_LINES"})
  @Timeout(value = 30, unit = TimeUnit.MINUTES)
  void aDamagedFileIsReadOrRefusedInStarframesWords(Format format) throws IOException {
    String text = format == Format.CSV ? CSV : JSON;
    SparkSession spark = TestSpark.session(Map.of("spark.sql.files.maxPartitionBytes", "200"));
    assertThat(source(format, text.getBytes(UTF_8)).read(spark).count())
        .isEqualTo(format == Format.CSV ? 3 : 2);
    for (int seed = 0; seed < FILES; seed++) {
      var random = new SplittableRandom(seed);
      TextSource<Mixed, ?> source =
          source(format, mutated(stored(text, random.nextInt(24)), random));
      try {
        // Rows that are set aside let the reading go on to the damage behind them.
        var unused =
            seed % 4 == 0
                ? source.read(spark).count()
                : source.readWithRejects(spark).rejects().count();
      } catch (StarframeException refusal) {
        assertThat(refusal)
            .as("seed %s", seed)
            .message()
            .doesNotEndWith(": null.")
            .doesNotContain("java.lang.");
        assertThat(Stream.<Throwable>iterate(refusal, Objects::nonNull, Throwable::getCause))
            .as("seed %s", seed)
            .allMatch(
                cause ->
                    cause instanceof StarframeException
                        || cause instanceof IOException
                        || refusal.getMessage().contains("compression"));
      } catch (Exception crash) { // Spark throws checked exceptions without declaring them.
        throw new AssertionError("seed " + seed, crash);
      }
    }
  }
}
