package io.freshet.analysis.solver;

import io.freshet.analysis.cycle.CyclicSchedule;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An exact mean cost, with the evidence that it has converged.
 *
 * @param ageCaps by source id, the highest age that the solver modelled; empty if it needed none
 * @param change the relative change of the cost when the caps were last raised; 0 if they are known
 *     not to matter
 * @param cycle the repeating schedule; null unless links are reliable and the horizon infinite
 */
public record ExactCost(
    double cost, Map<String, Integer> ageCaps, double change, @Nullable CyclicSchedule cycle) {
  static ExactCost of(SchedulingProblem problem, AgeCapSearch.ConvergedSolution settled) {
    Map<String, Integer> caps = new LinkedHashMap<>();
    for (int source = 0; source < problem.size(); source++) {
      caps.put(problem.sources().get(source).id(), settled.attempt().caps()[source]);
    }
    return new ExactCost(
        settled.attempt().cost(), caps, settled.change(), settled.attempt().cycle());
  }

  ExactCost withCost(double newCost) {
    return new ExactCost(newCost, ageCaps, change, cycle);
  }
}
