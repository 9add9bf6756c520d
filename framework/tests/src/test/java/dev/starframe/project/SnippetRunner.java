package dev.starframe.project;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.internal.spark.SparkUtil;
import dev.starframe.testkit.TestSpark;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.spark.sql.SparkSession;

/**
 * Runs compiled snippets of the manual, each named PACKAGE-NUMBER, and stores what each prints in
 * NAME.txt.
 */
public final class SnippetRunner {
  private SnippetRunner() {}

  public static void main(String[] snippets) throws Exception {
    SparkSession spark = TestSpark.session(Map.of("spark.sql.codegen.wholeStage", "false"));
    for (String snippet : snippets) {
      String[] parts = snippet.split("-", -1);
      Class<?> page = Class.forName(parts[0] + ".Page");
      Path folder = Files.createDirectory(Path.of(snippet).toAbsolutePath());
      set(page, "spark", withLake(spark, folder));
      set(page, "folder", folder);
      call(page, "sample");
      var printed = new ByteArrayOutputStream();
      System.setOut(new PrintStream(printed, true, UTF_8));
      try {
        call(page, "snippet" + parts[1]);
      } catch (InvocationTargetException thrown) {
        System.out.println(
            thrown.getCause().getClass().getSimpleName() + ": " + thrown.getCause().getMessage());
      }
      Files.writeString(
          Path.of(snippet + ".txt"), printed.toString(UTF_8).replace(folder.toString(), "/data"));
    }
    spark.stop();
  }

  /** Returns a session in which {@code lake} is an empty Iceberg catalog. */
  private static SparkSession withLake(SparkSession spark, Path folder) {
    SparkSession session = SparkUtil.cloneSession(spark);
    session.conf().set("spark.sql.catalog.lake", "org.apache.iceberg.spark.SparkCatalog");
    session.conf().set("spark.sql.catalog.lake.type", "hadoop");
    session.conf().set("spark.sql.catalog.lake.warehouse", folder + "-lake");
    return session;
  }

  private static void set(Class<?> page, String name, Object value)
      throws ReflectiveOperationException {
    Field field = page.getDeclaredField(name);
    field.setAccessible(true);
    field.set(null, value);
  }

  private static void call(Class<?> page, String name) throws ReflectiveOperationException {
    Method method = page.getDeclaredMethod(name);
    method.setAccessible(true);
    method.invoke(null);
  }
}
