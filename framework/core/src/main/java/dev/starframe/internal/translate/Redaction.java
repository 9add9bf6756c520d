package dev.starframe.internal.translate;

import static java.util.Objects.requireNonNull;

import dev.starframe.fault.DataException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import dev.starframe.internal.analysis.SensitiveColumns;
import dev.starframe.internal.term.DataFault;
import dev.starframe.internal.term.ExceptionCopies;
import dev.starframe.internal.util.Names;
import dev.starframe.internal.util.Passwords;
import dev.starframe.schema.Tag;
import io.vavr.collection.Vector;
import io.vavr.control.Option;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Removes passwords and the values of a plan's sensitive columns from messages and exceptions. The
 * message of another library's exception could contain any value, so it is withheld entirely.
 */
public record Redaction(SensitiveColumns sensitiveColumns) {
  private static final Pattern PARTITION_FOLDER = Pattern.compile("(?<=/)([^/=\\n]+)=[^/\\n]*");
  private static final Pattern SPARK_ERROR_CONDITION = Pattern.compile("\\[([A-Z][A-Z_.]+)]");

  /**
   * Replaces a cause. It keeps the name of the cause's class and its stack trace, but not its
   * message.
   */
  private static final class Withheld extends RuntimeException {
    Withheld(Throwable original, @Nullable Throwable cause) {
      super(summary(original), cause);
      setStackTrace(original.getStackTrace());
    }
  }

  /**
   * Opens a source, and redacts a failure. No row has been read yet, but a path can contain the
   * value of a sensitive partition column.
   */
  public static <T> T opening(Tag<?> tag, Supplier<T> work) {
    try {
      return work.get();
    } catch (StarframeException failure) {
      var redaction = new Redaction(SensitiveColumns.of(tag));
      throw redaction.hasSecrets(failure)
          ? redaction.replaced(failure, redaction::redact)
          : failure;
    }
  }

  /**
   * Returns the exception to throw in place of an action's failure, or none if the failure can be
   * thrown as it is. An exception of the user's own code on the driver is not replaced.
   */
  Option<StarframeException> redactFailure(Exception failure) {
    if (!hasSecrets(failure)) {
      return Option.none();
    }
    if (failure instanceof StarframeException own) {
      return Option.of(
          replaced(own, message -> redact(withoutValues(withoutCauseMessages(message, own), own))));
    }
    return Option.when(
        DataFault.causes(failure)
            .exists(
                cause ->
                    cause instanceof SQLException
                        || cause.getClass().getName().startsWith("org.apache.spark.")),
        () ->
            new StorageException(
                "The job failed: " + summary(DataFault.causes(failure).last()) + ".",
                withheld(failure)));
  }

  /** A password can come from a table's location, which the user's program has not given. */
  private boolean hasSecrets(Exception failure) {
    return !sensitiveColumns.columns().isEmpty()
        || DataFault.causes(failure)
            .map(cause -> String.valueOf(cause.getMessage()))
            .exists(message -> !Passwords.redactedInText(message).equals(message));
  }

  /**
   * Redacts a text that Starframe wrote, by hiding sensitive literals, partition values and
   * passwords.
   */
  public String redact(String text) {
    Set<String> names =
        sensitiveColumns.columns().map(column -> Names.normalized(column.name())).toJavaSet();
    String safe =
        PARTITION_FOLDER
            .matcher(Passwords.redactedInText(text))
            .replaceAll(
                folder ->
                    Matcher.quoteReplacement(
                        names.contains(Names.normalized(folder.group(1)))
                            ? folder.group(1) + "=" + DataFault.HIDDEN
                            : folder.group()));
    return sensitiveColumns
        .constants()
        .foldLeft(
            safe,
            (rest, constant) ->
                rest.replaceAll(
                    "(?<=[( ])" + Pattern.quote(constant) + "(?=[,)]| [^\\w\\s])",
                    DataFault.HIDDEN));
  }

  private String withoutValues(String message, StarframeException failure) {
    String safe = message;
    if (failure instanceof DataException fault && sensitiveColumns.isSensitive(fault)) {
      for (String value : Vector.ofAll(fault.values()).sortBy(it -> -it.length())) {
        // A message shows a value in quotes, or a number before a comma.
        safe =
            safe.replace("'" + value + "'", DataFault.HIDDEN)
                .replace(" " + value + ",", " " + DataFault.HIDDEN + ",");
      }
    }
    return safe;
  }

  /**
   * Removes the messages of causes, which Starframe's message may quote in full or by their first
   * line.
   */
  private static String withoutCauseMessages(String message, StarframeException failure) {
    String safe = message;
    for (Throwable cause : DataFault.causes(failure).reverse().filter(Redaction::mayShowValues)) {
      String causeMessage = String.valueOf(cause.getMessage()).strip();
      for (String quote :
          Vector.of(causeMessage, DataFault.reasonOf(causeMessage))
              .map(it -> it.replaceFirst("\\.$", ""))
              .reject(String::isBlank)) {
        safe = safe.replace(quote, summary(cause));
      }
    }
    return safe;
  }

  /**
   * Whether the cause's message may contain data. Those of Starframe do not, and neither do those
   * about a file or a host that cannot be reached.
   */
  private static boolean mayShowValues(Throwable cause) {
    StackTraceElement[] stack = cause.getStackTrace();
    return !(cause instanceof StarframeException
        || cause instanceof Withheld
        || cause instanceof FileNotFoundException
        || cause
            .getClass()
            .getName()
            .matches("java\\.(net|nio\\.file)\\..*|.*AccessControlException")
        || (cause instanceof IOException
            && stack.length > 0
            && stack[0].getClassName().startsWith("dev.starframe.internal.")));
  }

  private StarframeException replaced(StarframeException failure, UnaryOperator<String> change) {
    Option<Throwable> cause =
        Option.of(failure.getCause()).orElse(Vector.of(failure.getSuppressed()).headOption());
    boolean hasSensitiveValues =
        failure instanceof DataException fault && sensitiveColumns.isSensitive(fault);
    StarframeException copy =
        ExceptionCopies.of(failure, change, cause.map(Redaction::withheld), !hasSensitiveValues);
    copy.setStackTrace(failure.getStackTrace());
    return copy;
  }

  private static Throwable withheld(Throwable failure) {
    return requireNonNull(
        DataFault.causes(failure).<@Nullable Throwable>foldRight(null, Withheld::new));
  }

  private static String summary(Throwable cause) {
    if (cause instanceof Withheld) {
      return String.valueOf(cause.getMessage());
    }
    Matcher condition = SPARK_ERROR_CONDITION.matcher(String.valueOf(cause.getMessage()));
    String code =
        cause instanceof SQLException sql
            ? " " + sql.getSQLState()
            : condition.lookingAt() ? " " + condition.group(1) : "";
    return cause.getClass().getName()
        + code
        + ", whose message is withheld since it may show a @Sensitive value";
  }
}
