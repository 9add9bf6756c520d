package dev.starframe.project;

import static dev.starframe.project.Manual.ROOT;
import static dev.starframe.project.Manual.blocks;
import static org.assertj.core.api.Assertions.assertThat;

import dev.starframe.project.Manual.Block;
import dev.starframe.support.Compiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compiles each Java snippet of the manual. One that starts with an annotation, {@code static} or
 * {@code record} is a member, and any other is a block of statements. One that is fenced as {@code
 * java fails} must fail with the error that the next block shows.
 */
class ManualTest {
  @ParameterizedTest
  @MethodSource("dev.starframe.project.Manual#pages")
  void eachSnippetCompilesOrFailsAsShown(String page, @TempDir Path folder) throws IOException {
    List<Block> blocks = blocks(page);
    String sound = Manual.source(page, "");
    assertThat(Compiler.JAVAC.process(folder, "Page", sound))
        .extracting(Compiler.Message::printed)
        .isEmpty();

    for (int i = 0; i < blocks.size(); i++) {
      if (blocks.get(i).kind().equals("java fails")) {
        String shown = blocks.get(i + 1).text();
        String source = Manual.source(page, blocks.get(i).asMember(i));
        assertThat(Compiler.JAVAC.process(folder.resolve("" + i), "Page", source))
            .as(shown)
            .singleElement()
            .satisfies(
                error -> {
                  assertThat(error.line()).isGreaterThanOrEqualTo((int) sound.lines().count());
                  assertThat(error.printed().replaceAll("\\s+", " "))
                      .containsSubsequence(
                          shown.strip().replaceAll("\\s+", " ").split(" ?\\.\\.\\. ?"));
                });
      }
    }
  }

  @ParameterizedTest
  @MethodSource("dev.starframe.project.Manual#pages")
  void eachLinkLeadsToAFile(String page) throws IOException {
    assertThat(
            Pattern.compile("\\]\\(([^)#:]+)[)#]")
                .matcher(Files.readString(ROOT.resolve(page)))
                .results()
                .map(link -> ROOT.resolve(page).resolveSibling(link.group(1))))
        .allMatch(Files::exists);
  }

  @Test
  void theExcerptsOfTheNightlyLoadAreInItsExample() throws IOException {
    Path retail = ROOT.resolve("framework-examples/src/main/java/dev/starframe/examples/retail");
    String source =
        Files.readString(retail.resolve("Retail.java"))
            + Files.readString(retail.resolve("Schema.java"));

    assertThat(blocks("docs/nightly-load.md"))
        .filteredOn(block -> block.kind().equals("java excerpt"))
        .isNotEmpty()
        .allSatisfy(block -> assertThat(source).containsIgnoringWhitespaces(block.text()));
  }

  @Test
  void theJavadocsOverviewLinksEachPublicType() throws IOException {
    String overview =
        Files.readString(ROOT.resolve("framework/core/src/main/javadoc/overview.html"));
    assertThat(
            Api.signatures().stream()
                .map(line -> line.substring(0, line.indexOf(':')))
                .distinct()
                .filter(
                    type ->
                        !type.matches(".*(\\$|\\.internal\\.|\\.testkit\\.).*|.*_|.*NamedStars"))
                .map(type -> type.substring(type.lastIndexOf('.') + 1)))
        .isNotEmpty()
        .allSatisfy(type -> assertThat(overview).contains("." + type + "}"));
  }

  @Test
  void theOutsideProjectHasExactlyTheReadmesSnippet() throws IOException {
    String pom =
        Files.readString(ROOT.resolve("framework/tests/outside/pom.xml")).replaceAll("\\s+", "");
    assertThat(blocks("README.md"))
        .filteredOn(block -> block.kind().equals("xml"))
        .isNotEmpty()
        .allSatisfy(block -> assertThat(pom).contains(block.text().replaceAll("\\s+", "")));
  }
}
