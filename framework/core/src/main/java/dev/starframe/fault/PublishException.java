package dev.starframe.fault;

import java.util.List;

/**
 * A run has failed while it published its outputs. The cause is the failure of the first
 * unpublished output, and {@link #writeOutcome} tells what is left in that target. The later
 * targets are unchanged.
 */
public final class PublishException extends StarframeException {
  private final List<String> published;
  private final List<String> unpublished;

  /** Creates the exception. */
  public PublishException(
      String message, Throwable cause, List<String> published, List<String> unpublished) {
    super(message, cause);
    this.published = List.copyOf(published);
    this.unpublished = List.copyOf(unpublished);
  }

  /** Returns the names of the targets that have their new rows, in the order of the run. */
  public List<String> published() {
    return published;
  }

  /** Returns the names of the other targets. The first is the one that failed. */
  public List<String> unpublished() {
    return unpublished;
  }
}
