package io.freshet.analysis.solver;

import java.util.Locale;

/** Thrown if a cell cannot be solved exactly within the solver's limits. The message says why. */
final class ProblemTooLargeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  ProblemTooLargeException(String reason) {
    super(reason);
  }

  static ProblemTooLargeException ofStates(double states) {
    return new ProblemTooLargeException(
        String.format(Locale.ROOT, "its ages have about %.1e combinations that matter", states));
  }

  String reason() {
    return String.valueOf(getMessage());
  }
}
