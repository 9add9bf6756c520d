package dev.starframe.pipelines;

import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A value of the interpreter, and the rows of joined datasets that it comes from.
 *
 * @param sources one set of rows, or several after rows were merged. None for a value of the row
 *     itself, and an empty one for a constant
 */
record Cell(Object value, Set<Set<Source>> sources) {
  /** A row of a joined dataset. */
  record Source(Object row, Kind kind) {
    enum Kind {
      /** Counting it twice without a word is a fault. */
      JOINED,
      /** The left row of a to-many join: the same, until the user unites it with itself. */
      ROOT,
      /** The manual promises no refusal. */
      UNTRACKED,
      /** The manual does not say how often it counts. */
      UNCLEAR
    }
  }

  static Cell own(Object value) {
    return new Cell(value, Set.of());
  }

  static Cell unclear(Object value) {
    return from(value, new Source("", Source.Kind.UNCLEAR));
  }

  static Cell from(Object value, Source source) {
    return new Cell(value, Set.of(Set.of(source)));
  }

  static Cell computed(Object value, List<Cell> read) {
    Set<Set<Source>> sources = Set.of(Set.of());
    for (Cell cell : read) {
      sources =
          sources.stream()
              .flatMap(
                  some ->
                      cell.sources.stream()
                          .map(
                              more ->
                                  Stream.concat(some.stream(), more.stream())
                                      .collect(Collectors.toSet())))
              .collect(Collectors.toSet());
    }
    return new Cell(value, sources);
  }

  static Cell merged(List<Cell> equal) {
    return new Cell(
        equal.get(0).value,
        equal.stream().flatMap(cell -> cell.sources.stream()).collect(Collectors.toSet()));
  }

  boolean isJoined() {
    return sources.stream().anyMatch(rows -> !rows.isEmpty());
  }

  boolean has(Source.Kind kind) {
    return sources.stream().flatMap(Set::stream).anyMatch(source -> source.kind == kind);
  }

  Cell mapped(UnaryOperator<Source> change) {
    return new Cell(
        value,
        sources.stream()
            .map(rows -> rows.stream().map(change).collect(Collectors.toSet()))
            .collect(Collectors.toSet()));
  }
}
