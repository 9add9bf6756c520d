package dev.starframe.schema;

import java.io.Serializable;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The declaration of one column: its stored name, its type, and whether it is a key, nullable or
 * sensitive. Instances are immutable.
 *
 * <p>The processor makes one for each record component. To declare a dataset without the processor,
 * pass the fields to {@link Tag#of}.
 *
 * <pre>{@code
 * Field<Country, String> code = Field.key("country_code", ColumnType.TEXT);
 * Field<Country, String> name = Field.of("country_name", ColumnType.TEXT);
 * }</pre>
 *
 * @param <X> the dataset
 * @param <T> the Java type of the values
 */
public final class Field<X, T> implements Serializable {
  private enum Trait {
    KEY,
    OPTIONAL,
    SENSITIVE,
    ADDED
  }

  private final String name;
  private final ColumnType<T> type;
  private final Set<Trait> traits;

  private final List<Meaning> meanings;

  private Field(String name, ColumnType<T> type, Set<Trait> traits, List<Meaning> meanings) {
    this.meanings = meanings;
    this.name = name;
    this.type = type;
    this.traits = traits;
  }

  /** Declares a required column, which must not hold null. */
  public static <X, T> Field<X, T> of(String name, ColumnType<T> type) {
    return new Field<>(name, type, Set.of(), List.of());
  }

  /** Declares a required column that is the dataset's key, or a part of it. */
  public static <X, T> Field<X, T> key(String name, ColumnType<T> type) {
    return new Field<>(name, type, Set.of(Trait.KEY), List.of());
  }

  /** Returns a copy of this field that allows null, as {@code @Nullable} does. */
  public Field<X, T> optional() {
    return with(Trait.OPTIONAL);
  }

  /**
   * Returns an optional copy of this field that older files and tables may lack, as {@link Added}
   * declares.
   */
  public Field<X, T> added() {
    return optional().with(Trait.ADDED);
  }

  /**
   * Returns a copy of this field whose values are kept out of messages, as with {@link Sensitive}.
   */
  public Field<X, T> sensitive() {
    // If only some parts of a nested type are marked, the others count as not sensitive. So marking
    // the whole field must mark them all.
    boolean hasSensitivePart = type.parts().stream().anyMatch(Field::isSensitive);
    return new Field<X, T>(
            name, hasSensitivePart ? type.withSensitiveParts() : type, traits, meanings)
        .with(Trait.SENSITIVE);
  }

  /**
   * Returns a copy of this field with one more {@link Meaning}, such as being a reference or a
   * price.
   */
  public Field<X, T> meaning(Meaning meaning) {
    return new Field<>(
        name, type, traits, Stream.concat(meanings.stream(), Stream.of(meaning)).toList());
  }

  /** Returns what the column is declared to mean, beyond its type. */
  public List<Meaning> meanings() {
    return meanings;
  }

  private Field<X, T> with(Trait trait) {
    var more = EnumSet.of(trait);
    more.addAll(traits);
    return new Field<>(name, type, more, meanings);
  }

  <Y> Field<Y, T> inRole() {
    return new Field<>(name, type, traits, meanings);
  }

  /** Returns the name under which the column is stored. */
  public String name() {
    return name;
  }

  /** Returns the type of the values. */
  public ColumnType<T> type() {
    return type;
  }

  /** Returns whether the column is part of the key. */
  public boolean isKey() {
    return traits.contains(Trait.KEY);
  }

  /** Returns whether the column may be null. */
  public boolean isOptional() {
    return traits.contains(Trait.OPTIONAL);
  }

  /** Returns whether older files and tables may lack the column. */
  public boolean isAdded() {
    return traits.contains(Trait.ADDED);
  }

  /**
   * Returns whether the values are kept out of messages, because they or a part of them are
   * sensitive.
   */
  public boolean isSensitive() {
    return traits.contains(Trait.SENSITIVE) || type.parts().stream().anyMatch(Field::isSensitive);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Field<?, ?> that
        && name.equals(that.name)
        && type.equals(that.type)
        && traits.equals(that.traits)
        && meanings.equals(that.meanings);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public String toString() {
    return name + (isOptional() ? " optional " : " ") + type;
  }
}
