package dev.starframe.internal.storage;

import dev.starframe.internal.term.DataFault;
import io.vavr.control.Try;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SaveMode;

/**
 * Recovers the cause of a failed write when Spark Connect has cut it off. A Connect server of Spark
 * 3.5 sends only the first 2,048 characters of an error, and a task that writes files fills those
 * with a stack trace before it names the cause.
 */
public final class TruncatedErrors {
  private static final Pattern OTHER_CAUSE =
      Pattern.compile("Caused by: (?!.*" + Pattern.quote(DataFault.START_MARKER) + ").*\n");

  private TruncatedErrors() {}

  /**
   * Runs the write. If it fails and the cause was cut off, computes the rows again to see whether
   * one of Starframe's checks fails.
   */
  public static void runWrite(Dataset<Row> rows, Runnable write) {
    try {
      write.run();
    } catch (Exception failure) { // Spark throws checked exceptions without declaring them.
      if (hidesItsCause(failure)) {
        Try.run(() -> rows.write().format("noop").mode(SaveMode.Append).save())
            .onFailure(again -> DataFault.findCause(again).ifPresent(failure::addSuppressed));
      }
      throw failure;
    }
  }

  private static boolean hidesItsCause(Exception failure) {
    String message = String.valueOf(failure.getMessage());
    return message.contains("[TASK_WRITE_FAILED]")
        && message.endsWith("...")
        && !OTHER_CAUSE.matcher(message).find()
        && DataFault.findCause(failure).isEmpty();
  }
}
