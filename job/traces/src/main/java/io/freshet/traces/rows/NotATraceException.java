package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;

/** Thrown for a file that is no trace at all. In a folder or archive such a file is skipped. */
public final class NotATraceException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String reason;

  public NotATraceException(String reason) {
    super(reason);
    this.reason = reason;
  }

  public BadInputException refusal() {
    return new BadInputException(reason, this);
  }
}
