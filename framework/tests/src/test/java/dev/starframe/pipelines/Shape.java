package dev.starframe.pipelines;

import dev.starframe.schema.Tag;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What is known of a generated frame without its rows.
 *
 * @param absent the datasets that a row may lack
 */
record Shape(
    Tag<Object> root, List<Attribute> columns, Set<Tag<Object>> absent, Set<Trait> traits) {
  enum Trait {
    SORTED,
    FILTERED,
    /** By latestBy, which is a filter only for some relations. */
    THINNED,
    /** A to-many join repeats the root's rows. */
    FANNED,
    /** It is not said which rows are the root's own. */
    BLURRED
  }

  static Shape of(Tag<Object> root) {
    return new Shape(root, Attribute.allOf(root), Set.of(), Set.of());
  }

  boolean is(Trait trait) {
    return traits.contains(trait);
  }

  Shape with(Trait trait) {
    return new Shape(
        root,
        columns,
        absent,
        Stream.concat(traits.stream(), Stream.of(trait)).collect(Collectors.toSet()));
  }

  Shape without(Trait trait) {
    return new Shape(
        root,
        columns,
        absent,
        traits.stream().filter(other -> other != trait).collect(Collectors.toSet()));
  }

  Shape blurred() {
    return columns.stream().anyMatch(Attribute::joined) ? with(Trait.BLURRED) : this;
  }

  Shape adding(List<Attribute> more) {
    return new Shape(root, Stream.concat(columns.stream(), more.stream()).toList(), absent, traits);
  }

  Shape becoming(Tag<Object> tag, List<Attribute> others) {
    return new Shape(tag, others, Set.of(), traits);
  }

  List<Attribute> rootColumns() {
    return columns.stream().filter(column -> root.equals(column.dataset())).toList();
  }

  List<Tag<Object>> datasets() {
    return columns.stream().map(Attribute::dataset).filter(Objects::nonNull).distinct().toList();
  }
}
