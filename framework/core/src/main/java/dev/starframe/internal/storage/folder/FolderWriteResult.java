package dev.starframe.internal.storage.folder;

import dev.starframe.internal.storage.WriteJob;
import dev.starframe.internal.storage.columnar.ColumnarFormat;
import dev.starframe.internal.storage.columnar.ListedFilesRead;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileFormat;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.storage.file.FolderJournal;
import dev.starframe.version.Version;
import dev.starframe.version.WriteResult;
import io.vavr.control.Option;
import io.vavr.control.Try;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.apache.hadoop.fs.Path;

/** Builds the {@link WriteResult} of a write to a folder. */
record FolderWriteResult(WriteJob write, FileFormat format) {

  /**
   * Must be called under the commit lock. A large folder is listed for its version only on demand,
   * and has no version if another write has been published by then.
   */
  WriteResult of(FolderJournal journal, StagedFiles staged, boolean listsNow) {
    Supplier<Optional<Version>> listing =
        () ->
            Try.<Version>of(
                    () ->
                        ListedFilesRead.versionOf(
                            FileListing.listFolder(journal.files(), journal.target())))
                .toJavaOptional();
    Supplier<Option<DataFile>> successFile =
        () ->
            Try.of(() -> FileListing.successFile(journal.files(), journal.target()))
                .getOrElse(Option.none());
    Optional<Version> listed = listsNow ? listing.get() : Optional.empty();
    Option<DataFile> ownSuccessFile = listsNow ? Option.none() : successFile.get();
    return WriteResult.written(
        () -> rows(staged, journal.target()),
        () ->
            ownSuccessFile.isEmpty()
                ? listed
                : listing
                    .get()
                    .filter(
                        unused ->
                            Try.of(journal::hasUnfinishedWrite).contains(false)
                                && successFile.get().equals(ownSuccessFile)));
  }

  private OptionalLong rows(StagedFiles staged, Path target) {
    return format instanceof ColumnarFormat columnar
        ? Try.of(() -> columnar.rowCount(write.spark(), write.tag(), staged.filesIn(target)))
            .getOrElse(OptionalLong.empty())
        : staged.rowsOfText();
  }
}
