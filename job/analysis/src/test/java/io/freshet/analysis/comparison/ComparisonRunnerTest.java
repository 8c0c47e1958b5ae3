package io.freshet.analysis.comparison;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.PollRules;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ComparisonRunnerTest {
  private static final Fleet FLEET =
      FleetReader.read(
          "sources: [{id: a, cost: x^2, p: 0.7}, {id: b, cost: 3x, p: 0.4}, {id: c, cell: far, p:"
              + " 0.9}]");

  private static Comparison compare(long slots, int runs, boolean history, String... policies) {
    return new ComparisonRunner(new Scenario(FLEET, null, slots, 1, runs, 1), done -> {})
        .compare(
            List.of(policies), List.of(1), new ComparisonRunner.Details(1, history, command -> {}));
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 7, 200, 1001})
  void theCostOverTimeAddsUpToTheResultAndLeavesItAlone(long slots) {
    PolicyOutcome watched = compare(slots, 1, true, "whittle").outcomes().get(0);
    RunChartData history = watched.history();

    double total = 0;
    for (int i = 0; i < history.meanCosts().length; i++) {
      total +=
          history.meanCosts()[i]
              * Math.min(history.bucketSlots(), slots - i * history.bucketSlots());
    }

    assertThat(total / slots).isCloseTo(watched.meanCost(), withinPercentage(1e-9));
    assertThat(watched.result())
        .isEqualTo(compare(slots, 1, false, "whittle").outcomes().get(0).result());
  }

  @Test
  void theTeethGiveTheMeanAge() {
    PolicyOutcome outcome = compare(300, 1, true, "max-age").outcomes().get(0);
    List<RunChartData.AgeReset> ageResets = outcome.history().ageResets(2);

    double ages = 0;
    for (int i = 0; i < ageResets.size(); i++) {
      long length =
          (i + 1 < ageResets.size() ? ageResets.get(i + 1).slot() : 300) - ageResets.get(i).slot();
      ages += length * (ageResets.get(i).age() + (length - 1) / 2.0);
    }

    assertThat(ages / 300).isCloseTo(outcome.result().sources().get(2).meanAge(), within(1e-9));
  }

  @Test
  void theMeanOfTheSourcesIsTheMeanOfTheRuns() {
    PolicyOutcome outcome = compare(500, 7, false, "random").outcomes().get(0);

    assertThat(outcome.runs()).doesNotHaveDuplicates();
    assertThat(outcome.meanCost())
        .isCloseTo(
            outcome.runs().stream()
                .mapToDouble(PolicyOutcome.Run::meanCost)
                .average()
                .orElseThrow(),
            within(1e-9));
  }

  @Test
  void anIntervalFollowsStudentsTAtAnyScale() {
    // The mean is 2, its standard error 1/sqrt(3), and t is 4.3027 with two degrees of freedom.
    assertThat(ConfidenceInterval.of(new double[] {1, 2, 3}).high())
        .isCloseTo(4.4841, within(1e-4));
    assertThat(ConfidenceInterval.of(new double[] {1e300, 2e300, 3e300}).high())
        .isCloseTo(4.4841e300, withinPercentage(0.01));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          10       | 20       | 40       | whittle is best: 50% cheaper than max-age and 4.0 times cheaper than round-robin.
          10       | 10       | 11       | whittle and max-age tie for best: 9.1% cheaper than round-robin.
          5        | 5        | 5        | All policies tie, with a mean cost of 5.000.
          8        | 9        | 4        | round-robin is best: 50% cheaper than whittle.
          Infinity | Infinity | 4        | round-robin is best: immeasurably cheaper than whittle.
          """)
  void theHeadlineSaysWhoIsBestAndByHowMuch(
      double whittle, double maxAge, double roundRobin, String headline) {
    Fleet one = FleetReader.read("sources: [{id: a}]");
    Scenario scenario = new Scenario(one, null, 1, 0, 1, 1);
    Comparison comparison =
        new Comparison(
            scenario,
            List.of(
                outcome("whittle", whittle),
                outcome("max-age", maxAge),
                outcome("round-robin", roundRobin)),
            new PolicyRankingCost(scenario));
    assertThat(ComparisonFindings.of(comparison, 1).headline()).isEqualTo(headline);
  }

  private static PolicyOutcome outcome(String policy, double cost) {
    SourceResult source = new SourceResult("default", "a", cost, 1, 1, 1, 1, PollRules.NONE);
    return new PolicyOutcome(
        1,
        new RunResult(policy, 1, List.of(source)),
        List.of(new PolicyOutcome.Run(cost, 1)),
        new LinkEstimates(),
        null,
        TheoreticalPrediction.NONE);
  }

  @Test
  void runsSideBySideGiveWhatEachGivesAlone() {
    String[] policies = {"adaptive", "whittle", "max-weight", "random", "intervals"};

    assertThat(compare(3000, 2, true, policies).outcomes())
        .extracting(PolicyOutcome::result)
        .containsExactlyElementsOf(
            Stream.of(policies)
                .map(policy -> compare(3000, 2, true, policy).outcomes().get(0).result())
                .toList());
  }
}
