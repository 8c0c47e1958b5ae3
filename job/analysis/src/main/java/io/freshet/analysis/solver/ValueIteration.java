package io.freshet.analysis.solver;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * Relative value iteration over an {@link AgeStateSpace}. A vector holds each state's cost to go
 * minus that of state 0.
 *
 * <p>For speed it updates a row at a time: the states that differ only in the age of the source
 * with the highest age cap. The other sources' outcomes give a weighted mix of whole rows; within
 * that mix, this source either ages by one or returns to age 1.
 */
final class ValueIteration implements DynamicProgrammingStep {
  private static final int STATES_PER_TASK = 1 << 15;

  /** Relative differences this small are rounding errors, which more steps would not remove. */
  private static final double ROUNDING = 1e-13;

  private final AgeStateSpace space;
  private final WorkLimit workLimit;
  private final int width;
  private final List<Action> actions = new ArrayList<>();
  private final double[] costs;
  private final double workPerStep;

  /**
   * One set of polls, prepared for updating a row of states.
   *
   * @param returns the probability that the source with the highest age cap delivers
   * @param delivered the possible outcomes of the other polled sources, each a bit mask
   * @param chances the probability of each of those outcomes
   */
  @SuppressWarnings("ArrayRecordComponent") // Instances are never compared.
  private record Action(double returns, int[] delivered, double[] chances) {}

  ValueIteration(SchedulingProblem problem, AgeStateSpace space, WorkLimit workLimit) {
    this.space = space;
    this.workLimit = workLimit;
    this.width = space.cap(space.widest());
    this.workPerStep = workPerStep(problem, (double) space.size(), width);
    for (int polls : problem.actions()) {
      double returns = SchedulingProblem.has(polls, space.widest()) ? problem.p(space.widest()) : 0;
      IntArrayList outcomes = new IntArrayList();
      DoubleArrayList chances = new DoubleArrayList();
      problem.forEachOutcome(
          polls & ~(1 << space.widest()),
          (delivered, chance) -> {
            outcomes.add(delivered);
            chances.add(chance);
          });
      actions.add(new Action(returns, outcomes.toIntArray(), chances.toDoubleArray()));
    }
    this.costs = new double[(int) space.size()];
    int[] ages = space.ages(0);
    for (int row = 0; row < costs.length; row += width, space.toNextRow(ages)) {
      for (int age = 1; age <= width; age++) {
        ages[space.widest()] = age;
        costs[row + age - 1] = space.cost(ages);
      }
    }
  }

  /** Estimates the transitions in one iteration. Each row of states adds ten states' worth. */
  private static double workPerStep(SchedulingProblem problem, double states, int width) {
    double outcomes = problem.isReliable() ? 1 : Math.pow(2, problem.budget() - 1);
    double actions = CombinatoricsUtils.binomialCoefficientDouble(problem.size(), problem.budget());
    return 500 + states * (1 + 10.0 / width) * (2 + outcomes * actions);
  }

  /** Throws if solving with these age caps would probably exceed the work or memory limit. */
  static void checkAffordable(
      SchedulingProblem problem, int[] caps, int attempts, WorkLimit workLimit) {
    double states = AgeStateSpace.size(caps);
    int width = Arrays.stream(caps).max().orElse(1);
    // The steps to converge are a few times the highest age cap, or far more on reliable links.
    double steps = (double) Math.min(problem.horizon(), (problem.isReliable() ? 30L : 3L) * width);
    if (states > WorkLimit.MAX_HELD
        || !workLimit.allows(attempts * steps * workPerStep(problem, states, width))) {
      throw ProblemTooLargeException.ofStates(states);
    }
  }

  @Override
  public double[] start() {
    return new double[costs.length];
  }

  @Override
  public double step(double[] from, double[] to) {
    workLimit.spend(workPerStep);
    sweep(from, to, 0, width, 0);
    double gain = to[0];
    int taskSize = Math.max(1, STATES_PER_TASK / width) * width;
    if (to.length <= taskSize) {
      sweep(from, to, 0, to.length, gain);
    } else {
      IntStream.rangeClosed(0, (to.length - 1) / taskSize)
          .parallel()
          .map(task -> task * taskSize)
          .forEach(first -> sweep(from, to, first, Math.min(to.length, first + taskSize), gain));
    }
    return gain;
  }

  private void sweep(double[] from, double[] to, int first, int end, double gain) {
    double[] mix = new double[width];
    // The age cap and the age just below it both advance to the cap, so they share an entry.
    double[] best = new double[Math.max(1, width - 1)];
    int[] ages = space.ages(first);
    for (int row = first; row < end; row += width, space.toNextRow(ages)) {
      int silent = (int) space.next(ages, 1 << space.widest());
      Arrays.fill(best, Double.POSITIVE_INFINITY);
      for (Action action : actions) {
        double[] chances = action.chances();
        int[] delivered = action.delivered();
        if (chances.length <= 2) {
          int one = rowAfter(ages, silent, delivered[0]);
          int other = rowAfter(ages, silent, delivered[chances.length - 1]);
          improve(best, action.returns(), from, one, other, chances[0]);
          continue;
        }
        Arrays.fill(mix, 0);
        for (int outcome = 0; outcome < chances.length; outcome++) {
          int next = rowAfter(ages, silent, delivered[outcome]);
          for (int i = 0; i < width; i++) {
            mix[i] += chances[outcome] * from[next + i];
          }
        }
        improve(best, action.returns(), mix, 0, 0, 1);
      }
      for (int i = 0; i < width; i++) {
        to[row + i] = costs[row + i] + best[Math.min(i, best.length - 1)] - gain;
      }
    }
  }

  private int rowAfter(int[] ages, int silent, int delivered) {
    int row = silent;
    for (int set = delivered; set != 0; set &= set - 1) {
      int source = Integer.numberOfTrailingZeros(set);
      row -= (int) space.aged(source, ages[source]);
    }
    return row;
  }

  /**
   * Lowers each entry of {@code best} to the expected cost to go of one set of polls, if less. The
   * polls lead to the row of states at {@code one} with probability {@code chance}, else to {@code
   * other}.
   */
  private void improve(
      double[] best, double returns, double[] values, int one, int other, double chance) {
    double returned = returns * (chance * values[one] + (1 - chance) * values[other]);
    double toOne = (1 - returns) * chance;
    double toOther = (1 - returns) * (1 - chance);
    int older = width - best.length;
    for (int i = 0; i < best.length; i++) {
      double value =
          returned + toOne * values[one + older + i] + toOther * values[other + older + i];
      if (value < best[i]) {
        best[i] = value;
      }
    }
  }

  /**
   * Returns the largest difference in any state, relative to that state's cost. Averaged over any
   * schedule this is a share of the schedule's cost, so it bounds the optimum's relative error.
   */
  @Override
  public double distance(double[] a, double[] b, double scale, double enough) {
    double distance = 0;
    for (int state = a.length - 1; state >= 0 && distance <= enough; state--) {
      double difference = Math.abs(a[state] - b[state]) - ROUNDING * a[state];
      if (difference > distance * (costs[state] + scale)) {
        distance = difference / (costs[state] + scale);
      }
    }
    return distance;
  }
}
