package dev.starframe.benchmarks;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;

/** Sources in a folder, compiled by a new javac process as in a clean build. */
record Javac(Path folder, List<String> options) {
  static final List<String> WITH_PROCESSOR =
      List.of("-processor", "dev.starframe.processor.StarframeProcessor");
  static final List<String> WITHOUT_PROCESSOR = List.of("-proc:none");

  Javac with(String name, String source) {
    try {
      Files.writeString(Files.createDirectories(folder).resolve(name + ".java"), source);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the folder of the classes. */
  Path compile() {
    Path classes = folder.resolve("classes");
    var command =
        new ArrayList<>(
            List.of(
                System.getProperty("java.home") + "/bin/javac",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                classes.toString()));
    command.addAll(options);
    try (Stream<Path> files = Files.list(folder)) {
      FileUtil.fullyDelete(classes.toFile());
      files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(command::add);
      if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
        throw new IllegalStateException("The sources in " + folder + " do not compile.");
      }
      return classes;
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
