package dev.starframe.processor;

import dev.starframe.processor.RecordDeclaration.Component;
import dev.starframe.processor.RecordDeclaration.Kind;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Elements;

/** Reads and validates annotated records. */
final class DeclarationReader {
  private final Elements elements;
  private final Set<String> compiled;

  /** Takes the qualified names of the annotated types whose source is part of this compilation. */
  DeclarationReader(Elements elements, Set<String> compiled) {
    this.elements = elements;
    this.compiled = compiled;
  }

  RecordDeclaration read(TypeElement record) {
    List<Kind> kinds = Kind.of(record);
    String name = record.getSimpleName().toString();
    if (record.getKind() != ElementKind.RECORD || kinds.size() != 1) {
      throw new InvalidDeclarationException(
          record,
          name + " must be a record with exactly one of @Fact, @Dimension, @Role and @Embedded.");
    }
    if (!record.getTypeParameters().isEmpty()
        || record.getRecordComponents().isEmpty()
        || selfAndEnclosingTypes(record)
            .anyMatch(type -> type.getModifiers().contains(Modifier.PRIVATE))) {
      throw new InvalidDeclarationException(
          record,
          name + " must have components, no type parameters, and be visible in its package.");
    }
    if (kinds.get(0) == Kind.ROLE) {
      return readRole(record);
    }
    NameScope nameScope = NameScope.of(record, elements);
    var columns = new HashMap<String, String>();
    List<Component> components =
        InvalidDeclarationException.mapCollectingProblems(
            record.getRecordComponents(),
            (RecordComponentElement element) -> {
              Component component = readComponent(record, element, nameScope);
              String earlier =
                  columns.putIfAbsent(ColumnNames.normalized(component.column()), component.name());
              if (earlier != null) {
                throw new InvalidDeclarationException(
                    component.element(),
                    "%s.%s and %1$s.%s are both column %s, since case and underscores are ignored. Rename one, or give it @Named(...)."
                        .formatted(name, earlier, component.name(), component.column()));
              }
              return component;
            });
    var declaration =
        new RecordDeclaration(record, kinds.get(0), components, Optional.empty(), nameScope);
    if (declaration.kind() == Kind.DIMENSION && declaration.key().isEmpty()) {
      throw new InvalidDeclarationException(
          record,
          "The dimension "
              + name
              + " has no key. Mark the component that identifies a row with @Key.");
    }
    return declaration;
  }

  static Stream<Element> selfAndEnclosingTypes(TypeElement record) {
    return Stream.iterate(
        (Element) record, element -> element instanceof TypeElement, Element::getEnclosingElement);
  }

  /**
   * Reads a record that another declaration refers to. If it is part of this compilation, its
   * problems are left out here, because they are reported when its own companion is generated.
   */
  RecordDeclaration readReferenced(TypeElement record) {
    try {
      return read(record);
    } catch (InvalidDeclarationException invalid) {
      throw compiled.contains(record.getQualifiedName().toString())
          ? new InvalidDeclarationException(List.of())
          : invalid;
    }
  }

  /** Reads a fact, dimension or role that an annotation on {@code annotated} refers to. */
  RecordDeclaration readDataset(TypeElement record, Element annotated) {
    if (Kind.of(record).stream().allMatch(kind -> kind == Kind.EMBEDDED)) {
      throw new InvalidDeclarationException(
          annotated,
          "%s names %s, which is no @Dimension, @Fact or @Role."
              .formatted(annotated.getSimpleName(), record.getSimpleName()));
    }
    return readReferenced(record);
  }

  static boolean isPublic(TypeElement type) {
    return selfAndEnclosingTypes(type)
        .allMatch(element -> element.getModifiers().contains(Modifier.PUBLIC));
  }

  private RecordDeclaration readRole(TypeElement record) {
    TypeMirror wrapped = record.getRecordComponents().get(0).asType();
    if (wrapped.getKind() == TypeKind.ERROR) {
      throw new UnresolvedTypeException();
    }
    if (record.getRecordComponents().size() == 1
        && wrapped instanceof DeclaredType declared
        && declared.asElement() instanceof TypeElement base
        && (Kind.of(base).contains(Kind.DIMENSION) || Kind.of(base).contains(Kind.FACT))) {
      return new RecordDeclaration(
          record,
          Kind.ROLE,
          readReferenced(base).components(),
          Optional.of(base),
          NameScope.of(record, elements));
    }
    throw new InvalidDeclarationException(
        record,
        "The role %s must have one component, whose type is a @Dimension or @Fact: @Role record %1$s(Airport airport) {}"
            .formatted(record.getSimpleName()));
  }

  private Component readComponent(
      TypeElement record, RecordComponentElement component, NameScope nameScope) {
    String name = component.getSimpleName().toString();
    Element field = fieldOf(record, name).orElse(component);
    List<Element> annotationSites = annotationSites(component);
    String label = record.getSimpleName() + "." + name;
    boolean optional =
        annotationSites.stream().anyMatch(AnnotationMirrors::isNullable)
            || AnnotationMirrors.isNullable(field.asType())
            || AnnotationMirrors.isNullable(component.asType())
            || isOptionalInCompanion(record, name);
    if (optional && field.asType().getKind().isPrimitive()) {
      throw new InvalidDeclarationException(
          field,
          "%s is @Nullable, but %s cannot be null. Use its box."
              .formatted(label, field.asType().getKind().name().toLowerCase(Locale.ROOT)));
    }
    ComponentType type =
        new ComponentTypeMapper(
                record,
                field,
                label,
                AnnotationMirrors.find("Decimal", annotationSites).stream().findFirst(),
                nameScope)
            .mapComponent(field.asType());
    boolean key = !AnnotationMirrors.find("Key", annotationSites).isEmpty();
    if (key && !type.isExact()) {
      throw new InvalidDeclarationException(
          field,
          "%s cannot be a key, because %s does not compare exactly. Use text, a whole number or a decimal."
              .formatted(label, type.description()));
    }
    boolean added = !AnnotationMirrors.find("Added", annotationSites).isEmpty();
    if (added && (key || !optional)) {
      throw new InvalidDeclarationException(
          field,
          "%s is @Added, so older rows have no value for it. Declare it @Nullable, and not as a @Key."
              .formatted(label));
    }
    String column =
        AnnotationMirrors.find("Named", annotationSites).stream()
            .findFirst()
            .flatMap(named -> AnnotationMirrors.value(named, "value", String.class))
            .orElse(ColumnNames.snakeCase(name));
    if (ColumnNames.normalized(column).isEmpty()) {
      throw new InvalidDeclarationException(
          field, label + " needs a column name with more than spaces, hyphens and underscores.");
    }
    List<Element> withValueType =
        Stream.concat(annotationSites.stream(), valueTypeAnnotationSites(field.asType())).toList();
    List<AnnotationMirror> additivity =
        Stream.of("NonAdditive", "SemiAdditive", "InUnit", "ConversionRate")
            .flatMap(annotation -> AnnotationMirrors.find(annotation, withValueType).stream())
            .toList();
    if (!additivity.isEmpty() && !type.isNumber()) {
      throw new InvalidDeclarationException(
          field,
          "%s has @%s, but is no number."
              .formatted(label, AnnotationMirrors.simpleName(additivity.get(0))));
    }
    return new Component(
        field,
        name,
        column,
        type,
        key,
        optional,
        added,
        !AnnotationMirrors.find("Sensitive", withValueType).isEmpty(),
        AnnotationMirrors.find("References", annotationSites),
        additivity);
  }

  /**
   * Returns the component, its field and its accessor, because compilers differ in which of them
   * carries the annotations and the source position.
   */
  static List<Element> annotationSites(RecordComponentElement component) {
    Optional<Element> field =
        fieldOf(
            (TypeElement) Objects.requireNonNull(component.getEnclosingElement()),
            component.getSimpleName().toString());
    return Stream.of(component, field.orElse(null), component.getAccessor())
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * Returns the annotation sites of the value types in a type, including its type arguments. An
   * annotation on a value type's component applies to every column of that type.
   */
  private static Stream<Element> valueTypeAnnotationSites(TypeMirror type) {
    if (!(type instanceof DeclaredType declared
        && declared.asElement() instanceof TypeElement named)) {
      return Stream.empty();
    }
    return ComponentTypeMapper.isValueType(named)
        ? annotationSites(named.getRecordComponents().get(0)).stream()
        : declared.getTypeArguments().stream().flatMap(DeclarationReader::valueTypeAnnotationSites);
  }

  /**
   * Whether the existing companion of an already compiled record has the column as optional. Before
   * Java 22, javac hides the type annotations of a class file, such as {@code @Nullable}, from
   * processors.
   */
  private boolean isOptionalInCompanion(TypeElement record, String component) {
    TypeElement companion =
        compiled.contains(record.getQualifiedName().toString())
            ? null
            : elements.getTypeElement(LibraryTypes.companionOf(record).canonicalName());
    return companion != null
        && fieldOf(companion, component)
            .filter(
                field ->
                    field
                        .asType()
                        .toString()
                        .startsWith(LibraryTypes.expr("Maybe").canonicalName()))
            .isPresent();
  }

  private static Optional<Element> fieldOf(TypeElement type, String name) {
    return ElementFilter.fieldsIn(type.getEnclosedElements()).stream()
        .filter(field -> field.getSimpleName().contentEquals(name))
        .<Element>map(field -> field)
        .findFirst();
  }
}
