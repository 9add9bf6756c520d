package dev.starframe.tools;

import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import org.apache.spark.sql.types.DataType;

/**
 * What is known of a stored table.
 *
 * @param notes what the reader of the declaration should know
 */
record Table(
    Location location,
    Seq<Attribute> columns,
    Seq<String> key,
    Seq<Reference> references,
    Seq<String> notes,
    Seq<Likely> likely) {
  Table(
      Location location,
      Seq<Attribute> columns,
      Seq<String> key,
      Seq<Reference> references,
      Seq<String> notes) {
    this(location, columns, key, references, notes, Vector.empty());
  }

  /** A column that only its values show to be a reference. The likeliest target comes first. */
  record Likely(String column, long values, Seq<Location> targets) {}

  record Attribute(String name, DataType type, boolean optional) {}

  /** The columns are in the order of the target's key. */
  record Reference(Seq<String> columns, Location target) {}

  Attribute column(String name) {
    return columns.find(column -> column.name().equals(name)).get();
  }

  Table withKey(Seq<String> names) {
    return new Table(location, columns, names, references, notes, likely);
  }

  Table with(Reference reference) {
    return new Table(location, columns, key, references.append(reference), notes, likely);
  }

  Table withType(String name, DataType type) {
    return new Table(
        location,
        columns.map(
            column ->
                column.name().equals(name) ? new Attribute(name, type, column.optional()) : column),
        key,
        references,
        notes,
        likely);
  }

  Table noting(String note) {
    return new Table(location, columns, key, references, notes.append(note), likely);
  }

  Table with(Likely reference) {
    return new Table(location, columns, key, references, notes, likely.append(reference));
  }
}
