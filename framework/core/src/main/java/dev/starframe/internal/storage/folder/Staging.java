package dev.starframe.internal.storage.folder;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.storage.Target;
import io.vavr.collection.Seq;
import io.vavr.collection.Vector;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A write to a folder, made in a hidden folder beside it.
 *
 * <p>Renaming the complete output to {@code ready-MODE-ID} is the commit. Publishing then only
 * renames, and can be repeated after a crash at any point.
 */
public final class Staging {
  static final String MARKER = "_SUCCESS";

  private static final String READY = "ready-";
  private static final Duration ABANDONED = Duration.ofDays(7);

  private final FileSystem files;
  private final Path target;
  private final Path work;

  public Staging(String location, Configuration configuration) throws IOException {
    this.files = Hadoop.fileSystem(new Path(location), configuration);
    this.target = files.makeQualified(new Path(location));
    if (target.isRoot()) {
      throw new StorageException(
          "Cannot write to "
              + Hadoop.shown(location)
              + ": there is no place beside it. Choose a folder in it.");
    }
    this.work = workFolder(target);
  }

  private static Path workFolder(Path target) {
    return new Path(target.getParent(), "./." + target.getName() + ".starframe");
  }

  /** Readers change nothing, since the writer may still be at work. */
  static void requireSettled(FileSystem files, Path path) throws IOException {
    Path target = files.makeQualified(path);
    if (!target.isRoot() && !committed(files, workFolder(target)).isEmpty()) {
      throw new StorageException(
          "A write to %s is half published. If its job has ended, finish it with Sinks.recover(...), or write again."
              .formatted(Hadoop.shown(path.toString())));
    }
  }

  private static Seq<Path> committed(FileSystem files, Path work) throws IOException {
    return files.exists(work)
        ? Vector.of(files.listStatus(work))
            .map(FileStatus::getPath)
            .filter(path -> path.getName().startsWith(READY))
        : Vector.empty();
  }

  FileSystem files() {
    return files;
  }

  Path target() {
    return target;
  }

  Path begin() {
    return new Path(work, "staging-" + UUID.randomUUID());
  }

  void commit(Path staged, Target.Mode mode) throws IOException {
    var ready = new Path(work, READY + mode + "-" + UUID.randomUUID());
    move(staged, ready);
    publish(ready);
  }

  /** Finishes what a crashed writer had committed, and removes what one left behind long ago. */
  public void recover() throws IOException {
    for (Path ready : committed(files, work)) {
      publish(ready);
    }
    if (files.exists(work)) {
      for (FileStatus left : files.listStatus(work)) {
        if (left.getModificationTime() < Instant.now().minus(ABANDONED).toEpochMilli()) {
          files.delete(left.getPath(), true);
        }
      }
      discard(begin());
    }
  }

  void discard(Path staged) throws IOException {
    files.delete(staged, true);
    if (files.exists(work) && files.listStatus(work).length == 0) {
      files.delete(work, false);
    }
  }

  private void publish(Path ready) throws IOException {
    var old = new Path(work, "old-" + ready.getName());
    Target.Mode mode = Target.Mode.valueOf(ready.getName().split("-", -1)[1]);
    if (mode == Target.Mode.OVERWRITE) {
      swap(ready, target, old);
    } else {
      Seq<DataFile> written = Listing.under(files, files.getFileStatus(ready), "");
      if (mode == Target.Mode.REPLACE_PARTITIONS) {
        for (String folder : written.map(DataFile::folders).distinct()) {
          swap(new Path(ready, folder), new Path(target, folder), new Path(old, folder));
        }
      } else {
        for (DataFile file : written) {
          move(
              new Path(file.path()),
              new Path(target, file.folders() + new Path(file.path()).getName()));
        }
      }
      files.delete(ready, true);
    }
    files.delete(old, true);
  }

  private void swap(Path fresh, Path place, Path aside) throws IOException {
    if (files.exists(place)) {
      move(place, aside);
    }
    move(fresh, place);
  }

  /** Hadoop would move a folder into an existing one, so that is refused. */
  void move(Path from, Path to) throws IOException {
    files.mkdirs(to.getParent());
    if (files.exists(to) || !files.rename(from, to)) {
      throw new IOException("renaming " + from + " to " + to + " failed");
    }
  }
}
