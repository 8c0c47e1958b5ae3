package io.freshet.analysis.acceptance;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.analysis.simulation.LiveScheduler;
import io.freshet.analysis.simulation.Playback;
import io.freshet.analysis.simulation.PlayedFleet;
import io.freshet.analysis.simulation.SourceResult;
import io.freshet.core.cost.Costs;
import io.freshet.core.fleet.Settings;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A fleet with {@code p} 0.9 in which 80 devices work, and 20 may not. */
class AdaptiveOnFaultyFleetsTest {
  private static final int LIVING = 80;
  private static final int ALL = 100;

  @ParameterizedTest
  @CsvSource({
    "0, true, true, 1.10",
    "0, false, true, 1.10",
    "3000, true, true, 1.10",
    "0, true, false, 1.5",
    "0, false, false, 1.5",
    "3000, true, false, 1.5"
  })
  void theDeadAreNamedAndCostTheLivingLittle(
      long death, boolean stated, boolean hearsMisses, double most) {
    Run alone = new Run(fleet("x", LIVING, stated, slot -> true), 0, true).until(Runs.SLOTS);
    Run run =
        new Run(fleet("x", ALL, stated, slot -> slot >= death), 0, hearsMisses).until(Runs.SLOTS);
    assertThat(run.livingAge()).isLessThan(most * alone.livingAge());
    assertThat(run.scheduler.health().suspectedDead())
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(LIVING, ALL).mapToObj(i -> "s" + i).toList());
  }

  @ParameterizedTest
  @CsvSource({"0, true", "0, false", "10000, true", "10000, false"})
  void devicesThatReturnDeliverWithin2000Slots(long death, boolean hearsMisses) {
    long back = 25_000;
    Playback fleet = fleet("x", ALL, true, slot -> slot >= death && slot < back);
    Run run = new Run(fleet, 0, hearsMisses).until(back);
    assertThat(run.scheduler.health().suspectedDeadCount()).isEqualTo(ALL - LIVING);
    run.until(back + 2000);
    for (int source = LIVING; source < ALL; source++) {
      assertThat(run.fleet.scorecard().age(source, run.slot)).isLessThanOrEqualTo(2000);
    }
    assertThat(run.scheduler.health().suspectedDead()).isEmpty();
  }

  /** The bounded costs level off long before a source's turn comes, or just about then. */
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
    Run run = new Run(fleet(cost, ALL, true, slot -> slot >= 1000), 0, true).until(10_000);
    List<SourceResult> before = run.results();
    List<SourceResult> after = run.until(Runs.SLOTS).results();
    int[] probes =
        IntStream.range(LIVING, ALL)
            .map(i -> (int) (after.get(i).polls() - before.get(i).polls()))
            .toArray();
    assertThat(IntStream.of(probes).min().orElseThrow()).isGreaterThanOrEqualTo(5);
    assertThat(IntStream.of(probes).sum()).isLessThan((Runs.SLOTS - 10_000) / 10);
  }

  @Test
  void receiptsFiveSlotsLateCostLittleMoreThanTheirDelay() {
    Playback fleet = fleet("x", LIVING, true, slot -> false);
    Run late = new Run(fleet, 5, true).until(Runs.SLOTS);
    assertThat(late.secondPolls).isZero();
    assertThat(late.livingAge())
        .isLessThan(new Run(fleet, 0, true).until(Runs.SLOTS).livingAge() + 6);
  }

  @Test
  void aFleetThatAlwaysAnswersAfterTheTimeOutIsNotPolledTwiceOver() {
    Playback fleet = fleet("x", LIVING, true, slot -> false);
    Run late = new Run(fleet, 30, true).until(Runs.SLOTS);
    assertThat(late.scheduler.health().suspectedDead()).isEmpty();
    assertThat(late.livingAge())
        .isLessThan(new Run(fleet, 0, true).until(Runs.SLOTS).livingAge() + 1.2 * 30);
  }

  private static Playback fleet(String cost, int size, boolean stated, LongPredicate isDead) {
    List<Source> sources =
        IntStream.range(0, size).mapToObj(i -> Source.of("s" + i, Costs.parse(cost), 0.9)).toList();
    Playback.Links links = Runs.linksOf(sources);
    return Playback.ofLinks(
        stated ? sources : Runs.withoutP(sources),
        (source, slot) -> links.isUp(source, slot) && (source < LIVING || !isDead.test(slot)));
  }

  /** A closed loop that can pause, and whose gateway may publish successes only. */
  private static final class Run {
    final LiveScheduler scheduler = new LiveScheduler(Source.DEFAULT_CELL, Settings.DEFAULTS);
    final PlayedFleet fleet;
    final boolean hearsMisses;
    final Set<String> inFlight = new HashSet<>();
    long secondPolls;
    long slot;

    Run(Playback playback, int delay, boolean hearsMisses) {
      this.fleet = new PlayedFleet(playback, delay);
      this.hearsMisses = hearsMisses;
      fleet.begin(0, source -> scheduler.join(0, source), source -> {});
    }

    Run until(long end) {
      for (; slot < end; slot++) {
        Command command = scheduler.decide(slot);
        command.polls().forEach(poll -> secondPolls += inFlight.add(poll.source()) ? 0 : 1);
        for (Receipt receipt : fleet.play(command)) {
          inFlight.remove(receipt.source());
          if (hearsMisses || receipt.delivered()) {
            scheduler.receive(receipt);
          }
        }
      }
      return this;
    }

    List<SourceResult> results() {
      return fleet.scorecard().results(slot, slot);
    }

    double livingAge() {
      return results().stream().limit(LIVING).mapToDouble(SourceResult::meanAge).sum() / LIVING;
    }
  }
}
