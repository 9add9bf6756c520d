package dev.starframe.internal.storage.folder;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Author;
import dev.starframe.internal.storage.Journal;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The hidden folder beside a target, in which writes are made. Each entry is named {@code
 * KIND-AUTHOR}.
 *
 * <p>A write is committed once its plan is there. The plan names the staged folder and the entries
 * of the target that must go. Publishing moves those aside, notes that, and moves the staged files
 * in. It can be repeated after a crash at any point.
 */
final class FolderJournal implements Journal {
  private static final String ENDING = ".starframe";
  private static final String CLAIM = "claim-";
  private static final String PLAN = "ready-plan-";
  private static final String READY = "ready-";
  private static final Duration ABANDONED = Duration.ofDays(7);

  private final FileSystem files;
  private final Path target;
  private final Path work;

  FolderJournal(FileSystem files, Path path) throws IOException {
    this.files = files;
    this.target = Folders.behindLinks(files, files.makeQualified(path));
    if (target.isRoot()) {
      throw new StorageException(
          "Cannot write to "
              + Hadoop.shown(path.toString())
              + ": there is no place beside it. Choose a folder in it.");
    }
    this.work = Hadoop.below(target.getParent(), "." + target.getName() + ENDING);
  }

  /** Readers change nothing, since the writer may still be at work. */
  static void requireSettled(FileSystem files, Path path) throws IOException {
    if (!files.makeQualified(path).isRoot() && new FolderJournal(files, path).isUnfinished()) {
      throw halfPublished(path.toString());
    }
  }

  static StorageException halfPublished(String target) {
    return new StorageException(
        "A write to %s is half published. If its job has ended, finish it with Sinks.recover(...)."
            .formatted(Hadoop.shown(target)));
  }

  /** The name of the target, if this is the name of a journal. */
  static Option<String> targetOf(String name) {
    return Option.when(
        name.startsWith(".") && name.endsWith(ENDING) && name.length() > ENDING.length() + 1,
        () -> name.substring(1, name.length() - ENDING.length()));
  }

  /** The glob for what shows an unfinished write, beside targets that match a glob. */
  static String pattern(String target) {
    return "." + target + ENDING + "/" + READY + "*";
  }

  FileSystem files() {
    return files;
  }

  Path target() {
    return target;
  }

  Path entry(String kind, String author) {
    return new Path(work, kind + "-" + author);
  }

  Path plan(String author) {
    return new Path(work, PLAN + author);
  }

  @Override
  public Seq<String> claims() throws IOException {
    return named(CLAIM);
  }

  @Override
  public void claim(String author) throws IOException {
    try {
      files.create(new Path(work, CLAIM + author)).close();
    } catch (IOException emptyFolderWasJustRemoved) {
      files.create(new Path(work, CLAIM + author)).close();
    }
  }

  @Override
  public void withdraw(String author) throws IOException {
    Hadoop.delete(files, new Path(work, CLAIM + author));
    Folders.deleteIfEmpty(files, work);
  }

  @Override
  public boolean isUnfinished() throws IOException {
    return !named(READY).isEmpty();
  }

  @Override
  public void finish() throws IOException {
    for (String name : named(READY).filter(name -> !name.startsWith("plan-"))) {
      if (!files.exists(plan(name))) {
        planForFormatOne(name);
      }
    }
    for (String author : named(PLAN)) {
      publish(author);
      discard(author);
    }
    for (FileStatus left : Hadoop.children(files, work)) {
      String name = left.getPath().getName();
      Author.State state = Author.stateOf(name.substring(name.indexOf('-') + 1));
      if (state == Author.State.ENDED
          || (state == Author.State.UNKNOWN
              && left.getModificationTime() < Instant.now().minus(ABANDONED).toEpochMilli())) {
        Hadoop.delete(files, left.getPath());
      }
    }
  }

  /** Version 0.1.0 commits by renaming its output to {@code ready-MODE-ID}, and has no plan. */
  private void planForFormatOne(String name) throws IOException {
    var ready = new Path(work, READY + name);
    Seq<String> outdated = Vector.empty();
    if (name.startsWith("OVERWRITE-")) {
      outdated = Vector.of("");
    } else if (name.startsWith("REPLACE_PARTITIONS-")) {
      outdated = Listing.in(files, ready).map(DataFile::folders).distinct();
    }
    commit(name, ready, outdated);
  }

  /** The outdated entries are relative to the target, which itself is the empty text. */
  void commit(String author, Path staged, Seq<String> outdated) throws IOException {
    Path draft = entry("draft", author);
    try (OutputStream out = files.create(draft)) {
      out.write(
          outdated
              .prepend(staged.getName())
              .map(line -> URLEncoder.encode(line, UTF_8) + "\n")
              .mkString()
              .getBytes(UTF_8));
    }
    Hadoop.move(files, draft, plan(author));
  }

  void publish(String author) throws IOException {
    Seq<String> lines;
    try (InputStream in = files.open(plan(author))) {
      lines =
          Vector.ofAll(new String(in.readAllBytes(), UTF_8).lines())
              .map(line -> URLDecoder.decode(line, UTF_8));
    }
    var staged = new Path(work, lines.head());
    Path cleared = entry("cleared", author);
    if (!files.exists(cleared)) {
      if (!files.exists(staged)) {
        throw new IOException("the new rows in " + Hadoop.shown(staged.toString()) + " are gone");
      }
      for (String entry : lines.tail()) {
        Path old = Hadoop.below(target, entry);
        if (files.exists(old)) {
          Hadoop.move(files, old, new Path(entry("old", author), UUID.randomUUID().toString()));
        }
      }
      files.create(cleared).close();
    }
    for (FileStatus rest : Hadoop.status(files, staged)) {
      merge(rest, target);
    }
    if (!Listing.in(files, staged).isEmpty()) {
      throw new IOException("files are left in " + Hadoop.shown(staged.toString()));
    }
    Hadoop.delete(files, staged);
    Hadoop.delete(files, plan(author));
  }

  /** A file that is there under a staged file's name is a marker, or a copy that was cut short. */
  private void merge(FileStatus from, Path to) throws IOException {
    if (files.exists(to)) {
      if (from.isDirectory()) {
        for (FileStatus child : files.listStatus(from.getPath())) {
          merge(child, Hadoop.below(to, child.getPath().getName()));
        }
        return;
      }
      Hadoop.delete(files, to);
    }
    Hadoop.move(files, from.getPath(), to);
  }

  /** Removes all of a write that is published, or was never committed. */
  void discard(String author) throws IOException {
    for (FileStatus left : Hadoop.children(files, work)) {
      String name = left.getPath().getName();
      if (name.endsWith("-" + author) && !name.startsWith(CLAIM)) {
        Hadoop.delete(files, left.getPath());
      }
    }
    Folders.deleteIfEmpty(files, work);
  }

  /** What follows the prefix in the names that have it. */
  private Seq<String> named(String prefix) throws IOException {
    return Hadoop.children(files, work)
        .map(entry -> entry.getPath().getName())
        .filter(name -> name.startsWith(prefix))
        .map(name -> name.substring(prefix.length()));
  }
}
