package dev.starframe.project;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.starframe.AnnotatedDataFrame;
import dev.starframe.internal.plan.Plan;
import dev.starframe.internal.spark.SparkRuntime;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A package may use only those before it. The last but one is the root. */
  private static final List<String> PACKAGES =
      List.of(
          ".fault",
          ".lineage",
          ".tuning",
          ".version",
          ".internal.util",
          ".schema",
          ".internal.spark",
          ".internal.term",
          ".internal.row",
          ".internal.source",
          ".internal.relation",
          ".internal.aggregate",
          ".internal.plan",
          ".internal.analysis",
          ".internal.grain",
          ".internal.join",
          ".internal.grouping",
          ".internal.meaning",
          ".internal.lookup",
          ".internal.rewrite",
          ".internal.rewrite.starjoin",
          ".internal.translate",
          ".internal.storage",
          ".internal.storage.text.value",
          ".internal.storage.file",
          ".internal.storage.partition",
          ".internal.storage.columnar",
          ".internal.storage.folder",
          ".internal.storage.text.parse",
          ".internal.storage.text",
          ".internal.storage.text.write",
          ".internal.storage.catalog",
          ".internal.storage.hive",
          ".internal.storage.table",
          ".internal.storage.jdbc.types",
          ".internal.storage.jdbc",
          ".internal.storage.jdbc.write",
          ".internal.stream",
          ".internal.write",
          ".internal.changes",
          ".expr",
          ".join",
          ".report",
          "",
          ".io");

  private static final JavaClasses CORE =
      new ClassFileImporter().importLocations(List.of(Api.locationOf(AnnotatedDataFrame.class)));

  private static int rank(JavaClass type) {
    return PACKAGES.indexOf(type.getPackageName().substring("dev.starframe".length()));
  }

  @Test
  void dependenciesPointOneWay() {
    assertThat(CORE)
        .isNotEmpty()
        .allSatisfy(
            type -> {
              assertThat(rank(type)).as(type.getName()).isNotNegative();
              assertThat(type.getDirectDependenciesFromSelf())
                  .filteredOn(
                      use ->
                          use.getTargetClass()
                              .getBaseComponentType()
                              .getPackageName()
                              .startsWith("dev.starframe"))
                  .allSatisfy(
                      use ->
                          assertThat(rank(use.getTargetClass().getBaseComponentType()))
                              .as(use.getDescription())
                              .isLessThanOrEqualTo(rank(type)));
            });
  }

  /** ORC gives its rows in classes of one package of Hive, which every Spark ships. */
  @Test
  void theLibraryUsesOnlySparksPublicApiAndNoTableFormat() {
    noClasses()
        .should()
        .dependOnClassesThat(
            resideInAnyPackage(
                    "org.apache.spark.sql.catalyst..",
                    "org.apache.spark.sql.execution..",
                    "org.apache.spark.sql.internal..",
                    "org.apache.spark.sql.classic..",
                    "org.apache.iceberg..",
                    "org.apache.spark.sql.delta..",
                    "io.delta..",
                    "org.apache.hadoop.hive..",
                    "org.postgresql..")
                .and(resideOutsideOfPackage("org.apache.hadoop.hive.ql.exec.vector")))
        .check(CORE);
  }

  /** They differ between versions of Scala. Spark 3 has no other way to the session's settings. */
  @Test
  void scalaCollectionsServeOnlyToReadSettings() {
    noClasses()
        .that()
        .doNotHaveSimpleName("SparkUtil")
        .and()
        .doNotHaveSimpleName("JobStartHook")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("scala.collection..")
        .check(CORE);
  }

  @Test
  void anInternalPackageHasAtMost25Files() {
    assertThat(
            CORE.stream()
                .filter(
                    type -> type.isTopLevelClass() && type.getPackageName().contains(".internal."))
                .collect(groupingBy(JavaClass::getPackageName, counting())))
        .allSatisfy((name, files) -> assertThat(files).as(name).isLessThanOrEqualTo(25));
  }

  @Test
  void theStepsOfAPlanImportNoSpark() {
    noClasses()
        .that()
        .implement(Plan.class)
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.apache.spark..")
        .check(CORE);
  }

  @Test
  void onlyAFewClassesAskWhetherTheSessionIsRemote() {
    assertThat(CORE.get(SparkRuntime.class).getMethod("isDriver").getCallsOfSelf())
        .extracting(call -> call.getOriginOwner().getSimpleName())
        .containsExactlyInAnyOrder(
            "FileAccess", "ColumnarMetadata", "LookupManager", "IcebergHistory");
  }
}
