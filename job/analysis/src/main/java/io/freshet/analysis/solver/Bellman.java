package io.freshet.analysis.solver;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.CombinatoricsUtils;

/**
 * Value iteration over a whole {@link AgeGrid}. A vector holds each state's cost to go, less that
 * of state 0.
 *
 * <p>It works a row at a time: the other sources' outcomes mix whole rows, and the widest source
 * then only moves along the mix or returns to its start.
 */
final class Bellman implements Recursion {
  private static final int STATES_PER_TASK = 1 << 15;

  /** Differences this small are rounding, which more steps would not remove. */
  private static final double ROUNDING = 1e-13;

  private final AgeGrid grid;
  private final Effort effort;
  private final int width;
  private final List<Action> actions = new ArrayList<>();
  private final double[] costs;
  private final double workPerStep;

  /** A set of polls: the chance that the widest source delivers, and the outcomes of the others. */
  private record Action(double returns, IntArrayList delivered, DoubleArrayList chances) {}

  Bellman(Problem problem, AgeGrid grid, Effort effort) {
    this.grid = grid;
    this.effort = effort;
    this.width = grid.cap(grid.widest());
    this.workPerStep = workPerStep(problem, (double) grid.size());
    if (grid.size() > Effort.MAX_HELD || !effort.allows(workPerStep * leastSteps(problem, width))) {
      throw TooLargeException.ofStates((double) grid.size());
    }
    for (int polls : problem.actions()) {
      double returns = Problem.has(polls, grid.widest()) ? problem.p(grid.widest()) : 0;
      Action action = new Action(returns, new IntArrayList(), new DoubleArrayList());
      problem.forEachOutcome(
          polls & ~(1 << grid.widest()),
          (delivered, chance) -> {
            action.delivered().add(delivered);
            action.chances().add(chance);
          });
      actions.add(action);
    }
    this.costs = new double[(int) grid.size()];
    for (int row = 0; row < costs.length; row += width) {
      int[] ages = grid.ages(row);
      for (int age = 1; age <= width; age++) {
        ages[grid.widest()] = age;
        costs[row + age - 1] = grid.cost(ages);
      }
    }
  }

  static double workPerStep(Problem problem, double states) {
    double outcomes = problem.isReliable() ? 1 : Math.pow(2, problem.budget());
    return 500
        + states
            * outcomes
            * CombinatoricsUtils.binomialCoefficientDouble(problem.size(), problem.budget());
  }

  /**
   * The values hardly settle before the oldest states have had time to be left, a few times over.
   */
  static double leastSteps(Problem problem, int greatestCap) {
    return (double) Math.min(problem.horizon(), 3L * greatestCap);
  }

  @Override
  public double[] start() {
    return new double[costs.length];
  }

  @Override
  public double step(double[] from, double[] to) {
    effort.spend(workPerStep);
    sweep(from, to, 0, width, 0);
    double gain = to[0];
    int taskSize = Math.max(1, STATES_PER_TASK / width) * width;
    if (to.length <= taskSize) {
      sweep(from, to, 0, to.length, gain);
    } else {
      IntStream.rangeClosed(0, (to.length - 1) / taskSize)
          .parallel()
          .forEach(
              task ->
                  sweep(
                      from, to, task * taskSize, Math.min(to.length, (task + 1) * taskSize), gain));
    }
    return gain;
  }

  private void sweep(double[] from, double[] to, int first, int end, double gain) {
    double[] mix = new double[width + 1];
    double[] best = new double[width];
    for (int row = first; row < end; row += width) {
      int[] ages = grid.ages(row);
      int silent = (int) grid.next(ages, 1 << grid.widest());
      Arrays.fill(best, Double.POSITIVE_INFINITY);
      for (Action action : actions) {
        mixRows(from, action, ages, silent, mix);
        double returned = action.returns() * mix[0];
        double stays = 1 - action.returns();
        for (int i = 0; i < width; i++) {
          double value = returned + stays * mix[i + 1];
          best[i] = value < best[i] ? value : best[i];
        }
      }
      for (int i = 0; i < width; i++) {
        to[row + i] = costs[row + i] + best[i] - gain;
      }
    }
  }

  /** The expected next row, with its last entry twice since an age stays at its cap. */
  private void mixRows(double[] values, Action action, int[] ages, int silent, double[] mix) {
    for (int outcome = 0; outcome < action.delivered().size(); outcome++) {
      int row = silent;
      for (int set = action.delivered().getInt(outcome); set != 0; set &= set - 1) {
        int source = Integer.numberOfTrailingZeros(set);
        row -= (int) grid.aged(source, ages[source]);
      }
      double chance = action.chances().getDouble(outcome);
      double kept = outcome == 0 ? 0 : 1;
      for (int i = 0; i < width; i++) {
        mix[i] = kept * mix[i] + chance * values[row + i];
      }
    }
    mix[width] = mix[width - 1];
  }

  /**
   * Each state's difference is measured against its own cost. Averaged over any schedule, that is a
   * share of the schedule's cost, so the distance bounds the relative error of the optimum.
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
