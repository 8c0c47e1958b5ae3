package io.freshet.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.cli.Cli;
import io.freshet.core.Checkout;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares {@code replay} on public recordings with a separate implementation's figures. */
class ReplayReferenceTest {
  @ParameterizedTest
  @CsvSource({
    "orbit-a,live", "orbit-a,linear", "orbit-a,mixed",
    "orbit-b,live", "orbit-b,linear", "orbit-b,mixed",
    "grenoble-a,live", "grenoble-a,linear", "grenoble-a,mixed"
  })
  void linkTracesGiveTheReferenceCosts(String trace, String fleet) throws IOException {
    JsonNode reference =
        new ObjectMapper().readTree(Checkout.shared("reference/replays.json").toFile()).get(trace);
    Set<String> scored =
        reference.get("scored").valueStream().map(JsonNode::asText).collect(Collectors.toSet());
    List<String> policies =
        reference
            .get(fleet)
            .propertyStream()
            .map(Map.Entry::getKey)
            .filter(name -> !name.equals("yardstick"))
            .toList();

    JsonNode result =
        Cli.run(
                "replay",
                Checkout.shared("traces/" + trace + ".csv"),
                "--fleet",
                Checkout.shared("traces/" + trace + "." + fleet + ".fleet.json"),
                "--slots",
                reference.get("slots"),
                "--policy",
                String.join(",", policies),
                "--json")
            .json();

    assertThat(result.get("policies")).hasSameSizeAs(policies);
    for (JsonNode policy : result.get("policies")) {
      String name = policy.get("policy").asText();
      double cost =
          policy
              .get("sources")
              .valueStream()
              .filter(source -> scored.contains(source.get("id").asText()))
              .mapToDouble(source -> source.get("meanCost").asDouble())
              .sum();
      assertThat(cost)
          .as(name)
          .isCloseTo(reference.get(fleet).get(name).asDouble(), withinPercentage(1e-4));
    }
  }

  @ParameterizedTest
  @CsvSource({"1d,132.4495", "30m,6.2601"})
  void theBusLogGivesTheReferenceFloors(String absentAfter, double floor) {
    JsonNode result =
        Cli.run(
                "replay",
                Checkout.shared("traces/capmetro-2017-03-21.csv.gz"),
                "--slot-length=10s",
                "--absent-after",
                absentAfter,
                "--policy=whittle",
                "--json")
            .json();

    assertThat(result.get("slots").asLong()).isEqualTo(3750);
    assertThat(result.at("/floor/meanAge").asDouble()).isCloseTo(floor, within(5e-5));
    assertThat(result.at("/policies/0/sources")).hasSize(329);
  }

  @Test
  void theK7FileHasSeventeenLinksIntoNodeFive() {
    JsonNode result =
        Cli.run(
                "replay",
                Checkout.shared("traces/grenoble.k7.gz"),
                "--sink=5",
                "--policy=round-robin",
                "--json")
            .json();
    JsonNode converted =
        Cli.run(
                "replay",
                Checkout.shared("traces/grenoble-a.csv"),
                "--policy=round-robin",
                "--json")
            .json();

    assertThat(result.at("/policies/0/sources")).hasSize(17);
    assertThat(result.get("slots")).isEqualTo(converted.get("slots"));
    // Both traces have the same delivery ratios, but their outcomes were drawn independently.
    assertThat(result.at("/policies/0/delivered").asDouble())
        .isCloseTo(converted.at("/policies/0/delivered").asDouble(), withinPercentage(1));
  }
}
