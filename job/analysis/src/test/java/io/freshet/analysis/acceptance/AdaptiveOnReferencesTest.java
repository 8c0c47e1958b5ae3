package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.freshet.analysis.simulation.Playback;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.analysis.trace.Trace;
import io.freshet.analysis.trace.TraceSettings;
import io.freshet.analysis.trace.Traces;
import io.freshet.analysis.trace.rows.TimeSettings;
import io.freshet.core.cost.Costs;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The adaptive policy on public recordings and on the paper's settings. */
class AdaptiveOnReferencesTest {
  @Test
  void beatsEveryRivalOnEachLinkTraceAndTheYardstickOverAll() throws IOException {
    JsonNode references = new ObjectMapper().readTree(shared("reference/replays.json").toFile());
    double product = 1;
    for (String name : List.of("orbit-a", "orbit-b", "grenoble-a")) {
      Trace trace = trace(name + ".csv", TraceSettings.UNSTATED);
      JsonNode known = references.get(name);
      Set<String> scored =
          known.get("scored").valueStream().map(JsonNode::asText).collect(Collectors.toSet());
      for (String costs : List.of("linear", "mixed")) {
        List<Source> sources = sourcesIn("traces/" + name + "." + costs + ".fleet.json");
        double cost =
            Runs.of("adaptive", trace.play(sources, Runs.SEED)).sources().stream()
                .filter(source -> scored.contains(source.id()))
                .mapToDouble(SourceResult::meanCost)
                .sum();
        for (String rival : List.of("round-robin", "max-age", "max-weight")) {
          assertThat(cost)
              .as("%s, %s, against %s", name, costs, rival)
              .isLessThan(known.get(costs).get(rival).asDouble());
        }
        product *= cost / known.get(costs).get("yardstick").asDouble();
      }
    }
    assertThat(Math.pow(product, 1.0 / 6)).isBetween(0.5, 0.95);
  }

  @ParameterizedTest
  @ValueSource(strings = {"A", "B", "C", "D", "E", "F"})
  void isWhittleOnReliableLinks(String setting) throws IOException {
    List<Source> sources = sourcesIn("reference/fleets/" + setting + "1.json");
    Playback links = Playback.ofLinks(sources, Runs.linksOf(sources));
    assertThat(Runs.of("adaptive", links).sources()).isEqualTo(Runs.of("whittle", links).sources());
  }

  @ParameterizedTest
  @ValueSource(strings = {"A", "B", "C", "D", "E", "F"})
  void isCloseToWhittleOnLossyLinksWithOrWithoutTheirP(String setting) throws IOException {
    List<Source> sources = sourcesIn("reference/fleets/" + setting + "2.json");
    Playback stated = Playback.ofLinks(sources, Runs.linksOf(sources));
    Playback withheld = Playback.ofLinks(Runs.withoutP(sources), Runs.linksOf(sources));
    double whittle = Runs.of("whittle", stated).meanCost();
    assertThat(Runs.of("adaptive", stated).meanCost()).isCloseTo(whittle, withinPercentage(2));
    assertThat(Runs.of("adaptive", withheld).meanCost()).isCloseTo(whittle, withinPercentage(15));
  }

  @Test
  void keepsBusesFresherThanRoundRobin() {
    Duration slot = Duration.ofSeconds(10);
    Duration absence = Duration.ofMinutes(30);
    TimeSettings times = TimeSettings.UNSTATED;
    Trace log =
        trace(
            "capmetro-2017-03-21.csv.gz",
            new TraceSettings(null, slot, null, null, absence, null, null, null, times));
    List<Source> buses = log.fleet(Costs.parse("x")).sources();
    for (int budget : List.of(10, 30, 60)) {
      RunResult own = Runs.of("adaptive", log.play(buses, Runs.SEED), budget, log.slots());
      RunResult rival = Runs.of("round-robin", log.play(buses, Runs.SEED), budget, log.slots());
      assertThat(own.meanAge()).as("budget %d", budget).isLessThan(rival.meanAge());
    }
  }

  private static Trace trace(String name, TraceSettings settings) {
    return Traces.read(shared("traces/" + name), settings, note -> {});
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
