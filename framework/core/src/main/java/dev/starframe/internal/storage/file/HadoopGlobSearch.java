package dev.starframe.internal.storage.file;

import dev.starframe.fault.StorageException;
import dev.starframe.internal.util.Passwords;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * Finds the files of a path or glob through Hadoop's file system. It throws if it meets a folder
 * with a half-published write.
 */
final class HadoopGlobSearch {
  private static final int MAX_ATTEMPTS = 5;

  private final FileSystem fileSystem;
  private final Path path;

  /**
   * The status of the path, if it names an existing file or folder and so is not treated as a glob.
   */
  private final Option<FileStatus> literal;

  private final List<DataFile> found = new ArrayList<>();
  private final List<Path> logs = new ArrayList<>();
  private final Set<Path> checkedForLogs = new HashSet<>();
  private final Set<Path> checkedForWrites = new HashSet<>();
  private boolean matched;

  private HadoopGlobSearch(FileSystem fileSystem, Path path, Option<FileStatus> literal) {
    this.literal = literal;
    this.fileSystem = fileSystem;
    this.path = fileSystem.makeQualified(path);
  }

  static FileListing.SearchResult of(String location, Configuration configuration)
      throws IOException {
    var path = new Path(location);
    FileSystem fileSystem = HadoopUtil.fileSystem(path, configuration);
    Option<FileStatus> literal = HadoopUtil.status(fileSystem, path);
    Option<DataFile> before = successFile(fileSystem, literal);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      FileListing.SearchResult found =
          new HadoopGlobSearch(fileSystem, path, literal)
              .run(Passwords.redacted(location), before.isDefined());
      Option<DataFile> after = successFile(fileSystem, literal);
      if (after.equals(before)) {
        return found;
      }
      before = after;
    }
    throw new StorageException(
        "Writers keep changing %s while it is listed. Read it again."
            .formatted(Passwords.redacted(location)));
  }

  /**
   * A write recreates {@code _SUCCESS} as its last step, so a change in that file reveals a write
   * that was published entirely during the listing.
   */
  private static Option<DataFile> successFile(FileSystem fileSystem, Option<FileStatus> folder)
      throws IOException {
    return folder.exists(FileStatus::isDirectory)
        ? FileListing.successFile(fileSystem, folder.get().getPath())
        : Option.none();
  }

  private FileListing.SearchResult run(String shown, boolean hasSuccessFile) throws IOException {
    String pattern = path.toUri().getPath();

    for (Glob glob : Glob.parse(literal.isDefined() ? Glob.escaped(pattern) : pattern)) {
      descend(new Path(path, "/"), glob, 0);
    }
    FolderJournal.requireFullyPublished(fileSystem, path);
    if (!matched) {
      throw new StorageException("There is no file or folder " + shown + ".");
    }
    return new FileListing.SearchResult(
        Vector.ofAll(found), Vector.ofAll(logs), hasSuccessFile && found.isEmpty());
  }

  private void descend(Path folder, Glob glob, int level) throws IOException {
    if (level == glob.levels().size()) {
      Option<FileStatus> root =
          literal.isDefined() ? literal : HadoopUtil.status(fileSystem, folder);
      if (root.isDefined()) {
        addMatch(root.get(), glob);
      }
      return;
    }
    Option<String> literalName = glob.name(level);
    if (literalName.isDefined()) {
      Path next = HadoopUtil.resolve(folder, literalName.get());
      try {
        if (checkedForLogs.add(folder)) {
          logs.addAll(ManagedFolders.logsIn(fileSystem, folder).toJavaList());
        }
      } catch (AccessControlException | AccessDeniedException denied) {
        // A user who may read a folder is not always allowed to inspect its parents.
      }
      for (Path candidate : List.of(folder, next)) {
        if (!candidate.equals(path) && checkedForWrites.add(candidate)) {
          FolderJournal.requireFullyPublished(fileSystem, candidate);
        }
      }
      descend(next, glob, level + 1);
      return;
    }
    Predicate<String> matches = glob.matcher(level);
    checkedForLogs.add(folder);
    for (FileStatus child : HadoopUtil.children(fileSystem, folder)) {
      String name = child.getPath().getName();
      inspect(child, matches);
      if (matches.test(name) && !child.getPath().equals(folder)) {
        if (level + 1 == glob.levels().size()) {
          addMatch(child, glob);
        } else if (child.isDirectory()) {
          descend(child.getPath(), glob, level + 1);
        }
      }
    }
  }

  private void addMatch(FileStatus root, Glob glob) throws IOException {
    matched = true;
    FileListing.under(
            fileSystem, root, entry -> inspect(entry, name -> !FileListing.isHidden(name)))
        .map(
            file ->
                glob.firstPartition() < glob.levels().size()
                    ? new DataFile(
                        file.path(),
                        file.length(),
                        file.modified(),
                        glob.foldersOf(new Path(file.path())))
                    : file)
        .forEach(found::add);
  }

  /**
   * Checks an entry for unfinished writes and table logs. A journal next to its target is checked
   * even if the target is missing.
   */
  private void inspect(FileStatus entry, Predicate<String> isRead) throws IOException {
    Path seen = entry.getPath();
    Option<String> target = FolderJournal.targetOf(seen.getName()).filter(isRead);
    if (target.isDefined()) {
      FolderJournal.requireFullyPublished(
          fileSystem, HadoopUtil.resolve(seen.getParent(), target.get()));
    }
    if (seen.getName().equals(FolderJournal.FOLDER_NAME)) {
      FolderJournal.requireFullyPublished(fileSystem, seen.getParent());
    }
    if (entry.isDirectory() && isRead.test(seen.getName()) && LocalFiles.isLink(fileSystem, seen)) {
      FolderJournal.requireFullyPublished(fileSystem, seen);
    }
    logs.addAll(ManagedFolders.logsAt(fileSystem, entry).toJavaList());
  }
}
