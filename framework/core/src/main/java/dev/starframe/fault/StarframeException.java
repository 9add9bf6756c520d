package dev.starframe.fault;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The base class of Starframe's exceptions. The message says what is wrong, where, and what to do.
 *
 * <p>A {@link PipelineException} is a mistake in the program, a {@link DataException} one in the
 * rows, and a {@link SchemaException} one in the stored columns. A {@link StorageException} is a
 * failure to read or write.
 *
 * <pre>{@code
 * try {
 *   countries.writeTo(Sinks.parquet(Country_.tag(), "out/countries").append());
 * } catch (StarframeException failure) {
 *   System.err.println(failure.getMessage() + " " + failure.writeOutcome());
 * }
 * }</pre>
 */
public abstract sealed class StarframeException extends RuntimeException
    permits DataException, PipelineException, PublishException, SchemaException, StorageException {
  private @Nullable WriteOutcome writeOutcome;

  StarframeException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }

  /**
   * Returns the state in which a failed write has left its target. It is empty if this exception
   * did not come from a write.
   */
  public final Optional<WriteOutcome> writeOutcome() {
    return Optional.ofNullable(writeOutcome);
  }

  /**
   * Sets the {@link #writeOutcome}. The built-in sinks call this before they throw, and a sink of
   * your own can too.
   */
  public final void initWriteOutcome(WriteOutcome outcome) {
    this.writeOutcome = outcome;
  }
}
