package dev.starframe.project;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitAccessTarget;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMethodCall;
import com.tngtech.archunit.core.domain.JavaMethodReference;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.starframe.AnnotatedDataFrame;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The jars are compiled against one Spark and run on others, where this test runs too. It covers
 * the calls that no short set reaches.
 */
class LinkageTest {
  @Test
  void eachMethodThatTheLibraryCallsExistsWithItsExactSignature() {
    List<CodeUnitAccessTarget> targets =
        new ClassFileImporter()
            .importLocations(List.of(Api.locationOf(AnnotatedDataFrame.class))).stream()
                .flatMap(
                    type ->
                        Stream.<CodeUnitAccessTarget>concat(
                            type.getMethodCallsFromSelf().stream().map(JavaMethodCall::getTarget),
                            type.getMethodReferencesFromSelf().stream()
                                .map(JavaMethodReference::getTarget)))
                .filter(
                    target ->
                        target
                            .getOwner()
                            .getName()
                            .matches("(org\\.apache|com\\.fasterxml|scala)\\..*"))
                .toList();

    assertThat(targets).hasSizeGreaterThan(500);
    assertThat(
            targets.stream()
                .filter(target -> !exists(target))
                .map(CodeUnitAccessTarget::getFullName)
                .distinct())
        .isEmpty();
  }

  private static boolean exists(CodeUnitAccessTarget target) {
    List<Class<?>> parameters =
        target.getRawParameterTypes().stream().<Class<?>>map(JavaClass::reflect).toList();
    return Stream.concat(
            Stream.of(target.getOwner().reflect().getMethods()),
            Stream.of(Object.class.getMethods()))
        .anyMatch(
            method ->
                method.getName().equals(target.getName())
                    && List.of(method.getParameterTypes()).equals(parameters)
                    && method.getReturnType().equals(target.getRawReturnType().reflect()));
  }
}
