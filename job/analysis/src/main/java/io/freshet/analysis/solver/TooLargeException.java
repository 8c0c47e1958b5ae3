package io.freshet.analysis.solver;

import java.util.Locale;

/** A cell that cannot be solved exactly within the solver's limits. The message says why. */
final class TooLargeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  TooLargeException(String reason) {
    super(reason);
  }

  static TooLargeException ofStates(double states) {
    return new TooLargeException(
        String.format(Locale.ROOT, "its ages have about %.1e combinations that matter", states));
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
