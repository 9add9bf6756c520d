package dev.starframe.internal.storage.folder;

import dev.starframe.fault.StorageException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.util.Map;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.security.AccessControlException;

/**
 * Finds the folders whose files another system keeps a log of. It would miss ours, and the ones we
 * remove.
 */
public final class Owners {
  private static final Map<String, String> BY_FOLDER =
      Map.of(
          "_spark_metadata", "a streaming query",
          "_delta_log", "a Delta table",
          ".hoodie", "a Hudi table");
  private static final String ICEBERG_FOLDER = "metadata";

  private Owners() {}

  /** Refuses the folder that holds this entry, if the entry is such a log. */
  public static void requireNone(FileStatus entry) {
    Path path = entry.getPath();
    Path folder = path.getParent();
    if (BY_FOLDER.containsKey(path.getName())) {
      throw refusal(folder, BY_FOLDER.get(path.getName()));
    }
    if (folder.getName().equals(ICEBERG_FOLDER)
        && path.getName().matches(".*\\d.*\\.metadata\\.json(\\.gz)?")) {
      throw refusal(folder.getParent(), "an Iceberg table");
    }
  }

  static void requireNoneAbove(FileSystem files, Path target) throws IOException {
    for (Path folder = target.getParent(); folder != null; folder = folder.getParent()) {
      try {
        for (String name : BY_FOLDER.keySet()) {
          Hadoop.status(files, new Path(folder, name)).forEach(Owners::requireNone);
        }
        Hadoop.children(files, new Path(folder, ICEBERG_FOLDER)).forEach(Owners::requireNone);
      } catch (AccessControlException | AccessDeniedException beyondReach) {
        return;
      }
    }
  }

  private static StorageException refusal(Path folder, String owner) {
    return new StorageException(
        "%s belongs to %s, which keeps a log of its files. Write through that system, or to another folder."
            .formatted(Hadoop.shown(folder.toString()), owner));
  }
}
