package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.analysis.comparison.ComparisonRunner;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.analysis.solver.FleetSolution;
import io.freshet.analysis.solver.FleetSolver;
import io.freshet.core.bound.LowerBound;
import io.freshet.core.bound.StarvedSources;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.PolicyNames;
import io.freshet.core.message.Command;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Tests that every policy and the lower bound honour size, minInterval and push. */
class PollRulesTest {
  static Stream<String> policies() {
    return PolicyNames.ALL.stream().filter(name -> !name.equals("optimal"));
  }

  @ParameterizedTest
  @MethodSource("policies")
  void aMinIntervalHoldsThoughThereIsBudgetToSpareAndPollsMiss(String policy) {
    List<Command> commands =
        commands(policy, "{budget: 4, sources: [{id: a, p: 0.5, minInterval: 30}]}");

    assertThat(commands)
        .filteredOn(command -> !command.polls().isEmpty())
        .extracting(Command::slot)
        .isEqualTo(LongStream.range(0, 100).map(i -> 30 * i).boxed().toList());
  }

  @ParameterizedTest
  @MethodSource("policies")
  void aLargePollIsPaidForByTheSlotsAfterIt(String policy) {
    List<Command> commands =
        commands(
            policy,
            "{budget: 2, sources: [{id: camera, size: 15, cost: 9x}, {id: s, count: 9}, {id: door,"
                + " push: true, cost: 99x}]}");

    long debt = 0;
    for (Command command : commands) {
      assertThat(command.polls().isEmpty()).as("slot %d", command.slot()).isEqualTo(debt >= 2);
      assertThat(command.polls()).noneMatch(poll -> poll.source().equals("door"));
      debt +=
          command.polls().stream().mapToInt(poll -> poll.source().equals("camera") ? 15 : 1).sum()
              - 2;
      assertThat(debt).isBetween(0L, 14L);
    }
    assertThat(commands).filteredOn(command -> command.units() >= 15).hasSizeGreaterThan(100);
  }

  @Test
  void theReportsOfASourceThatPushesSetItsAgeAndItsCostCounts() {
    PolicyOutcome outcome =
        simulate(
            "sources: [{id: a}, {id: door, push: true, p: 0.25, cost: 3x}]", 40_000, "whittle");

    SourceResult door = outcome.result().sources().get(1);
    assertThat(door.polls()).isZero();
    assertThat((double) door.delivered()).isCloseTo(10_000, withinPercentage(3));
    assertThat(outcome.prediction().lowerBound().orElseThrow()).isCloseTo(1 + 3 * 4, within(1e-9));
    assertThat(outcome.meanCost()).isCloseTo(13, withinPercentage(3));
  }

  @ParameterizedTest
  @CsvSource({"whittle, 1", "adaptive, 8"})
  void twoHundredSourcesOfSizesFrom1To12AreWithin2PercentOfTheBound(String policy, int budget) {
    SplittableRandom random = new SplittableRandom(1);
    String sources =
        IntStream.range(0, 200)
            .mapToObj(
                i ->
                    "{id: s%d, size: %d, p: %s, cost: %d*x}"
                        .formatted(i, 1 + i % 12, random.nextDouble(0.5, 1), random.nextInt(1, 20)))
            .collect(Collectors.joining(", "));

    PolicyOutcome outcome =
        simulate(
            "{budget: %d, sources: [%s]}".formatted(budget, sources), 400_000 / budget, policy);

    assertThat(outcome.gap().orElseThrow()).isBetween(-0.005, 0.02);
  }

  @ParameterizedTest
  @CsvSource({"x, 1, 1", "x, 0.5, 1", "x^2, 0.7, 1", "1.02^x, 0.8, 1", "x, 0.6, 60"})
  void theBoundAllowsForMinimumIntervals(String cost, double p, int others) {
    String fleet =
        "sources: [{id: a, count: 5, cost: 50*%s, p: %s, minInterval: 20}, {id: b, count: %d}]"
            .formatted(cost, p, others);

    assertThat(simulate(fleet, 200_000, "whittle").gap().orElseThrow()).isBetween(-0.02, 0.03);
  }

  @Test
  void aCostThatOutgrowsSpacedRetriesIsRefused() {
    String fleet = "sources: [{id: a, cost: 2^x, p: 0.9, minInterval: %d}, {id: b, count: 3}]";

    assertThat(LowerBound.ofFleet(FleetReader.read(fleet.formatted(3)))).isFinite();
    assertThatThrownBy(() -> FleetReader.read(fleet.formatted(4)))
        .hasMessageContainingAll("source 'a'", "shorten minInterval");
  }

  @Test
  void intervalsFollowTheSquareRootOfSizeOverCost() {
    PolicyOutcome outcome =
        simulate(
            "sources: [{id: a, count: 20}, {id: b, cost: 16x}, {id: c, size: 4}]",
            50_000,
            "intervals");

    List<SourceResult> sources = outcome.result().sources();
    double usual = (double) sources.get(0).polls();
    assertThat(sources.get(20).polls() / usual).isCloseTo(4, withinPercentage(12));
    assertThat(sources.get(21).polls() / usual).isCloseTo(0.5, withinPercentage(12));
  }

  @Test
  void theWarningNamesJustTheSourcesThatAreNeverPolled() {
    String fleet =
        "sources: [{id: s, count: 20}, {id: faint, cost: step(5)}, {id: alarm, cost: 900*step(5)},"
            + " {id: door, cost: 0, push: true}]";

    assertThat(StarvedSources.warnings(FleetReader.read(fleet)))
        .singleElement()
        .asString()
        .startsWith("'faint' will never be polled");
    assertThat(simulate(fleet, 5000, "whittle").result().sources().subList(20, 22))
        .extracting(source -> source.polls() > 1)
        .containsExactly(false, true);
    assertThat(StarvedSources.warnings(FleetReader.read("budget: 22\n" + fleet))).isEmpty();
  }

  @Test
  void theExactSolverDeclinesWithItsReasonAndGivesTheBound() {
    FleetSolution solution =
        FleetSolver.solve(
            FleetReader.read("sources: [{id: a, minInterval: 3}]"), FleetSolver.LONG_RUN);

    assertThat(solution.reason().orElseThrow())
        .contains("does not allow for size, minInterval or push");
    assertThat(solution.lowerBound()).isCloseTo(2, within(1e-9));
  }

  private static PolicyOutcome simulate(String fleet, long slots, String policy) {
    return SimulationRuns.compare(
            Scenario.simulated(FleetReader.read(fleet), slots, 0, SimulationRuns.SEED), policy)
        .outcomes()
        .get(0);
  }

  private static List<Command> commands(String policy, String text) {
    Fleet fleet = FleetReader.read(text);
    int budget = fleet.settings().budget();
    List<Command> commands = new ArrayList<>();
    new ComparisonRunner(Scenario.simulated(fleet, 3000, 0, SimulationRuns.SEED), done -> {})
        .compare(
            List.of(policy),
            List.of(budget),
            new ComparisonRunner.Details(budget, false, commands::add));
    return commands;
  }
}
