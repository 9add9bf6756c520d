package dev.starframe.internal.term;

import dev.starframe.fault.BrokenRuleException;
import dev.starframe.fault.DataException;
import dev.starframe.fault.DoubleCountingException;
import dev.starframe.fault.MissingRowException;
import dev.starframe.fault.PipelineException;
import dev.starframe.fault.PublishException;
import dev.starframe.fault.SchemaException;
import dev.starframe.fault.StarframeException;
import dev.starframe.fault.StorageException;
import io.vavr.control.Option;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Copies a Starframe exception with a changed message. The copy keeps the class and the fields,
 * since callers act on those.
 */
public final class ExceptionCopies {
  private ExceptionCopies() {}

  public static StarframeException of(
      StarframeException failure, UnaryOperator<String> change, Option<Throwable> cause) {
    return of(failure, change, cause, true);
  }

  /** The same, but a {@link DataException} keeps its values only if {@code keepsValues} is set. */
  public static StarframeException of(
      StarframeException failure,
      UnaryOperator<String> change,
      Option<Throwable> cause,
      boolean keepsValues) {
    StarframeException copy = copy(failure, change, cause, keepsValues);
    cause.filter(unused -> copy.getCause() == null).forEach(copy::addSuppressed);
    failure.writeOutcome().ifPresent(copy::initWriteOutcome);
    return copy;
  }

  private static StarframeException copy(
      StarframeException failure,
      UnaryOperator<String> change,
      Option<Throwable> cause,
      boolean keepsValues) {
    if (failure instanceof SchemaException schema) {
      return new SchemaException(
          schema.dataset(),
          change.apply(schema.location()),
          schema.problems().stream().map(change).toList());
    }
    String message = change.apply(String.valueOf(failure.getMessage()));
    if (failure instanceof DataException fault) {
      List<String> values = keepsValues ? fault.values() : List.of();
      if (fault instanceof BrokenRuleException broken) {
        return new BrokenRuleException(
            message,
            fault.dataset(),
            fault.columns(),
            values,
            broken.rule(),
            broken.brokenRows(),
            broken.rowsRead());
      }
      if (fault instanceof MissingRowException missing && keepsValues) {
        return new MissingRowException(
            message, fault.dataset(), fault.columns(), values, missing.similarKey().orElse(null));
      }
      return DataFault.exception(
          DataFault.Kind.of(fault), message, fault.dataset(), fault.columns(), values);
    }
    if (failure instanceof PublishException run) {
      return new PublishException(
          message,
          cause.getOrElse(() -> new StorageException(message)),
          run.published(),
          run.unpublished());
    }
    if (failure instanceof StorageException storage) {
      return storage.isConflict()
          ? StorageException.conflict(message, cause.getOrNull())
          : cause
              .map(it -> new StorageException(message, it))
              .getOrElse(() -> new StorageException(message));
    }
    return failure instanceof DoubleCountingException
        ? new DoubleCountingException(message)
        : new PipelineException(message);
  }
}
