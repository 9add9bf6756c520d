package dev.starframe.files;

import static java.util.stream.Collectors.joining;

import dev.starframe.FixedSource;
import dev.starframe.io.CsvSource;
import dev.starframe.io.Sources;
import dev.starframe.schema.Tag;
import dev.starframe.testkit.TestSpark;
import io.vavr.control.Try;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;

/** Writes text files. A tilde stands for a line break, and a section sign starts the next file. */
record TextFiles(Path folder) {
  String write(String texts) {
    String[] files = texts.split("§", -1);
    for (int i = 0; i < files.length; i++) {
      Path file = folder.resolve("%02d.txt".formatted(i));
      String text = files[i].strip().replace('~', '\n');
      var unused = Try.of(() -> Files.writeString(file, text)).get();
    }
    return folder.toString();
  }

  <D> CsvSource<D> csv(Tag<D> tag, String texts) {
    return Sources.csv(tag, write(texts));
  }

  /** One value of each row, in the order of the files. */
  static <D> String shown(FixedSource<D> source, Function<D, ?> value) {
    return source.read(TestSpark.session()).collect().stream()
        .map(row -> String.valueOf(value.apply(row)))
        .collect(joining(" "));
  }
}
