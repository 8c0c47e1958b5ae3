package io.freshet.analysis.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.analysis.cycle.CycleIndexTables;
import io.freshet.analysis.simulation.CellSchedulerAdapter;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.TestFleets;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Checks the solver on random fleets against the paper's theorems and against brute force. */
class SolverPropertiesTest {
  @Property(seed = "1", tries = 60)
  void theOptimumLiesBetweenTheBoundAndWhittle(@ForAll Random random) {
    int size = 2 + random.nextInt(2);
    Fleet fleet = TestFleets.random(random, size, 1 + random.nextInt(size - 1), 0.7);
    FleetSolution solution = FleetSolver.solve(fleet, FleetSolver.LONG_RUN);
    assertThat(solution.optimal().orElseThrow())
        .as("%s", fleet)
        .isBetween(solution.lowerBound(), solution.whittle().orElseThrow());
  }

  @Property(seed = "9", tries = 20)
  void soItDoesForCostsWithNoClosedForm(@ForAll Random random) {
    List<String> costs =
        List.of("min(x^2, %d)", "max(0, x - %d)", "%d*log(1 + x)", "%d*(1 - exp(-x/4))");
    Fleet fleet =
        Fleet.of(
            FleetSettings.DEFAULTS,
            Stream.of("a", "b", "c")
                .map(
                    id ->
                        Source.of(
                            id,
                            CostReader.parse(
                                costs.get(random.nextInt(4)).formatted(2 + random.nextInt(6))),
                            random.nextBoolean() ? 1 : 0.8))
                .toList());
    FleetSolution solution = FleetSolver.solve(fleet, FleetSolver.LONG_RUN);
    assertThat(solution.optimal().orElseThrow())
        .as("%s", fleet)
        .isBetween(solution.lowerBound(), solution.whittle().orElseThrow());
  }

  /** Calls value iteration directly, as the solver skips it when Whittle meets the lower bound. */
  @Property(seed = "2", tries = 150)
  void whittleIsOptimalForTwoReliableSources(@ForAll Random random) {
    Fleet fleet = TestFleets.random(random, 2, 1, 1);
    SchedulingProblem problem = SchedulingProblem.of(fleet, FleetSolver.LONG_RUN, 1e-7);
    int[] caps = AgeCaps.guess(problem, LowerBound.ofCell(fleet));
    AgeCappedSolver solver = new AgeCappedSolver(problem, new WorkLimit());
    assertThat(solver.whittle(caps).attempt().cost())
        .as("%s", fleet)
        .isCloseTo(solver.optimal(caps).attempt().cost(), within(1e-5));
  }

  @Property(seed = "3", tries = 80)
  void optimalCyclesAreStrongSwitchAndUpToThreeSourcesHaveIndexTables(@ForAll Random random) {
    Fleet fleet = TestFleets.random(random, 3 + random.nextInt(2), 1, 1);
    ExactCost optimal = FleetSolver.solve(fleet, FleetSolver.LONG_RUN).cells().get(0).optimal();
    assertThat(optimal.cycle().meanCost()).isCloseTo(optimal.cost(), within(1e-5));
    assertThat(optimal.cycle().isStrongSwitch()).as("%s", fleet).isTrue();
    if (fleet.size() == 3) {
      assertThat(CycleIndexTables.of(optimal.cycle())).as("%s", fleet).isPresent();
    }
  }

  @Property(seed = "4", tries = 60)
  void aHorizonCostsWhatTheFullTreeOfHistoriesDoes(@ForAll Random random) {
    int size = 2 + random.nextInt(3);
    Fleet fleet =
        TestFleets.random(random, size, 1 + random.nextInt(size), random.nextInt(3) == 0 ? 1 : 0.6);
    int horizon = 1 + random.nextInt(size == 2 ? 30 : size == 3 ? 14 : 7);
    FleetSolution solution = FleetSolver.solve(fleet, horizon);
    assertThat(solution.optimal().orElseThrow())
        .as("%s over %d", fleet, horizon)
        .isCloseTo(BruteForceSolver.meanCost(fleet, horizon, true), within(1e-5));
    assertThat(solution.whittle().orElseThrow())
        .as("%s over %d", fleet, horizon)
        .isCloseTo(BruteForceSolver.meanCost(fleet, horizon, false), within(1e-5));
  }

  /** Step and table costs often have equal indices, so this checks that ties are broken alike. */
  @Property(seed = "5", tries = 80)
  void onReliableLinksWhittleCostsWhatTheLiveSchedulerDoes(@ForAll Random random) {
    List<String> tying =
        List.of(
            "step(3)",
            "4step(6)",
            "2step(2)",
            "x",
            "x",
            "{\"table\": [0, 2]}",
            "{\"table\": [1, 2, 3]}",
            "0");
    int size = 3 + random.nextInt(2);
    Fleet fleet =
        TestFleets.of(
            1 + random.nextInt(2),
            random
                .ints(size, 0, tying.size())
                .mapToObj(i -> tying.get(i) + "@1")
                .collect(Collectors.joining(";")));
    double played =
        SolverTest.play(
            fleet,
            new CellSchedulerAdapter(Source.DEFAULT_CELL, fleet.settings().withPolicy("whittle")),
            200);
    assertThat(FleetSolver.solve(fleet, 200).whittle().orElseThrow())
        .as("%s", fleet)
        .isCloseTo(played, within(1e-9));
  }
}
