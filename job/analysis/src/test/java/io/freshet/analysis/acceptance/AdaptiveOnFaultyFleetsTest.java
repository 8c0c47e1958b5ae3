package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.CostReader;
import io.freshet.core.fleet.Source;
import io.freshet.traces.playback.LinkPlayback;
import java.util.List;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests the adaptive policy on 80 working devices with {@code p} 0.9, and 20 faulty ones. */
class AdaptiveOnFaultyFleetsTest {
  private static final int DEAD_BELOW = 80;
  private static final int ALL = 100;

  /** A device that never answered may just have a weak link, so it is backed off more slowly. */
  @ParameterizedTest
  @CsvSource({
    "500, true, true, 1.10",
    "3000, false, true, 1.10",
    "3000, true, true, 1.10",
    "3000, true, false, 1.10",
    "0, true, true, 1.25",
    "0, false, false, 1.25"
  })
  void theDeadAreNamedAndCostTheLivingLittle(
      long death, boolean stated, boolean hearsMisses, double most) {
    PausableSimulation alone =
        new PausableSimulation(fleet("x", DEAD_BELOW, stated, slot -> true), 0, true)
            .until(SimulationRuns.SLOTS);
    PausableSimulation run =
        new PausableSimulation(fleet("x", ALL, stated, slot -> slot >= death), 0, hearsMisses)
            .until(SimulationRuns.SLOTS);
    assertThat(run.meanAge(DEAD_BELOW)).isLessThan(most * alone.meanAge(DEAD_BELOW));
    assertThat(run.scheduler.health().suspectedDead())
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(DEAD_BELOW, ALL).mapToObj(i -> "s" + i).toList());
  }

  @ParameterizedTest
  @CsvSource({"0, true", "0, false", "10000, true", "10000, false"})
  void devicesThatReturnAreHeardWithin25Rounds(long death, boolean hearsMisses) {
    long back = 25_000;
    LinkPlayback fleet = fleet("x", ALL, true, slot -> slot >= death && slot < back);
    PausableSimulation run = new PausableSimulation(fleet, 0, hearsMisses).until(back);
    assertThat(run.scheduler.health().suspectedDeadCount()).isEqualTo(ALL - DEAD_BELOW);
    run.until(back + 25 * ALL);
    for (int source = DEAD_BELOW; source < ALL; source++) {
      assertThat(run.fleet.statistics().age(source, run.slot)).isLessThanOrEqualTo(25 * ALL);
    }
    assertThat(run.scheduler.health().suspectedDead()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void devicesThatNeverAnsweredGetTheirTurnAndLaterAQuarterOfIt(boolean stated) {
    PausableSimulation run = new PausableSimulation(fleet("x", ALL, stated, slot -> true), 0, true);
    // With a stated p, the first failed retries look like a link outage, so one miss is not
    // counted.
    long excused = stated ? 1 : 0;
    for (int rounds : List.of(20, 60, 100)) {
      assertThat(run.until((long) rounds * ALL).results().subList(DEAD_BELOW, ALL))
          .allSatisfy(dead -> assertThat(dead.polls()).isBetween(rounds / 2L, rounds + excused));
    }
    long before = run.until(1500 * ALL).results().get(DEAD_BELOW).polls();
    assertThat(before).isGreaterThan(300);
    assertThat(run.until(1900 * ALL).results().get(DEAD_BELOW).polls() - before)
        .isBetween(50L, 400L / 4);
  }

  /**
   * Uses bounded costs that stop rising long before a source's next poll, or at about that time.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "x^3",
        "log(x)",
        "3^x",
        "step(5)",
        "step(95)",
        "{\"table\":[0,0,1,5,5,40]}",
        "{\"markov\":{\"q\":0.05}}",
        "{\"lti\":{\"G\":[[1.1]],\"noise\":[[1]]}}"
      })
  void withAnyCostTheDeadAreProbedButLeaveTheBudgetToTheLiving(String cost) {
    PausableSimulation run =
        new PausableSimulation(fleet(cost, ALL, true, slot -> slot >= 1000), 0, true).until(10_000);
    List<SourceResult> before = run.results();
    List<SourceResult> after = run.until(SimulationRuns.SLOTS).results();
    int[] probes =
        IntStream.range(DEAD_BELOW, ALL)
            .map(i -> (int) (after.get(i).polls() - before.get(i).polls()))
            .toArray();
    assertThat(IntStream.of(probes).min().orElseThrow()).isGreaterThanOrEqualTo(5);
    assertThat(IntStream.of(probes).sum()).isLessThan((SimulationRuns.SLOTS - 10_000) / 10);
  }

  @Test
  void receiptsFiveSlotsLateCostLittleMoreThanTheirDelay() {
    LinkPlayback fleet = fleet("x", DEAD_BELOW, true, slot -> false);
    PausableSimulation late = new PausableSimulation(fleet, 5, true).until(SimulationRuns.SLOTS);
    assertThat(late.secondPolls).isZero();
    assertThat(late.meanAge(DEAD_BELOW))
        .isLessThan(
            new PausableSimulation(fleet, 0, true).until(SimulationRuns.SLOTS).meanAge(DEAD_BELOW)
                + 6);
  }

  @Test
  void aFleetThatAlwaysAnswersAfterTheTimeOutIsNotPolledTwiceOver() {
    LinkPlayback fleet = fleet("x", DEAD_BELOW, true, slot -> false);
    PausableSimulation late = new PausableSimulation(fleet, 30, true).until(SimulationRuns.SLOTS);
    assertThat(late.scheduler.health().suspectedDead()).isEmpty();
    assertThat(late.meanAge(DEAD_BELOW))
        .isLessThan(
            new PausableSimulation(fleet, 0, true).until(SimulationRuns.SLOTS).meanAge(DEAD_BELOW)
                + 1.2 * 30);
  }

  private static LinkPlayback fleet(String cost, int size, boolean stated, LongPredicate isDead) {
    List<Source> sources =
        IntStream.range(0, size)
            .mapToObj(i -> Source.of("s" + i, CostReader.parse(cost), 0.9))
            .toList();
    LinkPlayback.Links links = SimulationRuns.linksOf(sources);
    return LinkPlayback.ofLinks(
        stated ? sources : SimulationRuns.withoutP(sources),
        (source, slot) -> links.isUp(source, slot) && (source < DEAD_BELOW || !isDead.test(slot)));
  }
}
