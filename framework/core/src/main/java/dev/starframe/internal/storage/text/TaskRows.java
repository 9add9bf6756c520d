package dev.starframe.internal.storage.text;

import dev.starframe.internal.row.Closures;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import org.apache.spark.sql.Row;

/** The rows of a task's portions. One file is open at a time, and none after the task. */
final class TaskRows implements Iterator<Row> {
  private final Iterator<Portion> portions;
  private final Function<Portion, PortionRows> opening;
  private Iterator<Row> current = Collections.emptyIterator();

  TaskRows(Iterator<Portion> portions, Function<Portion, PortionRows> opening) {
    this.portions = portions;
    this.opening = opening;
    Closures.closeWithTask(
        () -> {
          if (current instanceof PortionRows open) {
            open.close();
          }
        });
  }

  @Override
  public boolean hasNext() {
    while (!current.hasNext() && portions.hasNext()) {
      current = opening.apply(portions.next());
    }
    return current.hasNext();
  }

  @Override
  public Row next() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return current.next();
  }
}
