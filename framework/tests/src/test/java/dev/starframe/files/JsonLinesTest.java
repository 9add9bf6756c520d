package dev.starframe.files;

import static dev.starframe.testkit.FrameAssert.assertThatFrame;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.starframe.fault.DataException;
import dev.starframe.fault.SchemaException;
import dev.starframe.io.JsonLinesSource;
import dev.starframe.io.Sources;
import dev.starframe.schema.Fact;
import dev.starframe.testkit.TestSpark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonLinesTest {
  @Fact
  record Event(long eventId, String name, @Nullable List<Integer> codes) {}

  @TempDir Path folder;

  private JsonLinesSource<Event> source(String text) throws IOException {
    return Sources.jsonLines(
        Event_.tag(),
        Files.writeString(folder.resolve("in.jsonl"), text.replace('\'', '"')).toString());
  }

  @Test
  void keysMatchByNameAndOthersAreIgnored() throws IOException {
    assertThatFrame(
            source(
                    "\uFEFF{'Event ID': 9007199254740993, 'x': {'name': 1}, 'NAME': 'NA'}\r\n\r\n"
                        + "{'codes': [1], 'name': '', 'eventId': '2'}")
                .read(TestSpark.session()))
        .hasRows(new Event(9007199254740993L, "NA", null), new Event(2, "", List.of(1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          {'event_id': 1.5, 'name': 'a'}                  # event_id is '1.5', which is no long
          {'event_id': 1, 'name': 7}                      # name is '7', which is no text
          {'event_id': 1}                                 # name has no value
          {'event_id': 1, 'EventId': 2, 'name': 'a'}      # second value of that name
          {'event_id': 1, 'name': 'a', 'codes': [null]}   # holds a null
          {'event_id': 1, 'name': 'a'                     # no complete JSON value
          {'event_id': 1, 'name': 'a'} {}                 # more than one JSON value
          [1]                                             # no JSON object
          """)
  void aBadLineStopsTheRunOrIsRejected(String line, String message) throws IOException {
    JsonLinesSource<Event> source = source("{'event_id': 0, 'name': 'fine'}\n" + line);
    assertThatThrownBy(() -> source.read(TestSpark.session()).count())
        .isInstanceOf(DataException.class)
        .hasMessageContainingAll("in.jsonl, line 2", message);
    assertThatFrame(source.readWithRejects(TestSpark.session()).accepted())
        .hasRows(new Event(0, "fine", null));
  }

  @Test
  void wrongColumnsAreReportedTogetherBeforeAnyJob() throws IOException {
    JsonLinesSource<Event> source = source("{'event_id': 'x', 'codes': [[1]]}\n");
    assertThatThrownBy(() -> source.read(TestSpark.session()))
        .isInstanceOf(SchemaException.class)
        .hasMessageContainingAll("event_id is 'x'", "name is missing", "codes is");
  }

  @Test
  void anEmptyFileIsNoEmptyTable() throws IOException {
    JsonLinesSource<Event> source = source("");
    assertThatThrownBy(() -> source.read(TestSpark.session()))
        .isInstanceOf(SchemaException.class)
        .hasMessageContaining("it is empty");
  }

  @Test
  void endlessNestingIsRefused() throws IOException {
    JsonLinesSource<Event> source = source("{'x': " + "[".repeat(100_000));
    assertThatThrownBy(() -> source.read(TestSpark.session()).count())
        .hasMessageContaining("nested more than 200 deep");
  }

  @Test
  void aPartitionFolderInThePathIsNotReadAsNull() throws IOException {
    Path partition = Files.createDirectory(folder.resolve("codes=%5B7%5D"));
    Files.writeString(partition.resolve("a.jsonl"), "{\"event_id\": 1, \"name\": \"a\"}");

    assertThatThrownBy(
            () ->
                Sources.jsonLines(Event_.tag(), partition.toString())
                    .read(TestSpark.session())
                    .collect())
        .hasMessageContaining("Write codes=* in the path");
    Files.writeString(
        partition.resolve("a.jsonl"), "{\"event_id\": 1, \"name\": \"a\", \"codes\": null}");
    assertThatFrame(Sources.jsonLines(Event_.tag(), partition.toString()).read(TestSpark.session()))
        .hasRows(new Event(1, "a", null));
    assertThatFrame(Sources.jsonLines(Event_.tag(), folder + "/codes=*").read(TestSpark.session()))
        .hasRows(new Event(1, "a", List.of(7)));
  }
}
