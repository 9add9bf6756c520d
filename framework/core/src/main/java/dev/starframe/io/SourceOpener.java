package dev.starframe.io;

import dev.starframe.AnnotatedDataFrame;
import dev.starframe.FrameInternals;
import dev.starframe.internal.plan.SourceRelation;
import dev.starframe.internal.storage.StorageErrors;
import dev.starframe.internal.storage.file.DataFile;
import dev.starframe.internal.storage.file.FileListing;
import dev.starframe.internal.translate.Redaction;
import dev.starframe.internal.util.Memo;
import dev.starframe.internal.util.Passwords;
import dev.starframe.lineage.Nil;
import dev.starframe.schema.Tag;
import io.vavr.CheckedFunction1;
import io.vavr.collection.Seq;
import java.util.List;
import org.apache.spark.sql.SparkSession;

/**
 * Opens a built-in source, and lets each micro-batch open it again to see its latest version.
 *
 * @param location what error messages call the source
 * @param key equal for sources that read the same rows in the same way, so that a micro-batch opens
 *     them once
 * @param opener opens the source. It takes the version of the storage from the memo, so that all
 *     readers in a micro-batch see the same one
 */
record SourceOpener(
    Object location, List<Object> key, CheckedFunction1<Memo, SourceRelation> opener) {
  <D> AnnotatedDataFrame<D, Nil> frame(Tag<D> tag) {
    return frame(tag, new Memo());
  }

  /** Opens the source. Frames that are opened with the same memo read the same version. */
  <D> AnnotatedDataFrame<D, Nil> frame(Tag<D> tag, Memo versions) {
    return FrameInternals.scan(
        tag,
        open(tag, versions)
            .reopenedBy(
                batch -> batch.shared().computeIfAbsent(key, () -> open(tag, batch.shared()))));
  }

  private SourceRelation open(Tag<?> tag, Memo versions) {
    return Redaction.opening(
        tag,
        () -> StorageErrors.attempt("read " + location, () -> opener.unchecked().apply(versions)));
  }

  static Seq<DataFile> files(Memo versions, SparkSession spark, String path) {
    return versions.computeIfAbsent(
        List.of(FileListing.class, spark, path),
        () ->
            StorageErrors.attempt(
                "read " + Passwords.redacted(path), () -> FileListing.withUnfinished(path, spark)));
  }
}
