package io.freshet.analysis.paper;

import io.freshet.analysis.comparison.UnboundedCostCheck;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Source;
import io.freshet.core.index.DecoupledProblem;
import java.util.List;
import java.util.OptionalDouble;

/**
 * One of the paper's examples of an infinite mean cost, or a similar case whose cost is finite.
 *
 * @param cost the long-run cost; empty if it is unbounded
 */
public record UnboundedCostExample(String fleet, String policy, OptionalDouble cost) {
  public static List<UnboundedCostExample> all() {
    String pairText = "two sources, 3^x, p 1";
    Fleet pair = PaperExperiment.bundled("divergent");
    Source steep = pair.sources().get(0);
    return List.of(
        // Under any randomized policy, one of the two sources gets at most half of the slots.
        new UnboundedCostExample(pairText, "random", atRandom(pair.sources(), 0.5)),
        new UnboundedCostExample(
            pairText, "whittle", FleetSolver.solve(pair, FleetSolver.LONG_RUN).whittle()),
        new UnboundedCostExample(
            "one source, 3^x, p 0.5",
            "every slot",
            atRandom(List.of(Source.of("lossy", steep.cost(), 0.5)), 1)));
  }

  private static OptionalDouble atRandom(List<Source> sources, double chance) {
    double total = 0;
    for (Source source : sources) {
      if (UnboundedCostCheck.whenPolledAtRandom(source, chance, 0)) {
        return OptionalDouble.empty();
      }
      total += new DecoupledProblem(source.cost(), source.pOrOne() * chance).costWhileRetrying(1);
    }
    return OptionalDouble.of(total);
  }
}
