package dev.starframe.examples;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.testkit.TestSpark;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs an example, and keeps its tables as text. */
public final class Collected implements Results {
  private final Map<String, List<String>> tables = new HashMap<>();

  Collected() {}

  public static Collected of(Example example, Path data) {
    var results = new Collected();
    example.run(TestSpark.session(), data, results);
    return results;
  }

  /** Skips the test if the public data is not there. */
  public static Collected ofPublicData(Example example, String folder) {
    Path data = Path.of(System.getProperty("starframe.data", "none"), folder);
    assumeTrue(Files.isDirectory(data), "-Dstarframe.data does not name the folder of public data");
    return of(example, data);
  }

  /** Each row as its cells, separated by spaces. */
  public List<String> rows(String table) {
    return tables.get(table);
  }

  @Override
  public <D> void table(String name, AnnotatedDataFrame<D, ?> frame) {
    tables.put(
        name,
        frame
            .root()
            .toTable(1000)
            .lines()
            .skip(2)
            .map(line -> line.strip().replaceAll(" +", " "))
            .toList());
  }

  @Override
  public void text(String title, Object text) {
    tables.put(title, text.toString().lines().toList());
  }

  @Override
  public void report(AnnotatedDataFrame<?, ?> drawn, AnnotatedDataFrame<?, ?> audited) {
    text("report", drawn.star().toMermaid());
  }
}
