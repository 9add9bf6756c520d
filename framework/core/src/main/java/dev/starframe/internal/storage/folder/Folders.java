package dev.starframe.internal.storage.folder;

import static java.util.Objects.requireNonNull;

import io.vavr.CheckedRunnable;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.RawLocalFileSystem;

/** What a folder has besides its content: its links, owner and permissions. */
final class Folders {
  private static final int MOST_LINKS = 40;

  private Folders() {}

  /** Where a local link leads, even if nothing is there for the moment. */
  static Path behindLinks(FileSystem files, Path path) throws IOException {
    Option<java.nio.file.Path> local = local(files, path).filter(Files::isSymbolicLink);
    if (local.isEmpty()) {
      return path;
    }
    java.nio.file.Path real = local.get();
    for (int links = 0; Files.isSymbolicLink(real); links++) {
      if (links == MOST_LINKS) {
        throw new IOException(path + " is a link that leads in a circle");
      }
      real = real.resolveSibling(Files.readSymbolicLink(real));
      real = requireNonNull(real.getParent()).toRealPath().resolve(real.getFileName()).normalize();
    }
    return files.makeQualified(new Path(null, null, real.toUri().getPath()));
  }

  static boolean isLink(FileSystem files, Path path) {
    return local(files, path).exists(Files::isSymbolicLink);
  }

  /** A link to a folder above it would show each file again and again. */
  static void requireNoCircle(FileSystem files, Path folder) throws IOException {
    for (java.nio.file.Path link : local(files, folder).filter(Files::isSymbolicLink)) {
      for (java.nio.file.Path above = link.getParent(); above != null; above = above.getParent()) {
        if (Files.isSameFile(above, link)) {
          throw new IOException(link + " is a link that leads in a circle");
        }
      }
    }
  }

  /** Gives a folder the permissions of the one that it replaces, and so for the folders in it. */
  static void copyPermissions(FileSystem files, FileStatus old, Path fresh) throws IOException {
    for (FileStatus child : Hadoop.children(files, fresh)) {
      Path twin = Hadoop.below(old.getPath(), child.getPath().getName());
      if (child.isDirectory()) {
        for (FileStatus found : Hadoop.status(files, twin).filter(FileStatus::isDirectory)) {
          copyPermissions(files, found, child.getPath());
        }
      }
    }
    Option<java.nio.file.Path> from = local(files, old.getPath());
    if (from.exists(it -> it.getFileSystem().supportedFileAttributeViews().contains("unix"))) {
      // Hadoop would drop the bit by which new files get the folder's group.
      java.nio.file.Path to = local(files, fresh).get();
      for (String owner : List.of("unix:gid", "unix:uid")) {
        ifAllowed(() -> Files.setAttribute(to, owner, Files.getAttribute(from.get(), owner)));
      }
      Files.setAttribute(to, "unix:mode", Files.getAttribute(from.get(), "unix:mode"));
      return;
    }
    files.setPermission(fresh, old.getPermission());
    if (old.hasAcl()) {
      files.modifyAclEntries(fresh, files.getAclStatus(old.getPath()).getEntries());
      files.setPermission(fresh, old.getPermission());
    }
    ifAllowed(() -> files.setOwner(fresh, null, old.getGroup()));
    ifAllowed(() -> files.setOwner(fresh, old.getOwner(), null));
  }

  /** Only an administrator may give a folder away. */
  private static void ifAllowed(CheckedRunnable change) {
    var unused = Try.run(change);
  }

  /** Hadoop's local delete would also take what another writer adds at that moment. */
  static void deleteIfEmpty(FileSystem files, Path folder) throws IOException {
    Option<java.nio.file.Path> local = local(files, folder);
    if (local.isDefined()) {
      var unused = local.get().toFile().delete();
    } else if (Hadoop.children(files, folder).isEmpty()) {
      files.delete(folder, false);
    }
  }

  private static Option<java.nio.file.Path> local(FileSystem files, Path path) {
    return files instanceof RawLocalFileSystem raw
        ? Option.of(raw.pathToFile(path).toPath())
        : Option.none();
  }
}
