package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.freshet.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateCommandTest {
  @TempDir Path folder;

  private Cli simulate(String fleet, Object... options) throws IOException {
    Path file = Files.writeString(folder.resolve("fleet.yaml"), fleet);
    return Cli.run(Stream.concat(Stream.of("simulate", file), Stream.of(options)).toArray());
  }

  @Test
  void theIntervalHoldsTheKnownMeanAgeOfOneLossyLink() throws IOException {
    JsonNode policy =
        simulate(
                "sources: [{id: a, p: 0.5}]",
                "--slots=2000",
                "--runs=20",
                "--policy=whittle",
                "--json")
            .json()
            .at("/policies/0");

    assertThat(policy.at("/meanCostInterval/low").asDouble()).isBetween(1.9, 2.0);
    assertThat(policy.at("/meanCostInterval/high").asDouble()).isBetween(2.0, 2.1);
    assertThat(policy.get("polls").asInt()).isEqualTo(2000);
  }

  @Test
  void allPoliciesMeetTheSameOutcomes() throws IOException {
    JsonNode result =
        simulate(
                "sources: [{id: a, p: 0.6}]",
                "--slots=500",
                "--policy=whittle,random,max-age,max-weight",
                "--json",
                "--summary")
            .json();

    assertThat(Set.copyOf(result.findValuesAsText("meanCost"))).hasSize(1);
    assertThat(result.at("/policies/0/delivered").asInt()).isBetween(250, 350);
  }

  @Test
  void randomPollsEvenlyWhateverTheOrderOfTheFleet() throws IOException {
    Object[] options = {"--slots=20000", "--policy=random", "--json"};

    JsonNode one = simulate("sources: [{id: a, count: 3}, {id: b, cost: 9x}]", options).json();
    JsonNode other = simulate("sources: [{id: b, cost: 9x}, {id: a, count: 3}]", options).json();

    assertThat(one.at("/policies/0/meanAge").asDouble()).isCloseTo(4, withinPercentage(3));
    assertThat(one.at("/policies/0/sources"))
        .containsExactlyInAnyOrderElementsOf(other.at("/policies/0/sources"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"whittle", "random"})
  void aDelayAgesTheSampleAndHoldsBackTheNextPoll(String policy) throws IOException {
    JsonNode result =
        simulate("sources: [{id: a}]", "--slots=3000", "--delay=2", "--policy", policy, "--json")
            .json();

    // One poll in three slots, and the ages 3, 4 and 5 between the deliveries.
    assertThat(result.at("/policies/0/polls").asInt()).isEqualTo(1000);
    assertThat(result.at("/policies/0/meanAge").asDouble()).isCloseTo(4, within(0.01));
  }

  @Test
  void eachCellHasItsOwnBudget() throws IOException {
    JsonNode result =
        simulate(
                "sources: [{id: a, cell: north}, {id: a, cell: south}]",
                "--slots=100",
                "--policy=whittle",
                "--json")
            .json();

    assertThat(result.findValuesAsText("cell")).containsExactly("north", "south");
    assertThat(result.at("/policies/0/meanAge").asDouble()).isEqualTo(1);
  }

  @Test
  void theSeedDecidesTheDraws() throws IOException {
    String fleet = "sources: [{id: a, count: 3, p: 0.5}]";
    String first = simulate(fleet, "--slots=300", "--seed=5", "--policy=random", "--csv=-").out();

    assertThat(simulate(fleet, "--slots=300", "--seed=5", "--policy=random", "--csv=-").out())
        .isEqualTo(first);
    assertThat(simulate(fleet, "--slots=300", "--seed=6", "--policy=random", "--csv=-").out())
        .isNotEqualTo(first);
  }

  @Test
  void costsPastADoubleStayFiniteAndSaySo() throws IOException {
    JsonNode policy =
        simulate(
                "sources: [{id: a, count: 60, cost: 1000000^x}]",
                "--slots=80",
                "--runs=2",
                "--policy=max-age",
                "--json",
                "--summary")
            .json()
            .at("/policies/0");

    assertThat(policy.get("meanCost").asDouble()).isEqualTo(Double.MAX_VALUE);
    assertThat(policy.get("saturated").asBoolean()).isTrue();
    assertThat(policy.at("/meanCostInterval/high").asDouble()).isEqualTo(Double.MAX_VALUE);
  }
}
