package io.freshet.analysis.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.analysis.simulation.Scheduler;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.Simulation;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.TestFleets;
import io.freshet.traces.playback.BernoulliLinks;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the solver on cells with closed-form answers, and on cells at its size limits. */
class SolverTest {
  /**
   * Identical sources take turns, so two with cost 3^x cost {@code (3/2) (m^2 - 1) p} together,
   * with {@code m = 3p / (1 - 3q)}. Of two different sources, the one with a bounded cost is never
   * polled.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 | 3^x@0.75; 3^x@0.75 | 90
          1 | x@0.5; x@0.5 | 6
          1 | x@0.8; x@0.8; x@0.8 | 7.5
          1 | 3^x@0.667 | 2001
          1 | 3^x@0.67; 0.001step(2)@0.9 | 201.001
          1 | 10x@1; {"table": [0, 1, 2]}@1 | 12
          1 | 50x@0.5; {"markov": {"q": 0.2, "error": "tv"}}@0.9 | 100.5
          1 | step(1000)@1; step(1000)@1; step(1000)@1 | 0
          1 | 0@1; 5@0.5; x@0.5 | 7
          2 | x@1; x@1; x@1; x@1; x@1 | 9
          3 | x@0.5; x^2@1 | 3
          """)
  void findsKnownOptima(int budget, String sources, double expected) {
    FleetSolution solution =
        FleetSolver.solve(TestFleets.of(budget, sources), FleetSolver.LONG_RUN);
    assertThat(solution.optimal().orElseThrow()).isCloseTo(expected, withinPercentage(1e-4));
    assertThat(solution.whittle().orElseThrow()).isCloseTo(expected, withinPercentage(1e-4));
  }

  @Test
  void likeSourcesSettleThoughTheirOrderOfTurnsNeverDoes() {
    SchedulingProblem problem =
        SchedulingProblem.of(
            TestFleets.of(1, "x@0.9; x@0.9; x@0.9; x@0.9; x@0.9"), FleetSolver.LONG_RUN, 1e-4);
    double cost =
        new AgeCappedSolver(problem, new WorkLimit())
            .whittle(new int[] {11, 11, 11, 11, 11})
            .attempt()
            .cost();
    assertThat(cost).isCloseTo(5 * 6 / (2 * 0.9), withinPercentage(0.01));
  }

  @Test
  void aPlateauIsNotMistakenForTheEndOfACost() {
    // Unpolled, s2 costs 1 a slot until age 60. Polling it every 59 slots costs s1 an extra 100,
    // which is cheaper than letting s2 grow older.
    Fleet fleet = TestFleets.of(1, "100x@1; step(2) + 1000step(60)@1");
    assertThat(FleetSolver.solve(fleet, FleetSolver.LONG_RUN).optimal().orElseThrow())
        .isCloseTo(100 + 158 / 59.0, within(1e-9));
    assertThat(FleetSolver.solve(fleet, 130).optimal().orElseThrow())
        .isCloseTo(BruteForceSolver.meanCost(fleet, 130, true), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"x@1; x^2@1; 3x@1", "13x@0.9; x^2@0.5", "x^2@0.5"})
  void theLongestHorizonGivesTheLongRun(String sources) {
    Fleet fleet = TestFleets.of(1, sources);
    assertThat(FleetSolver.solve(fleet, Limits.SLOT).optimal().orElseThrow())
        .isCloseTo(
            FleetSolver.solve(fleet, FleetSolver.LONG_RUN).optimal().orElseThrow(),
            withinPercentage(1e-4));
  }

  @ParameterizedTest
  @ValueSource(ints = {6, 12, 1000})
  void aLargeCellGetsTheBoundAndAReason(int size) {
    Fleet fleet = TestFleets.of(1, String.join(";", Collections.nCopies(size, "x@0.8")));
    FleetSolution solution = FleetSolver.solve(fleet, FleetSolver.LONG_RUN);
    assertThat(solution.optimal()).isEmpty();
    assertThat(solution.whittle()).isEmpty();
    assertThat(solution.lowerBound()).isGreaterThan(size * size / 1.6);
    // A reason that mentions "combinations" shows that the cell was refused before any long work.
    assertThat(solution.reason().orElseThrow()).contains("too large", "combinations");
    assertThat(new OptimalPolicy(fleet).obstacle()).isEqualTo(solution.reason());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          1 | x^3@1; e^x@1; 15x@1; x^2@1 | 0.02
          1 | 13x@0.9; x^2@0.5 | 1
          2 | x^2@0.6; 2^x@0.95; 10 log(x)@0.7 | 1
          """)
  void playingTheSolutionCostsTheOptimum(int budget, String sources, double percent) {
    Fleet fleet = TestFleets.of(budget, sources);
    double played = play(fleet, new OptimalPolicy(fleet).newScheduler("default"), 100_000);
    assertThat(played)
        .isCloseTo(
            FleetSolver.solve(fleet, FleetSolver.LONG_RUN).optimal().orElseThrow(),
            withinPercentage(percent));
  }

  @Test
  void thePolicyPassesOverPollsInFlight() {
    Fleet fleet = TestFleets.of(1, "100x@1; x@1; x^2@0.9");
    List<String> polled = new ArrayList<>();
    Simulation.run(
        new SimulatedFleet(new BernoulliLinks(fleet.sources(), 1), 2),
        new OptimalPolicy(fleet).newScheduler("default"),
        30,
        (command, statistics) -> polled.add(command.polls().get(0).source()));
    for (int slot = 3; slot <= polled.size(); slot++) {
      assertThat(polled.subList(slot - 3, slot)).doesNotHaveDuplicates();
    }
  }

  static double play(Fleet fleet, Scheduler scheduler, long slots) {
    SimulatedFleet played = new SimulatedFleet(new BernoulliLinks(fleet.sources(), 1), 0);
    return Simulation.run(played, scheduler, slots, Simulation.Observer.NONE).stream()
        .mapToDouble(SourceResult::meanCost)
        .sum();
  }
}
