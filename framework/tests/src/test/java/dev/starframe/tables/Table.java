package dev.starframe.tables;

import dev.starframe.io.Database;
import dev.starframe.io.Sinks;
import dev.starframe.io.StorageSink;
import dev.starframe.writes.Entry_;
import dev.starframe.writes.Model;
import dev.starframe.writes.Model.Entry;
import dev.starframe.writes.Model.Subject;
import dev.starframe.writes.Tools;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** A table, and how another tool reads it. */
record Table(StorageSink<Entry> sink, Supplier<List<Entry>> reader) implements Subject {
  @Override
  public List<Entry> read() {
    return reader.get();
  }

  static Table hive(Warehouse warehouse, String name) {
    return new Table(Sinks.hive(Entry_.tag(), name), () -> warehouse.entries(name));
  }

  static Table iceberg(Warehouse warehouse, String name) {
    return new Table(Sinks.iceberg(Entry_.tag(), name), () -> warehouse.entries(name));
  }

  static Table postgres(Warehouse warehouse, Database database, String name) {
    return new Table(
        Sinks.jdbc(Entry_.tag(), database, name),
        () ->
            warehouse.rows("SELECT id, city, sale_month, note FROM " + name).stream()
                .map(Model::entry)
                .toList());
  }

  static Table derby(String url, String name) {
    return new Table(
        Sinks.jdbc(Entry_.tag(), Database.at(url), name),
        () ->
            Tools.sql(url, "SELECT id, city, sale_month, note FROM " + name).stream()
                .map(Model::entry)
                .toList());
  }

  Table with(UnaryOperator<StorageSink<Entry>> option) {
    return new Table(option.apply(sink), reader);
  }

  Table byCity() {
    return with(it -> it.partitionBy(Entry_.columns().city));
  }
}
