package dev.starframe.schema;

import dev.starframe.fault.PipelineException;
import dev.starframe.internal.util.Names;
import io.vavr.collection.Seq;
import java.io.Serializable;
import java.lang.invoke.MethodType;
import java.lang.reflect.RecordComponent;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The run-time description of a dataset: its record class and its columns. Sources, sinks and
 * frames take one to know which dataset they hold. Instances are immutable.
 *
 * <p>A generated companion's {@code tag()} method returns it. Without the processor, use {@link
 * #of}.
 *
 * <pre>{@code
 * var countries = Sources.csv(Country_.tag(), "data/countries.csv").read(spark);
 * }</pre>
 *
 * @param <D> the dataset's record
 */
public final class Tag<D> implements Serializable {
  private final Class<D> type;
  private final List<Field<D, ?>> fields;
  private final @Nullable Tag<?> base;

  private Tag(Class<D> type, List<Field<D, ?>> fields, @Nullable Tag<?> base) {
    this.type = type;
    this.fields = List.copyOf(fields);
    this.base = base;
  }

  /**
   * Declares a dataset, with one field for each of the record's components, in their order.
   *
   * @throws PipelineException at the call, if the fields differ from the components in number or
   *     type, a primitive is optional, two columns have the same normalized name, or a {@link
   *     Meaning} names a column that does not exist
   */
  public static <D extends Record> Tag<D> of(Class<D> type, List<Field<D, ?>> fields) {
    RecordComponent[] components = type.getRecordComponents();
    if (fields.isEmpty() || components.length != fields.size()) {
      throw new PipelineException(
          "%s has %d components, but its tag has %d fields. It needs one for each, and at least one."
              .formatted(type.getSimpleName(), components.length, fields.size()));
    }
    var names = new HashSet<String>();
    for (int i = 0; i < components.length; i++) {
      Field<D, ?> field = fields.get(i);
      Class<?> declared = components[i].getType();
      Class<?> boxed = MethodType.methodType(declared).wrap().returnType();
      if (!boxed.equals(field.type().valueType().orElse(field.type().javaClass()))
          || (declared.isPrimitive() && field.isOptional())) {
        throw new PipelineException(
            "%s.%s is %s, but its field is %s."
                .formatted(
                    type.getSimpleName(),
                    components[i].getName(),
                    declared.getSimpleName(),
                    field));
      }
      if (!names.add(Names.normalized(field.name()))) {
        throw new PipelineException(
            "%s has two columns named like %s. Rename one."
                .formatted(type.getSimpleName(), field.name()));
      }
    }
    for (Field<D, ?> field : fields) {
      for (Meaning meaning : field.meanings()) {
        if (meaning instanceof Meaning.OfColumn other
            && fields.stream().noneMatch(it -> it.name().equals(other.column()))) {
          throw new PipelineException(
              "%s.%s names the column %s, which %1$s lacks."
                  .formatted(type.getSimpleName(), field.name(), other.column()));
        }
      }
    }
    return new Tag<>(type, fields, null);
  }

  /**
   * Declares a {@link Role}, which is a second name for the base dataset and has its columns.
   *
   * @throws PipelineException at the call, if the record's only component is not of the base
   *     dataset's type
   */
  public static <D extends Record> Tag<D> role(Class<D> type, Tag<?> base) {
    RecordComponent[] components = type.getRecordComponents();
    if (components.length != 1 || !components[0].getType().equals(base.type)) {
      throw new PipelineException(
          "The role %s needs exactly one component, of type %s."
              .formatted(type.getSimpleName(), base));
    }
    return new Tag<>(
        type, base.fields.stream().<Field<D, ?>>map(field -> field.inRole()).toList(), base);
  }

  Tag<D> only(Predicate<Field<?, ?>> isKept) {
    return new Tag<>(type, fields.stream().filter(isKept).toList(), base);
  }

  static Tag<Row> ofRows(Seq<Field<Row, ?>> fields) {
    return new Tag<>(Row.class, fields.toJavaList(), null);
  }

  /** Returns the record class. */
  public Class<D> type() {
    return type;
  }

  /** Returns the record's simple name, as messages give it. */
  public String name() {
    return type.getSimpleName();
  }

  /** Returns the columns, in the order of the components. */
  public List<Field<D, ?>> fields() {
    return fields;
  }

  /** Returns the dataset that this one is a role of, if it is a role. */
  public Optional<Tag<?>> base() {
    return Optional.ofNullable(base);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Tag<?> that && type.equals(that.type) && fields.equals(that.fields);
  }

  @Override
  public int hashCode() {
    return type.getName().hashCode();
  }

  @Override
  public String toString() {
    return name();
  }
}
