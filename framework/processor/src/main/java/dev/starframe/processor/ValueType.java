package dev.starframe.processor;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.TypeName;

/**
 * The type of a column, in the forms that generated code needs.
 *
 * @param values the Java type, boxed
 * @param columnType the code that makes its {@code ColumnType}
 * @param expression its class of expression, in terms of {@code D} and {@code J}
 * @param isExact whether values can be compared for a join
 */
record ValueType(
    String description,
    TypeName values,
    CodeBlock columnType,
    TypeName expression,
    boolean isExact) {
  TypeName maybe(Naming naming) {
    return naming.inFrame(Api.expr("MaybeOf"), values, expression);
  }
}
