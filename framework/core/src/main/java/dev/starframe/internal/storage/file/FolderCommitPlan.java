package dev.starframe.internal.storage.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * The commit record of a write to a folder, and the steps that publish it: remove the replaced
 * entries, record that this is done, and move the staged files in. Publishing can be resumed after
 * a crash at any point.
 *
 * @param replacedEntries the entries to remove, relative to the target. The empty string means the
 *     target itself
 */
public record FolderCommitPlan(
    FolderJournal journal, String writerId, Path staged, Seq<String> replacedEntries) {
  private static final Set<String> SUCCESS_FILES =
      Set.of(FileListing.SUCCESS_FILE, "." + FileListing.SUCCESS_FILE + ".crc");

  /** An entry of the staging folder, its destination, and whether that already exists. */
  private record Move(FileStatus from, Path to, boolean isTaken) {
    boolean isMerged() {
      return isTaken && from.isDirectory();
    }
  }

  public static FolderCommitPlan read(FolderJournal journal, String writerId) throws IOException {
    try (InputStream in = journal.files().open(journal.plan(writerId))) {
      Seq<String> lines =
          Vector.ofAll(new String(in.readAllBytes(), UTF_8).lines())
              .map(line -> URLDecoder.decode(line, UTF_8));
      return new FolderCommitPlan(
          journal,
          writerId,
          new Path(journal.plan(writerId).getParent(), lines.head()),
          lines.tail());
    }
  }

  /** Commits the write by storing this plan atomically. */
  public void commit() throws IOException {
    Path plan = journal.plan(writerId);
    Path temporary = HadoopUtil.isObjectStore(plan) ? plan : journal.entry("draft", writerId);
    try (OutputStream out = fileSystem().create(temporary)) {
      out.write(
          replacedEntries
              .prepend(staged.getName())
              .map(line -> URLEncoder.encode(line, UTF_8) + "\n")
              .mkString()
              .getBytes(UTF_8));
    }
    if (!temporary.equals(plan)) {
      HadoopUtil.rename(fileSystem(), temporary, plan);
    }
  }

  public void publish() throws IOException {
    removeReplaced();
    moveStagedFiles();
  }

  public void resume() throws IOException {
    if (!fileSystem().exists(journal.entry("cleared", writerId))) {
      if (!fileSystem().exists(staged)) {
        throw new IOException(
            "the new rows in " + Passwords.redacted(staged.toString()) + " are gone");
      }
      removeReplaced();
    }
    moveStagedFiles();
  }

  /**
   * Removes the replaced entries by renaming them into the journal, which needs no permissions on a
   * folder's content. On an object store a rename would copy, so they are deleted.
   */
  private void removeReplaced() throws IOException {
    if (replacedEntries.isEmpty() && journal.isInside()) {
      return;
    }
    Path trash = journal.entry("old", writerId);
    boolean deletes = HadoopUtil.isObjectStore(trash);
    if (!deletes) {
      fileSystem().mkdirs(trash);
    }
    ParallelIo.forEach(
        replacedEntries.map(entry -> HadoopUtil.resolve(journal.target(), entry)),
        old -> {
          if (deletes) {
            HadoopUtil.delete(fileSystem(), old);
          } else if (fileSystem().exists(old)) {
            HadoopUtil.rename(fileSystem(), old, new Path(trash, UUID.randomUUID().toString()));
          }
        });
    fileSystem().create(journal.entry("cleared", writerId)).close();
  }

  /**
   * Moves the staged files into the target. {@code _SUCCESS} is written last, so that a reader can
   * tell from it that files have moved.
   */
  private void moveStagedFiles() throws IOException {
    if (!journal.isInside()) {
      fileSystem().mkdirs(journal.target());
    }
    Seq<Move> moves =
        movesFrom(staged, journal.target())
            .reject(move -> SUCCESS_FILES.contains(move.to().getName()));
    while (!moves.isEmpty()) {
      ParallelIo.forEach(moves.reject(Move::isMerged), this::move);
      moves =
          ParallelIo.map(
                  moves.filter(Move::isMerged), move -> movesFrom(move.from().getPath(), move.to()))
              .flatMap(some -> some);
    }
    if (!FileListing.listFolder(fileSystem(), staged).isEmpty()) {
      throw new IOException("files are left in " + Passwords.redacted(staged.toString()));
    }
    var successFile = new Path(journal.target(), FileListing.SUCCESS_FILE);
    if (!HadoopUtil.isObjectStore(successFile)) {
      HadoopUtil.delete(
          fileSystem(),
          successFile); // It may belong to another user, and so cannot be overwritten.
    }
    fileSystem().create(successFile).close();
    HadoopUtil.delete(fileSystem(), journal.plan(writerId));
  }

  private Seq<Move> movesFrom(Path from, Path to) throws IOException {
    Set<String> taken =
        HadoopUtil.children(fileSystem(), to).map(entry -> entry.getPath().getName()).toJavaSet();
    return HadoopUtil.children(fileSystem(), from)
        .map(
            entry ->
                new Move(
                    entry,
                    HadoopUtil.resolve(to, entry.getPath().getName()),
                    taken.contains(entry.getPath().getName())));
  }

  /**
   * If the destination exists, it is a copy from an interrupted rename that did not remove the
   * original.
   */
  private void move(Move move) throws IOException {
    if (move.isTaken()) {
      HadoopUtil.delete(fileSystem(), move.to());
    }
    HadoopUtil.rename(fileSystem(), move.from().getPath(), move.to());
  }

  private FileSystem fileSystem() {
    return journal.files();
  }
}
