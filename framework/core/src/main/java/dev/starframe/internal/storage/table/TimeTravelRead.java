package dev.starframe.internal.storage.table;

import dev.starframe.internal.plan.SourceRead;
import dev.starframe.schema.Tag;
import dev.starframe.version.Version;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.util.Optional;

/**
 * A read of a table version that the user chose. It never conflicts with a write to that table,
 * because writing it back is meant to undo the later versions.
 */
record TimeTravelRead(long snapshot, boolean mayIgnoreFiles) implements SourceRead {
  @Override
  public Optional<Version> version() {
    return Optional.of(new Version.Snapshot(snapshot));
  }

  @Override
  public boolean isChosenVersion() {
    return true;
  }

  @Override
  public boolean isRepeatable() {
    return true;
  }

  @Override
  public Seq<String> undeclaredColumns(Tag<?> tag) {
    return Vector.empty();
  }
}
