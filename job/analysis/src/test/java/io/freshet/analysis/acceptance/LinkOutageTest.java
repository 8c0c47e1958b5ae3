package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Metrics;
import io.freshet.traces.playback.LinkPlayback;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests what the scheduler learns when the link shared by all sources fails for 10,000 slots. */
class LinkOutageTest {
  private static final long FROM = 5000;
  private static final long UNTIL = FROM + 10_000;

  @ParameterizedTest
  @CsvSource({
    "50, 1, 1, true",
    "50, 1, 1, false",
    "3, 1, 1, true",
    "600, 8, 1, false",
    "50, 1, 0.8, true",
    "50, 3, 0.5, false"
  })
  void isNamedHeldAgainstNobodyAndOverAsSoonAsUnderRoundRobin(
      int size, int budget, double p, boolean hearsMisses) {
    PausableSimulation run = loop("adaptive", size, budget, p, hearsMisses).until(FROM);
    assertThat(run.linkDown()).isFalse();
    Map<String, Double> before = learned(run);

    assertThat(run.until(FROM + 500).linkDown()).isTrue();
    assertThat(run.until(UNTIL).linkDown()).isTrue();
    assertThat(run.scheduler.health().suspectedDead()).isEmpty();
    // A miss from just before the outage may still be counted during it.
    assertThat(learned(run))
        .hasSize(size)
        .allSatisfy(
            (id, now) -> assertThat(now).isCloseTo(before.get(id), within(p == 1 ? 1e-6 : 0.03)));

    long underRoundRobin =
        slotsToHearAll(loop("round-robin", size, budget, p, hearsMisses).until(UNTIL), size);
    assertThat(slotsToHearAll(run, size)).isLessThanOrEqualTo(underRoundRobin + 1);
    assertThat(run.until(run.slot + 1).linkDown()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"1, 0", "20, 1"})
  void deadDevicesAreNoOutageWhileNobodyElseIsSilent(int size, int living) {
    List<Source> sources = sources(size, Source.UNSTATED);
    PausableSimulation run =
        new PausableSimulation(
            LinkPlayback.ofLinks(sources, (source, slot) -> source < living || slot < 500),
            0,
            true);

    assertThat(run.until(5000).linkDown()).isFalse();
    assertThat(run.scheduler.health().suspectedDeadCount()).isEqualTo(size - living);
  }

  @Test
  void deadDevicesThatGetAllThePollsWhileTheLivingRestAreNoOutage() {
    List<Source> sources =
        FleetReader.read("sources: [{id: slow, count: 2, minInterval: 60}, {id: dead, count: 3}]")
            .sources();
    PausableSimulation run =
        new PausableSimulation(
            LinkPlayback.ofLinks(sources, (source, slot) -> slot < (source < 2 ? FROM : 500)),
            0,
            true);

    for (run.until(700); run.slot < FROM; run.until(run.slot + 1)) {
      assertThat(run.linkDown()).as("slot %d", run.slot).isFalse();
    }
    assertThat(run.scheduler.health().suspectedDead())
        .containsExactly("dead-1", "dead-2", "dead-3");
    assertThat(run.until(UNTIL).linkDown()).as("once the living miss too").isTrue();
  }

  private static PausableSimulation loop(
      String policy, int size, int budget, double p, boolean hearsMisses) {
    LinkPlayback.Links links = SimulationRuns.linksOf(sources(size, p));
    return new PausableSimulation(
        FleetSettings.DEFAULTS.withPolicy(policy).withBudget(budget),
        LinkPlayback.ofLinks(
            sources(size, Source.UNSTATED),
            (source, slot) -> (slot < FROM || slot >= UNTIL) && links.isUp(source, slot)),
        0,
        hearsMisses);
  }

  private static List<Source> sources(int size, double p) {
    return IntStream.range(0, size)
        .mapToObj(i -> Source.of("s" + i, CostReader.parse(i % 3 == 0 ? "x^2" : "x"), p))
        .toList();
  }

  private static Map<String, Double> learned(PausableSimulation run) {
    return run.scheduler.health().links().stream()
        .collect(Collectors.toMap(Metrics.Link::id, Metrics.Link::p));
  }

  private static long slotsToHearAll(PausableSimulation run, int size) {
    while (IntStream.range(0, size)
        .anyMatch(i -> run.fleet.statistics().age(i, run.slot) > run.slot - UNTIL)) {
      run.until(run.slot + 1);
    }
    return run.slot - UNTIL;
  }
}
