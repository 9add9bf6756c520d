package dev.starframe.internal.storage;

import io.vavr.collection.Seq;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

/**
 * The right to change a target. A writer notes its claim, and has the turn if it then sees no
 * other. That needs no atomic operation, only listings that are up to date.
 */
final class Turn {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int LONGEST_PAUSE_IN_MILLIS = 300;

  private Turn() {}

  /** Waits a while for other writers. The claims of those that are gone are removed. */
  static void take(Journal journal, Author author, Predicate<String> isGone)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    while (true) {
      Seq<String> rivals = rivals(journal, author, isGone);
      if (rivals.isEmpty()) {
        journal.claim(author.id());
        rivals = rivals(journal, author, isGone);
        if (rivals.isEmpty()) {
          return;
        }
        journal.withdraw(author.id());
      }
      if (System.nanoTime() - deadline > 0) {
        throw new IOException(
            rivals.exists(rival -> Author.stateOf(rival) == Author.State.AT_WORK)
                ? "another writer is changing it"
                : "a writer on another machine is changing it. If that job has died, call"
                    + " recover(spark) on this sink before you write again");
      }
      Thread.sleep(ThreadLocalRandom.current().nextInt(LONGEST_PAUSE_IN_MILLIS));
    }
  }

  private static Seq<String> rivals(Journal journal, Author author, Predicate<String> isGone)
      throws IOException {
    Seq<String> others = journal.claims().remove(author.id());
    Seq<String> gone = others.filter(isGone);
    for (String id : gone) {
      journal.withdraw(id);
    }
    return others.removeAll(gone);
  }
}
