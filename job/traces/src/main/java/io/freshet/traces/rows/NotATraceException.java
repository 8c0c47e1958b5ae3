package io.freshet.traces.rows;

import io.freshet.core.text.BadInputException;

/** A file that holds no trace at all. In a folder or an archive it is passed over. */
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
