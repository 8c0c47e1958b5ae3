package io.freshet.analysis.solver;

import io.freshet.core.index.DecoupledProblem;
import io.freshet.core.text.UserText;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Numbers the solver's states: all combinations of ages up to each source's cap. In state 0 every
 * age is 1.
 *
 * <p>A cap is the highest age that is modelled. It stands for all greater ages, and costs their
 * mean if the source were retried in every slot. No schedule does better, so the capped optimum
 * approaches the true one from below, and even a barely bounded cost needs only a modest cap.
 */
final class AgeStateSpace {
  /** The largest cost of one state, low enough that sums of costs cannot overflow a double. */
  private static final double MAX_COST = 1e290;

  private final int[] caps;
  private final long[] strides;
  private final double[][] costs;
  private final int widest;
  private final long size;

  AgeStateSpace(SchedulingProblem problem, int[] caps) {
    if (size(caps) > 0x1p62) {
      throw ProblemTooLargeException.ofStates(size(caps));
    }
    this.caps = caps.clone();
    this.strides = new long[caps.length];
    this.costs = new double[caps.length][];
    this.widest = IntStream.range(0, caps.length).reduce(0, (a, b) -> caps[b] > caps[a] ? b : a);
    long stride = caps[widest];
    for (int source = 0; source < caps.length; source++) {
      strides[source] = source == widest ? 1 : stride;
      stride *= source == widest ? 1 : caps[source];
      costs[source] = costsOf(problem, source, caps[source]);
    }
    this.size = stride;
  }

  static double size(int[] caps) {
    return Arrays.stream(caps).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  private static double[] costsOf(SchedulingProblem problem, int source, int cap) {
    double[] costs = IntStream.rangeClosed(1, cap).mapToDouble(problem.cost(source)::at).toArray();
    if (cap < problem.horizon()) {
      costs[cap - 1] = DecoupledProblem.of(problem.sources().get(source)).costWhileRetrying(cap);
    }
    if (!(costs[cap - 1] < MAX_COST)) {
      throw new ProblemTooLargeException(
          "the cost of "
              + UserText.quoted(problem.sources().get(source).id())
              + " leaves the range of a double at ages that still matter");
    }
    return costs;
  }

  long size() {
    return size;
  }

  int cap(int source) {
    return caps[source];
  }

  /** The source with the highest age cap. States differing only in its age are consecutive. */
  int widest() {
    return widest;
  }

  int[] ages(long state) {
    int[] ages = new int[caps.length];
    for (int source = 0; source < caps.length; source++) {
      ages[source] = (int) (state / strides[source] % caps[source]) + 1;
    }
    return ages;
  }

  /** Steps {@code ages} to the next combination, leaving the age of {@link #widest} unchanged. */
  void toNextRow(int[] ages) {
    for (int source = 0; source < caps.length; source++) {
      if (source != widest) {
        if (ages[source]++ < caps[source]) {
          return;
        }
        ages[source] = 1;
      }
    }
  }

  double cost(int source, int age) {
    return costs[source][age - 1];
  }

  double cost(int[] ages) {
    double cost = 0;
    for (int source = 0; source < caps.length; source++) {
      cost += cost(source, ages[source]);
    }
    return cost;
  }

  /** Returns the next slot's state, given a bit mask of deliveries. Ages may exceed their caps. */
  long next(int[] ages, int delivered) {
    long state = 0;
    for (int source = 0; source < caps.length; source++) {
      state += SchedulingProblem.has(delivered, source) ? 0 : aged(source, ages[source]);
    }
    return state;
  }

  /** Returns what a source that does not deliver adds to the number of the next slot's state. */
  long aged(int source, int age) {
    return strides[source] * Math.min(age, caps[source] - 1);
  }
}
