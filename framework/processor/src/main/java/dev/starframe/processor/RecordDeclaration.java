package dev.starframe.processor;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeVariableName;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;

/**
 * A record with {@code @Fact}, {@code @Dimension}, {@code @Role} or {@code @Embedded}.
 *
 * @param components the record's components, or for a role those of its base
 * @param base the record that a role wraps, and empty for the other kinds
 */
record RecordDeclaration(
    TypeElement record,
    Kind kind,
    List<Component> components,
    Optional<TypeElement> base,
    NameScope nameScope) {
  /** Which annotation the record has. */
  enum Kind {
    FACT("Fact"),
    DIMENSION("Dimension"),
    ROLE("Role"),
    EMBEDDED("Embedded");

    final String annotation;

    Kind(String annotation) {
      this.annotation = annotation;
    }

    static List<Kind> of(Element type) {
      return Arrays.stream(values())
          .filter(kind -> !AnnotationMirrors.find(kind.annotation, List.of(type)).isEmpty())
          .toList();
    }
  }

  /** A record component and its annotations. Errors about it are reported on {@code element}. */
  record Component(
      Element element,
      String name,
      String column,
      ComponentType type,
      boolean key,
      boolean optional,
      boolean added,
      boolean sensitive,
      List<AnnotationMirror> references,
      List<AnnotationMirror> additivity) {
    boolean isNonAdditive() {
      return additivity.stream()
          .map(AnnotationMirrors::simpleName)
          .anyMatch(name -> name.matches("NonAdditive|ConversionRate"));
    }
  }

  ClassName type() {
    return ClassName.get(record);
  }

  ClassName companion() {
    return LibraryTypes.companionOf(record);
  }

  CodeBlock staticQualifier(ClassName type) {
    return nameScope.staticQualifier(type);
  }

  TypeVariableName rootVariable() {
    return nameScope.rootVariable();
  }

  TypeVariableName lineageVariable() {
    return nameScope.lineageVariable();
  }

  TypeName withFrameArguments(ClassName type, TypeName... more) {
    return nameScope.withFrameArguments(type, more);
  }

  String name() {
    return record.getSimpleName().toString();
  }

  /** Finds a component by its own name or that of its column, ignoring case and separators. */
  Optional<Component> findComponent(String name) {
    return components.stream()
        .filter(
            it ->
                Stream.of(it.name(), it.column())
                    .map(ColumnNames::normalized)
                    .anyMatch(ColumnNames.normalized(name)::equals))
        .findFirst();
  }

  /** Returns the base of a role, and otherwise the record itself. */
  TypeElement dataset() {
    return base.orElse(record);
  }

  List<Component> key() {
    return components.stream().filter(Component::key).toList();
  }
}
