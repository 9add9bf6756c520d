package dev.starframe.processor;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.JavaFile;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import com.palantir.javapoet.TypeVariableName;
import dev.starframe.processor.RecordDeclaration.Component;
import dev.starframe.processor.RecordDeclaration.Kind;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import javax.annotation.processing.Generated;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;

/** Generates the companion of a record, such as {@code Sale_} for {@code Sale}. */
final class CompanionGenerator {
  static final String LEFT_JOINED = "LeftJoined";

  private CompanionGenerator() {}

  /**
   * Returns the companion's source file.
   *
   * @param positions how many joins of a frame {@code in(frame)} searches
   * @param canUseGenerated whether the record's module can see the {@code @Generated} annotation
   */
  static JavaFile generate(
      RecordDeclaration record, DeclarationReader reader, int positions, boolean canUseGenerated) {
    var relations = new RelationConstants(reader);
    List<FieldSpec> constants =
        relations.read(record).stream()
            .map(relation -> RelationConstants.constantField(record, relation))
            .toList();
    TypeSpec.Builder type =
        TypeSpec.classBuilder(record.companion())
            .addModifiers(Modifier.FINAL)
            .addOriginatingElement(record.record())
            .addJavadoc(
                "The typed columns of {@code $L}, in frames of type {@code <D, J>}.", record.name())
            .addTypeVariables(List.of(record.rootVariable(), record.lineageVariable()))
            .addField(
                FieldSpec.builder(
                        LibraryTypes.parameterized(LibraryTypes.TAG, record.type()),
                        record.nameScope().tagField(),
                        Modifier.PRIVATE,
                        Modifier.STATIC,
                        Modifier.FINAL)
                    .initializer(tagInitializer(record, new MeaningGenerator(relations, record)))
                    .build())
            .addFields(constants)
            .addFields(
                columnFields(
                    record,
                    component ->
                        component
                            .type()
                            .expressionType(record.nameScope(), component, component.optional())))
            .addMethod(
                LibraryTypes.staticMethod("tag", "The record's class and columns.")
                    .returns(LibraryTypes.parameterized(LibraryTypes.TAG, record.type()))
                    .addStatement("return $L", record.nameScope().tagField())
                    .build());
    markGenerated(type, record.record(), canUseGenerated);
    if (record.kind() == Kind.EMBEDDED) {
      addNestedAccess(type, record);
    } else {
      addDatasetAccess(type, record, positions);
      new CopyMethodGenerator(record, reader).addTo(type);
    }
    return JavaFile.builder(record.companion().packageName(), type.build()).build();
  }

  /** Marks a class as generated, and makes it public if the type that it is generated from is. */
  static void markGenerated(TypeSpec.Builder type, TypeElement origin, boolean canUseGenerated) {
    if (canUseGenerated) {
      type.addAnnotation(
          AnnotationSpec.builder(Generated.class)
              .addMember("value", "$S", StarframeProcessor.class.getName())
              .build());
    }
    type.addAnnotation(
        AnnotationSpec.builder(SuppressWarnings.class).addMember("value", "$S", "static").build());
    if (DeclarationReader.isPublic(origin)) {
      type.addModifiers(Modifier.PUBLIC);
    }
  }

  private static void addNestedAccess(TypeSpec.Builder type, RecordDeclaration record) {
    TypeName value = record.withFrameArguments(LibraryTypes.expr("Expr"), record.type());
    type.superclass(
            LibraryTypes.parameterized(
                LibraryTypes.expr("NestedColumns"),
                record.type(),
                record.rootVariable(),
                record.lineageVariable()))
        .addMethod(
            MethodSpec.constructorBuilder()
                .addModifiers(Modifier.PRIVATE)
                .addParameter(value, "value")
                .addStatement("super(value)")
                .build())
        .addMethod(
            LibraryTypes.staticMethod("of", "The fields of a nested value.")
                .addTypeVariables(List.of(record.rootVariable(), record.lineageVariable()))
                .returns(record.withFrameArguments(record.companion()))
                .addParameter(value, "value")
                .addStatement("return new $T<>(value)", record.companion())
                .build());
  }

  private static void addDatasetAccess(
      TypeSpec.Builder type, RecordDeclaration record, int positions) {
    var accessors = new ColumnAccessorGenerator(record, positions);
    MethodSpec constructor =
        MethodSpec.constructorBuilder()
            .addModifiers(Modifier.PRIVATE)
            .addStatement("super($L)", record.nameScope().tagField())
            .build();
    type.superclass(
            LibraryTypes.parameterized(
                LibraryTypes.expr("Columns"),
                record.type(),
                record.rootVariable(),
                record.lineageVariable()))
        .addMethod(constructor)
        .addMethods(accessors.intoMethods(record.companion()))
        .addType(
            TypeSpec.classBuilder(LEFT_JOINED)
                .addModifiers(Modifier.PUBLIC, Modifier.STATIC, Modifier.FINAL)
                .addJavadoc("The columns of this dataset after a left join. All are optional.")
                .addTypeVariables(List.of(record.rootVariable(), record.lineageVariable()))
                .superclass(
                    LibraryTypes.parameterized(
                        LibraryTypes.expr("LeftColumns"),
                        record.type(),
                        record.rootVariable(),
                        record.lineageVariable()))
                .addFields(
                    columnFields(
                        record,
                        component ->
                            component.type().expressionType(record.nameScope(), component, true)))
                .addMethod(constructor)
                .addMethods(accessors.intoMethods(record.companion().nestedClass(LEFT_JOINED)))
                .build());
    record
        .base()
        .map(ClassName::get)
        .ifPresentOrElse(
            base -> addRoleMethods(type, record, base),
            () -> new StagedBuilderGenerator(record).addTo(type));
    accessors.addTo(type);
  }

  private static void addRoleMethods(
      TypeSpec.Builder type, RecordDeclaration record, ClassName base) {
    TypeVariableName lineage = record.lineageVariable();
    TypeVariableName other = record.nameScope().typeVariable("X");
    String tag = record.nameScope().tagField();
    type.addMethod(
            LibraryTypes.staticMethod("of", "The frame in this role.")
                .addTypeVariable(lineage)
                .returns(LibraryTypes.parameterized(LibraryTypes.FRAME, record.type(), lineage))
                .addParameter(
                    LibraryTypes.parameterized(LibraryTypes.FRAME, base, lineage), "frame")
                .addStatement("return frame.as($L)", tag)
                .build())
        .addMethod(
            LibraryTypes.staticMethod("from", "A relation of the dataset, from this role.")
                .addTypeVariable(other)
                .returns(LibraryTypes.parameterized(LibraryTypes.RELATION, record.type(), other))
                .addParameter(
                    LibraryTypes.parameterized(LibraryTypes.JOIN, base, other), "relation")
                .addStatement(
                    "return $L.fromRole($L, relation)",
                    record.staticQualifier(LibraryTypes.RELATION),
                    tag)
                .build())
        .addMethod(
            LibraryTypes.staticMethod("to", "A relation to the dataset, to this role.")
                .addTypeVariable(other)
                .returns(LibraryTypes.parameterized(LibraryTypes.RELATION, other, record.type()))
                .addParameter(
                    LibraryTypes.parameterized(LibraryTypes.JOIN, other, base), "relation")
                .addStatement(
                    "return $L.toRole($L, relation)",
                    record.staticQualifier(LibraryTypes.RELATION),
                    tag)
                .build());
  }

  private static List<FieldSpec> columnFields(
      RecordDeclaration record, Function<Component, TypeName> typeOf) {
    return IntStream.range(0, record.components().size())
        .mapToObj(
            i -> {
              Component component = record.components().get(i);
              return FieldSpec.builder(
                      typeOf.apply(component), component.name(), Modifier.PUBLIC, Modifier.FINAL)
                  .initializer("at($L)", i)
                  .build();
            })
        .toList();
  }

  private static CodeBlock tagInitializer(RecordDeclaration record, MeaningGenerator meanings) {
    return record
        .base()
        .map(
            base ->
                CodeBlock.of(
                    "$L.role($T.class, $L.tag())",
                    record.staticQualifier(LibraryTypes.TAG),
                    record.type(),
                    record.staticQualifier(LibraryTypes.companionOf(base))))
        .orElseGet(
            () ->
                CodeBlock.of(
                    "$L.of($T.class, $L.<$T>asList(\n$>$>$L$<$<))",
                    record.staticQualifier(LibraryTypes.TAG),
                    record.type(),
                    record.staticQualifier(LibraryTypes.ARRAYS),
                    LibraryTypes.parameterized(
                        LibraryTypes.schema("Field"), record.type(), LibraryTypes.ANY),
                    record.components().stream()
                        .map(component -> fieldExpression(record, component, meanings))
                        .collect(CodeBlock.joining(",\n"))));
  }

  /**
   * Returns the code that creates a {@code Field}. Its type arguments are explicit, because javac
   * is slow to infer them for a wide record.
   */
  private static CodeBlock fieldExpression(
      RecordDeclaration record, Component component, MeaningGenerator meanings) {
    return CodeBlock.of(
        "$L.<$T, $T>$L($L, $L)$L$L$L",
        record.staticQualifier(LibraryTypes.schema("Field")),
        record.type(),
        component.type().javaType(),
        component.key() ? "key" : "of",
        ColumnNames.literal(component.column()),
        component.type().columnType(),
        component.added() ? ".added()" : component.optional() ? ".optional()" : "",
        component.sensitive() ? ".sensitive()" : "",
        meanings.generate(component));
  }
}
