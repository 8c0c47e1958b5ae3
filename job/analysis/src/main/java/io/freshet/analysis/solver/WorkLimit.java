package io.freshet.analysis.solver;

import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import org.jspecify.annotations.Nullable;

/**
 * The work that the solver may still do, counted in state transitions. Work is counted and not
 * timed, so that a busy machine gives the same answer as an idle one.
 */
final class WorkLimit {
  /** The transitions allowed for a whole fleet, which take about half a minute on one core. */
  static final double FULL = 3e10;

  /** The most states or transitions to keep in memory at once; lower if the heap is small. */
  static final long MAX_HELD =
      Math.min(16_000_000, HeapAllowance.WHOLE_PROCESS.bytesFor(HeapUse.SOLVER_STATES) / 80);

  private final @Nullable WorkLimit whole;
  private double left;

  WorkLimit() {
    this(FULL, null);
  }

  private WorkLimit(double left, @Nullable WorkLimit whole) {
    this.left = left;
    this.whole = whole;
  }

  /** Returns a sub-limit of at most {@code most}, whose spending also counts against this limit. */
  WorkLimit part(double most) {
    return new WorkLimit(Math.min(left, most), this);
  }

  boolean allows(double work) {
    return work <= left;
  }

  void spend(double work) {
    if (!allows(work)) {
      throw new ProblemTooLargeException(
          "the answer did not settle within the solver's limit on work");
    }
    left -= work;
    if (whole != null) {
      whole.spend(work);
    }
  }
}
