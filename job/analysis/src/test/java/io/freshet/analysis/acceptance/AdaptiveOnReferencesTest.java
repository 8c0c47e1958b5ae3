package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.analysis.comparison.Comparison;
import io.freshet.analysis.comparison.PolicyOutcome;
import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Cost;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.traces.Trace;
import io.freshet.traces.TraceReader;
import io.freshet.traces.TraceSettings;
import io.freshet.traces.playback.LinkPlayback;
import io.freshet.traces.rows.TimestampOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the adaptive policy on public link traces and on the paper's experiments. */
class AdaptiveOnReferencesTest {

  @Test
  void costsHalfOfWhatATunedPollerDoesOnTheLivingLinks() throws IOException {
    JsonNode references = new ObjectMapper().readTree(shared("reference/links.json").toFile());
    double product = 1;
    for (Map.Entry<String, JsonNode> known : references.properties()) {
      String name = known.getKey();
      Trace trace = trace("links/" + name + ".csv.gz", TraceSettings.UNSTATED);
      for (String costs : List.of("linear", "mixed")) {
        Fleet fleet =
            Fleet.of(
                FleetSettings.DEFAULTS,
                sourcesIn("traces/links/" + name + "." + costs + ".fleet.json"));
        Comparison comparison =
            SimulationRuns.compare(
                new Scenario(
                    fleet,
                    trace,
                    known.getValue().get("slots").asLong(),
                    0,
                    1,
                    SimulationRuns.SEED),
                "adaptive",
                "round-robin");
        Set<String> living =
            known
                .getValue()
                .get("living")
                .valueStream()
                .map(JsonNode::asText)
                .collect(Collectors.toSet());
        PolicyOutcome adaptive = comparison.outcomes().get(0);
        double livingCost =
            adaptive.result().sources().stream()
                .filter(source -> living.contains(source.id()))
                .mapToDouble(SourceResult::meanCost)
                .sum();
        double floor = known.getValue().get(costs).get("floor").asDouble();
        double avoidable = comparison.measure().of(adaptive);
        assertThat(livingCost - avoidable)
            .as("the floor of %s, %s", name, costs)
            .isCloseTo(floor, withinPercentage(1e-4));

        double ratio =
            avoidable / (known.getValue().get(costs).get("tunedPoller").asDouble() - floor);
        product *= ratio;
        // The policy loses on the lora trace, whose links are silent for a thousand rounds and then
        // return.
        if (!name.equals("lora")) {
          assertThat(ratio).as("%s, %s", name, costs).isLessThan(1.2);
          assertThat(comparison.ranked(1).get(0)).as("%s, %s", name, costs).isSameAs(adaptive);
        } else {
          assertThat(ratio).as("%s, %s", name, costs).isLessThan(1.7);
        }
      }
    }
    assertThat(references).hasSize(6);
    assertThat(Math.pow(product, 1.0 / 12)).isLessThanOrEqualTo(0.5);
  }

  @Test
  void beatsATunedPollerOnSerialBusesWhereRoundRobinMatchesTheReference() throws IOException {
    JsonNode references = new ObjectMapper().readTree(shared("reference/buses.json").toFile());
    double product = 1;
    for (Map.Entry<String, JsonNode> bus : references.properties()) {
      JsonNode known = bus.getValue();
      Trace trace = trace("buses/" + bus.getKey() + ".csv.gz", TraceSettings.UNSTATED);
      List<Source> units = sourcesIn("traces/buses/" + bus.getKey() + ".fleet.json");
      List<String> living = known.get("living").valueStream().map(JsonNode::asText).toList();
      ToDoubleFunction<String> costOf =
          policy ->
              SimulationRuns.of(policy, trace.play(units, 1), 1, known.get("slots").asLong())
                  .sources()
                  .stream()
                  .filter(source -> living.contains(source.id()))
                  .mapToDouble(SourceResult::meanCost)
                  .sum();
      double floor = known.get("floor").asDouble();
      double ratio =
          (costOf.applyAsDouble("adaptive") - floor)
              / (known.get("tunedPoller").asDouble() - floor);
      product *= ratio;

      assertThat(costOf.applyAsDouble("round-robin"))
          .as(bus.getKey())
          .isCloseTo(known.get("roundRobin").asDouble(), withinPercentage(1e-4));
      assertThat(ratio).as(bus.getKey()).isLessThanOrEqualTo(1.1);
    }
    assertThat(references).hasSize(15);
    assertThat(Math.pow(product, 1.0 / 15)).isLessThanOrEqualTo(0.93);
  }

  @Test
  void aWeakLinkAmongPerfectOnesIsServed() {
    Trace trace =
        TraceReader.read(shared("inputs/weak-link.csv"), TraceSettings.UNSTATED, note -> {});
    LinkPlayback links = trace.play(trace.fleet(Cost.AGE).sources(), SimulationRuns.SEED);

    assertThat(SimulationRuns.of("adaptive", links, 1, trace.slots()).meanCost())
        .isLessThanOrEqualTo(115);
  }

  @ParameterizedTest
  @ValueSource(strings = {"A", "B", "C", "D", "E", "F"})
  void isWhittleOnReliableLinks(String setting) throws IOException {
    List<Source> sources = sourcesIn("reference/fleets/" + setting + "1.json");
    LinkPlayback links = LinkPlayback.ofLinks(sources, SimulationRuns.linksOf(sources));
    assertThat(SimulationRuns.of("adaptive", links).sources())
        .isEqualTo(SimulationRuns.of("whittle", links).sources());
  }

  @ParameterizedTest
  @ValueSource(strings = {"A", "B", "C", "D", "E", "F"})
  void isCloseToWhittleOnLossyLinksWithOrWithoutTheirP(String setting) throws IOException {
    List<Source> sources = sourcesIn("reference/fleets/" + setting + "2.json");
    LinkPlayback stated = LinkPlayback.ofLinks(sources, SimulationRuns.linksOf(sources));
    LinkPlayback withheld =
        LinkPlayback.ofLinks(SimulationRuns.withoutP(sources), SimulationRuns.linksOf(sources));
    double whittle = SimulationRuns.of("whittle", stated).meanCost();
    assertThat(SimulationRuns.of("adaptive", stated).meanCost()).isEqualTo(whittle);
    assertThat(SimulationRuns.of("adaptive", withheld).meanCost())
        .isCloseTo(whittle, withinPercentage(2));
  }

  @Test
  void keepsBusesFresherThanRoundRobin() {
    Duration slot = Duration.ofSeconds(10);
    Duration absence = Duration.ofMinutes(30);
    TimestampOptions times = TimestampOptions.UNSTATED;
    Trace log =
        trace(
            "capmetro-2017-03-21.csv.gz",
            new TraceSettings(null, slot, null, null, absence, null, null, null, times));
    List<Source> buses = log.fleet(CostReader.parse("x")).sources();
    Map<Integer, Double> underTheFirstRule = Map.of(10, 16.85, 30, 7.14, 60, 6.69);
    for (int budget : underTheFirstRule.keySet()) {
      RunResult own =
          SimulationRuns.of("adaptive", log.play(buses, SimulationRuns.SEED), budget, log.slots());
      RunResult rival =
          SimulationRuns.of(
              "round-robin", log.play(buses, SimulationRuns.SEED), budget, log.slots());
      assertThat(own.meanAge())
          .as("budget %d", budget)
          .isLessThan(rival.meanAge())
          .isLessThan(1.02 * underTheFirstRule.get(budget));
    }
  }

  private static Trace trace(String name, TraceSettings settings) {
    return TraceReader.read(shared("traces/" + name), settings, note -> {});
  }

  private static List<Source> sourcesIn(String file) throws IOException {
    return FleetReader.read(Files.readAllBytes(shared(file))).sources();
  }

  private static Path shared(String file) {
    String folder = System.getProperty("freshet.shared", "");
    assumeTrue(!folder.isEmpty(), "needs -Dfreshet.shared");
    return Path.of(folder, file);
  }
}
