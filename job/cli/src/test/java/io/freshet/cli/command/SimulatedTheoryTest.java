package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import io.freshet.core.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Checks simulations against theory: the optimal cost, the lower bound and the monitoring errors.
 */
class SimulatedTheoryTest {
  @TempDir Path folder;

  private static Cli simulate(Path fleet, String options) {
    return Cli.run(
        Stream.concat(Stream.of("simulate", fleet), Stream.of(options.split(" "))).toArray());
  }

  private Path write(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content);
  }

  @Test
  void optimalBeatsWhittleInF1AndBothShowTheirGap() {
    JsonNode policies =
        simulate(
                Checkout.file("deploy/paper/F1.yaml"),
                "--slots=20000 --policy=optimal,whittle --json")
            .json()
            .get("policies");
    assertThat(policies.at("/0/meanCost").asDouble()).isCloseTo(87.7177, within(0.02));
    assertThat(policies.at("/0/lowerBound").asDouble()).isCloseTo(85.8644, within(1e-4));
    assertThat(policies.at("/1/gap").asDouble()).isCloseTo(88.3432 / 85.8644 - 1, within(3e-4));
  }

  @Test
  void optimalPlaysATraceButTheTraceGetsNoBound() throws IOException {
    Path trace = write("links.csv", "slot,source,delivered\n0,s1,1\n0,s2,1\n0,s3,1\n0,s4,1\n");
    Cli run =
        Cli.run(
            "replay",
            trace,
            "--fleet",
            Checkout.file("deploy/paper/F1.yaml"),
            "--slots=20000",
            "--policy=optimal,random",
            "--json");
    assertThat(run.json().at("/policies/0/meanCost").asDouble()).isCloseTo(87.7177, within(0.02));
    assertThat(run.out()).doesNotContain("lowerBound", "gap", "unbounded");
    assertThat(Cli.run("replay", trace, "--slots=100").out())
        .contains("optimal")
        .doesNotContain("bound");
  }

  @Test
  void optimalIsRefusedForALargeFleetAndLeftOutUnasked() throws IOException {
    Path fleet = write("fleet.yaml", "sources: [{id: a, count: 30, p: 0.5}]");
    Cli refused = simulate(fleet, "--policy=optimal");
    assertThat(refused.status()).isEqualTo(2);
    assertThat(refused.err()).contains("too large to solve exactly", "use whittle");
    assertThat(simulate(fleet, "--slots=100").out()).contains("vs bound").doesNotContain("optimal");
  }

  @Test
  void randomPollingOfSteepCostsIsUnboundedInEveryFormat() {
    Path fleet = Checkout.file("deploy/paper/divergent.yaml");
    JsonNode random =
        simulate(fleet, "--slots=100 --runs=2 --policy=random --json").json().at("/policies/0");
    assertThat(random.findValuesAsText("meanCost")).containsExactly("null", "null", "null");
    assertThat(random.findValuesAsText("unbounded")).containsExactly("true", "true", "true");
    assertThat(random.has("meanCostInterval")).isFalse();
    assertThat(simulate(fleet, "--slots=100 --policy=random,whittle").out())
        .containsPattern("random +unbounded")
        .doesNotContain("1.8e308");
    assertThat(simulate(fleet, "--slots=100 --policy=random").out())
        .contains("no finite mean cost")
        .doesNotContain("1.8e308");
    assertThat(simulate(fleet, "--slots=100 --policy=random --csv=- --summary").out())
        .contains("random,1,unbounded");
  }

  /**
   * A receipt delay forces two sources to take turns. The cost 1.9^x is bounded even without one.
   */
  @ParameterizedTest
  @CsvSource({
    "1.9^x, 1, 0, false",
    "2^x, 1, 0, true",
    "1.9^x, 0.9, 0, true",
    "3^x, 1, 1, false",
    "3^x, 0.85, 1, true",
    "x^9, 0.1, 0, false"
  })
  void theVerdictFollowsTheCostTheLinkAndTheDelay(
      String cost, double p, int delay, boolean unbounded) throws IOException {
    Path fleet =
        write("fleet.yaml", "sources: [{id: a, cost: " + cost + ", p: " + p + "}, {id: b}]");
    JsonNode random =
        simulate(fleet, "--slots=10 --policy=random --json --delay=" + delay)
            .json()
            .at("/policies/0");
    assertThat(random.path("unbounded").asBoolean()).isEqualTo(unbounded);
    assertThat(random.at("/sources/1/meanCost").isNumber()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "lti, --slots=60000",
    "markov, --slots=60000",
    "lti, --slots=20000 --runs=3 --delay=2",
    "markov, --slots=20000 --runs=3 --delay=2"
  })
  void measuredErrorsAgreeWithPredictedCosts(String example, String options) {
    JsonNode policies =
        simulate(
                Checkout.file("deploy/examples/" + example + ".yaml"),
                options + " --policy=whittle,round-robin --json")
            .json()
            .get("policies");
    for (JsonNode policy : policies) {
      assertThat(policy.get("errors")).hasSize(4);
      for (int source = 0; source < 4; source++) {
        JsonNode error = policy.get("errors").get(source);
        double predicted = error.get("predicted").asDouble();
        assertThat(predicted)
            .isCloseTo(
                policy.get("sources").get(source).get("meanCost").asDouble(),
                withinPercentage(1e-6));
        assertThat(predicted)
            .isBetween(error.get("low").asDouble(), error.get("high").asDouble())
            .isNotEqualTo(error.get("measured").asDouble());
        // An interval wide enough to hold anything would prove nothing.
        assertThat(error.get("high").asDouble() - error.get("low").asDouble())
            .isLessThan(0.35 * predicted);
      }
    }
  }
}
