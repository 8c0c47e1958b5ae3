package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Markov chain of the ages under the Whittle policy, limited to the states reachable from all
 * ages being 1. A vector holds each state's probability, so the cost is exact, not sampled.
 */
final class WhittleMarkovChain implements DynamicProgrammingStep {
  /** Discovering a transition takes about as long as following this many known ones. */
  private static final int WORK_PER_NEW_TRANSITION = 100;

  /** Scales up the change per step, or a slowly mixing chain would seem to converge too early. */
  private static final int SLOW_MIXING_FACTOR = 10;

  private final SchedulingProblem problem;
  private final AgeStateSpace space;
  private final WorkLimit workLimit;
  private final DoubleArrayList costs = new DoubleArrayList();
  private final IntArrayList polls = new IntArrayList();

  /** The successors of all states in one list. {@code ends} has each state's end index in it. */
  private final IntArrayList targets = new IntArrayList();

  private final DoubleArrayList chances = new DoubleArrayList();
  private final IntArrayList ends = new IntArrayList();

  /** Every state's ages, concatenated: one entry for each state and source. */
  private final IntArrayList allAges = new IntArrayList();

  private int capped;
  private int polledAtCap;

  WhittleMarkovChain(SchedulingProblem problem, AgeStateSpace space, WorkLimit workLimit) {
    this.problem = problem;
    this.space = space;
    this.workLimit = workLimit;
    TabulatedWhittlePolicy rule = new TabulatedWhittlePolicy(problem, space);
    LongArrayList states = LongArrayList.of(0);
    Long2IntMap numbers = new Long2IntOpenHashMap(new long[] {0}, new int[] {0});
    numbers.defaultReturnValue(-1);
    for (int state = 0; state < states.size(); state++) {
      int[] ages = space.ages(states.getLong(state));
      int polled = rule.polls(ages);
      int atCap = 0;
      for (int source = 0; source < ages.length; source++) {
        atCap |= ages[source] == space.cap(source) ? 1 << source : 0;
      }
      allAges.addElements(allAges.size(), ages);
      capped |= atCap;
      polledAtCap |= atCap & polled;
      int known = targets.size();
      problem.forEachOutcome(
          polled,
          (delivered, chance) -> {
            long next = space.next(ages, delivered);
            int number = numbers.putIfAbsent(next, states.size());
            targets.add(number >= 0 ? number : states.size());
            if (number < 0) {
              states.add(next);
            }
            chances.add(chance);
          });
      costs.add(space.cost(ages));
      polls.add(polled);
      ends.add(targets.size());
      workLimit.spend((double) WORK_PER_NEW_TRANSITION * (targets.size() - known));
      if (targets.size() > WorkLimit.MAX_HELD / 2 || allAges.size() > 2 * WorkLimit.MAX_HELD) {
        throw ProblemTooLargeException.ofStates((double) space.size());
      }
    }
  }

  /** Returns a bit mask of the sources whose age ever reaches its cap. */
  int capped() {
    return capped;
  }

  int polledAtCap() {
    return polledAtCap;
  }

  /** Returns the probability that a source is at its age cap and is not polled. */
  double waitsAtCap(int source, double[] vector) {
    return IntStream.range(0, vector.length)
        .filter(state -> allAges.getInt(state * problem.size() + source) == space.cap(source))
        .filter(state -> !SchedulingProblem.has(polls.getInt(state), source))
        .mapToDouble(state -> vector[state])
        .sum();
  }

  /** Returns the schedule that repeats if no poll fails, when each state has one successor. */
  CyclicSchedule cycle() {
    return new CyclicSchedule(
        problem.sources(),
        polls.subList(targets.getInt(targets.size() - 1), polls.size()).toIntArray());
  }

  @Override
  public double[] start() {
    double[] start = new double[costs.size()];
    start[0] = 1;
    return start;
  }

  @Override
  public double step(double[] from, double[] to) {
    workLimit.spend(100 + 3.0 * targets.size());
    Arrays.fill(to, 0);
    double cost = 0;
    for (int state = 0; state < from.length; state++) {
      double chance = from[state];
      if (chance >= Double.MIN_NORMAL) {
        cost += chance * costs.getDouble(state);
        for (int i = state == 0 ? 0 : ends.getInt(state - 1); i < ends.getInt(state); i++) {
          to[targets.getInt(i)] += chance * chances.getDouble(i);
        }
      }
    }
    return cost;
  }

  /**
   * Compares each source's marginal age distribution, which is all that the cost depends on. The
   * joint distribution may never converge, as identical sources keep their order almost for ever.
   */
  @Override
  public double distance(double[] a, double[] b, double scale, double enough) {
    double costChange = 0;
    for (int state = 0; state < a.length; state++) {
      costChange += (a[state] - b[state]) * costs.getDouble(state);
    }
    if (SLOW_MIXING_FACTOR * Math.abs(costChange) / scale > enough) {
      return SLOW_MIXING_FACTOR * Math.abs(costChange) / scale;
    }
    double moved = 0;
    for (int source = 0; source < problem.size(); source++) {
      double[] changes = new double[space.cap(source) + 1];
      for (int state = 0; state < a.length; state++) {
        changes[allAges.getInt(state * problem.size() + source)] += a[state] - b[state];
      }
      for (int age = 1; age < changes.length; age++) {
        moved += Math.abs(changes[age]) * (space.cost(source, age) + scale / problem.size());
      }
    }
    return SLOW_MIXING_FACTOR * moved / scale;
  }
}
