package dev.starframe.files;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.luben.zstd.ZstdOutputStream;
import dev.starframe.AnnotatedDataFrame;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.io.CsvSource;
import dev.starframe.io.Sinks;
import dev.starframe.io.Sources;
import dev.starframe.schema.Fact;
import dev.starframe.testkit.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import net.jpountz.lz4.LZ4FrameOutputStream;
import org.apache.commons.compress.compressors.lz4.FramedLZ4CompressorOutputStream;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which lines of a file are rows, and which bytes are text. */
class CsvLinesTest {
  @Fact
  record Land(String code, String name) {}

  @Fact
  record Item(int id, String name) {}

  @Fact
  record Word(String name) {}

  @Fact
  record Resident(int id, String name, String city) {}

  @Fact
  record Coded(String code, @Nullable String name) {}

  private final SparkSession spark = TestSpark.session();

  @TempDir Path folder;

  private CsvSource<Land> lands(String text) {
    return new TextFiles(folder).csv(Land_.tag(), text);
  }

  private CsvSource<Item> items(String text) {
    return new TextFiles(folder).csv(Item_.tag(), text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "code,name~FR,a~code,name~DE,b",
        "\"code\",\"name\"~FR,a~\uFEFF\"code\",\"name\"~DE,b",
        "code,name~FR,a~CODE,Name~DE,b",
        "sep=;~Lands;~code;name~FR;a~sep=;~Lands;~code;name~DE;b",
        "# columns: id, code, name~id,code,name~1,FR,a~# later~2,DE,b",
        "code,name~FR,a~\uFEFF\"code\",\"name\"~DE,b",
        "#Exported by us, today~code,name~FR,a~DE,b",
        "Fields,code,name~id,code,name~1,FR,a~2,DE,b",
        "code,name,~FR,a,~DE,b,provisional"
      })
  void noHeaderCommentOrTitleBecomesARow(String text) {
    assertThatFrame(lands(text).read(spark)).hasRows(new Land("FR", "a"), new Land("DE", "b"));
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          FR,a~code,name~DE,b           @ line 1 looks like a row
          code~FR~code,name~DE,b        @ line 2 looks like a row
          #no 5,b~code,name~DE,b        @ line 1 looks like a row
          code,name~FR,a~name,code~b,DE @ line 3: it is a second header
          code,name~# so far, so good   @ comments('#')
          # x~code,name~# of it,12      @ comments('#')
          code;name~a;b~code,name~DE,b  @ header
          de,code~a,FR~code,name~DE,b   @ line 2 looks like a row
          code,name~#to, us~code,name   @ line 3: the line before it may be a title
          code,name,~FR,a~DE,b,c        @ the row has 3 cells
          code,name,~FR,a,~D,E,b,       @ the row has 4 cells
          code,name~F,R,~I,T,~DE,b      @ the row has 3 cells
          """)
  void aLineThatMayBeEitherStopsTheRun(String text, String message) {
    assertThatThrownBy(() -> lands(text).read(spark).count())
        .isInstanceOf(StarframeException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1,a", "1,a,x,y", "id,label,note,more~a,b,c,d"})
  void rowsOfAnotherWidthAboveTheHeaderAreNotDropped(String above) {
    assertThatThrownBy(
            () ->
                new TextFiles(folder)
                    .csv(Resident_.tag(), above + "~id,name,city~3,c,Rome")
                    .read(spark))
        .hasMessageContaining("looks like a row");
  }

  @Test
  void aTitleThatFitsAsARowMustBeTheSameAndBeFollowedByTheHeader() {
    var files = new TextFiles(folder);
    assertThatFrame(files.csv(Coded_.tag(), "May,~code,name~FR,~May,~code,name~DE,b").read(spark))
        .hasRows(new Coded("FR", null), new Coded("DE", "b"));
    for (String text :
        List.of(
            "May,~code,name~FR,a~June,~code,name",
            "May,~In euros,~code,name~FR,a~June,~In euros,~code,name~DE,b",
            "FR,~code,name~FR,~DE,b",
            "FR,~code,name~DE,b~FR,")) {
      assertThatThrownBy(() -> files.csv(Coded_.tag(), text).read(spark).count())
          .hasMessageContaining("may be a title or a row");
    }
  }

  @Test
  void soItIsWhereATaskEndsAtTheTitle() {
    var files = new TextFiles(folder);
    SparkSession lineByLine = TestSpark.session(Map.of("spark.sql.files.maxPartitionBytes", "4"));
    assertThatFrame(
            files.csv(Coded_.tag(), "May,~code,name~FR,a~May,~code,name~DE,b").read(lineByLine))
        .hasRows(new Coded("FR", "a"), new Coded("DE", "b"));
    for (String text : List.of("May,~code,name~FR,a~June,~code,name", "May,~code,name~May,~DE,b")) {
      assertThatThrownBy(() -> files.csv(Coded_.tag(), text).read(lineByLine).count())
          .hasMessageContaining("may be a title or a row");
    }
  }

  @Test
  void anotherHeaderStopsTheRunEvenWhereBadRowsAreSetAside() {
    assertThatThrownBy(
            () -> items("id,name~1,a~label,id~2,3").readWithRejects(spark).accepted().count())
        .hasMessageContaining("second header");
    assertThatThrownBy(
            () ->
                new TextFiles(folder)
                    .csv(Word_.tag(), "id,name~1,a~name,id~b,2")
                    .read(spark)
                    .count())
        .hasMessageContaining("second header");
  }

  @Test
  void aHeaderWithARenamedColumnIsNoRowOfText() {
    CsvSource<Land> joined = lands("code,name,note~FR,a,x~code,label,note~DE,b,y");
    assertThatThrownBy(() -> joined.read(spark).count())
        .hasMessageContaining("line 3: it is a second header");
    assertThat(joined.headerLine(1).read(spark).count()).isEqualTo(3);
    assertThatThrownBy(
            () -> lands("code,name,note~FR,a,x~name,note,key~b,y,DE").read(spark).count())
        .hasMessageContaining("line 3: it is a second header");
    assertThatFrame(lands("code,name~code,text").read(spark)).hasRows(new Land("code", "text"));
  }

  @Test
  void aHeaderAmongTypedRowsIsNoBadRow() {
    var read = items("Export~id,name~1,a~Export~id,name~2,b").readWithRejects(spark);
    assertThatFrame(read.accepted()).hasRows(new Item(1, "a"), new Item(2, "b"));
    assertThat(read.rejects().count()).isZero();
  }

  @Test
  void optionsSayWhichLinesAreRows() {
    assertThatFrame(lands("code,name~#a, \"b~FR,a").comments('#').read(spark))
        .hasRows(new Land("FR", "a"));
    assertThatFrame(lands("By,me~code,name~# 1,a").headerLine(2).read(spark))
        .hasRows(new Land("# 1", "a"));
    CsvSource<Word> words = new TextFiles(folder).csv(Word_.tag(), "name~Name~name");
    assertThatThrownBy(() -> words.read(spark).count())
        .hasMessageContaining("line 3: it may be a value, or the header again");
    assertThatFrame(words.headerLine(1).read(spark)).hasRows(new Word("Name"), new Word("name"));
  }

  @Test
  void whatASinkWroteIsAllRows() {
    List<Land> rows =
        List.of(
            new Land("name", "code"),
            new Land("code", "name"),
            new Land("# 1", "a,\\\\"),
            new Land("\\\"", "b"));
    AnnotatedDataFrame.of(spark, Land_.tag(), rows)
        .repartition(1)
        .writeTo(Sinks.csv(Land_.tag(), folder + "/t"));
    assertThatFrame(Sources.csv(Land_.tag(), folder + "/t").read(spark)).hasRows(rows);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 200_000})
  void aFooterIsLeftOutOnRequest(int count) throws IOException {
    String text = "id,name\n" + "1,abcd\n".repeat(count) + "\n9,\"Total\n,\nBy hand\n\n";
    Files.writeString(folder.resolve("a.csv"), text);
    try (var out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("b.csv.gz")))) {
      out.write(text.getBytes(UTF_8));
    }
    SparkSession small = TestSpark.session(Map.of("spark.sql.files.maxPartitionBytes", "500k"));
    assertThat(Sources.csv(Item_.tag(), folder.toString()).footerLines(2).read(small).count())
        .isEqualTo(2L * count);
  }

  @Test
  void sparksDefaultEscapesAreReadOrAskedAbout() {
    List<Item> rows =
        List.of(
            new Item(1, "a,\\\\b"),
            new Item(2, "say \"hi\""),
            new Item(3, "\\\","),
            new Item(4, "C:\\a"),
            new Item(5, "a,\\"));
    for (int count : List.of(1, rows.size())) {
      AnnotatedDataFrame.of(spark, Item_.tag(), rows.subList(0, count))
          .toDF()
          .coalesce(1)
          .write()
          .option("header", true)
          .csv(folder + "/" + count);
    }
    assertThatFrame(Sources.csv(Item_.tag(), folder + "/5").read(spark)).hasRows(rows);
    CsvSource<Item> unclear = Sources.csv(Item_.tag(), folder + "/1");
    assertThatThrownBy(() -> unclear.read(spark).count())
        .isInstanceOf(SchemaException.class)
        .hasMessageContaining("escape('\\\\')");
    assertThatFrame(unclear.escape('\\').read(spark)).hasRows(rows.get(0));
  }

  private static OutputStream packing(String kind, OutputStream out) throws IOException {
    return switch (kind) {
      case "zst" -> new ZstdOutputStream(out);
      case "lz4" -> new LZ4FrameOutputStream(out);
      case "gz" -> new GZIPOutputStream(out);
      default ->
          new FramedLZ4CompressorOutputStream(
              out,
              new FramedLZ4CompressorOutputStream.Parameters(
                  FramedLZ4CompressorOutputStream.BlockSize.K64, true, false, true));
    };
  }

  @ParameterizedTest
  @ValueSource(strings = {"zst", "lz4", "linked.lz4", "gz"})
  void compressedFilesAreReadWholeAlsoWhenJoined(String kind) throws IOException {
    var bytes = new ByteArrayOutputStream();
    for (int id = 1; id <= 2; id++) {
      try (OutputStream out = packing(kind, bytes)) {
        out.write(("id,name\n" + id + ",a\n").getBytes(UTF_8));
      }
    }
    Path file = Files.write(folder.resolve("a.csv." + kind), bytes.toByteArray());
    CsvSource<Item> source = Sources.csv(Item_.tag(), file.toString());
    assertThatFrame(source.read(spark)).hasRows(new Item(1, "a"), new Item(2, "a"));
    Files.write(file, Arrays.copyOf(bytes.toByteArray(), bytes.size() - 6));
    assertThatThrownBy(() -> source.read(spark).count())
        .isInstanceOf(StorageException.class)
        .hasMessageContaining("a.csv." + kind);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lz4", "snappy", "bzip2", "deflate"})
  void soAreThoseOfHadoopsCodecs(String codec) throws IOException {
    spark
        .range(0, 999, 1, 1)
        .selectExpr("id", "'a' name")
        .write()
        .option("header", true)
        .option("compression", codec)
        .csv(folder + "/t");
    CsvSource<Item> source = Sources.csv(Item_.tag(), folder + "/t");
    assertThat(source.read(spark).count()).isEqualTo(999);
    try (Stream<Path> files = Files.list(folder.resolve("t"))) {
      Path file =
          files
              .filter(it -> it.getFileName().toString().startsWith("part-"))
              .findFirst()
              .orElseThrow();
      Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 20));
    }
    assertThatThrownBy(() -> source.read(spark).count())
        .isInstanceOf(StorageException.class)
        .hasMessageFindingMatch("ends too soon|[uU]nexpected end");
  }

  private CsvSource<Item> encoded(String name, Charset charset) throws IOException {
    return Sources.csv(
        Item_.tag(),
        Files.writeString(folder.resolve("a.csv"), "id,name\n1," + name + "\n", charset)
            .toString());
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.CsvSource(
      delimiter = '@',
      quoteCharacter = '`',
      textBlock =
          """
          windows-1250 @ Kovačević
          windows-1252 @ Köln
          ISO-8859-15  @ 5 €
          windows-1251 @ Уфа
          Shift_JIS    @ 東京
          UTF-16LE     @ plain
          """)
  void anotherCharsetIsRefusedUntilItIsNamed(Charset charset, String name) throws IOException {
    CsvSource<Item> source = encoded(name, charset);
    assertThatThrownBy(() -> source.read(spark).count())
        .isInstanceOf(SchemaException.class)
        .hasMessageContainingAll(
            "a.csv", charset.name().equals("UTF-16LE") ? "line 1" : "line 2", "charset(...)");
    assertThatFrame(source.charset(charset).read(spark)).hasRows(new Item(1, name));
  }

  @Test
  void aRefusalAtALimitNamesIt() {
    Map<String, String> limits =
        Map.of(
            "id,name" + ",x".repeat(20_000) + "~1,a", "20000 columns",
            "title~".repeat(100) + "id,name~1,a", "100 lines",
            "id,name," + "x".repeat(1 << 20) + "~1,a", "1 MB",
            "id,name~" + "1".repeat(401) + ",a", "400 characters");
    limits.forEach(
        (text, limit) ->
            assertThatThrownBy(() -> items(text).read(spark).count()).hasMessageContaining(limit));
  }

  @Test
  void doubledBackslashesAreAmbiguousUnlessTheFileShowsItsWriter() throws IOException {
    String doubtful = "id,name\n1,\"a\\\\b,c\"\n";
    Path file = folder.resolve("renamed.csv");
    CsvSource<Item> source = Sources.csv(Item_.tag(), file.toString());

    Files.writeString(file, doubtful);
    assertThatThrownBy(() -> source.read(spark).collect()).hasMessageContaining("escape('\\\\')");
    assertThatFrame(source.escape('\\').read(spark)).hasRows(new Item(1, "a\\b,c"));
    for (String clear :
        List.of(
            doubtful.replace("\n", "\r\n"),
            doubtful + "2,\"x\"\"y\"\n",
            doubtful + "2,\"x,\\y\"\n")) {
      Files.writeString(file, clear);
      assertThat(source.read(spark).collect()).contains(new Item(1, "a\\\\b,c"));
    }
  }
}
