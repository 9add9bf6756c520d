package dev.starframe.project;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The pages of the manual, and their fenced blocks. */
final class Manual {
  static final Path ROOT = Path.of(System.getProperty("starframe.root"));
  private static final Pattern BLOCK =
      Pattern.compile("^```(.*?)\\n(.*?)^```", Pattern.MULTILINE | Pattern.DOTALL);

  private Manual() {}

  record Block(String kind, String text) {
    String asMember(int number) {
      return text.replaceAll("(?m)^//.*\\n", "").matches("(?s)(@|static |record ).*")
          ? text
          : "void snippet" + number + "() throws Exception {\n" + text + "}\n";
    }
  }

  static Stream<String> pages() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of("README.md"), docs.map(page -> "docs/" + page.getFileName()))
          .toList()
          .stream();
    }
  }

  static List<Block> blocks(String page) throws IOException {
    return BLOCK
        .matcher(Files.readString(ROOT.resolve(page)))
        .results()
        .map(block -> new Block(block.group(1), block.group(2)))
        .toList();
  }

  /** The text of the first block of a kind. */
  static String first(String page, String kind) throws IOException {
    return blocks(page).stream()
        .filter(block -> block.kind().equals(kind))
        .findFirst()
        .orElseThrow()
        .text();
  }

  static String imports() throws IOException {
    return first("docs/getting-started.md", "java imports");
  }
}
