package io.freshet.gateway.clock;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.freshet.core.fleet.PollRules;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A bus of ten units with no stated size, in the closed loop with the scheduler. */
class BusClockTest {
  private static final String FLEET =
      """
      budget: 10
      pollTimeout: %s
      sources: [{id: heavy, cost: 9*t}, {id: u, count: 9, cost: t}]
      """;

  private final SimulatedBus bus = new SimulatedBus(FLEET.formatted("3s"), "u-8", "u-9");

  @ParameterizedTest
  @CsvSource({"3s, 4", "3s, 45", "3s, 90", "800ms, 4", "100ms, 4"})
  void theDeadTakeLittleOfTheLineAndAnswersTakeTheRest(String pollTimeout, int slowestMillis) {
    SimulatedBus line = new SimulatedBus(FLEET.formatted(pollTimeout), "u-8", "u-9");
    SplittableRandom random = new SplittableRandom(1);
    line.roundTripMillis = () -> random.nextInt(1, slowestMillis + 1);
    line.run(25);
    assertThat(line.job.health().suspectedDead()).containsExactly("u-8", "u-9");
    Airtime before = line.job.metrics().total().airtime();

    Map<String, Long> polls = countBySource(line.run(200));

    assertThat(line.collisions).isZero();
    long misses = polls.get("u-8") + polls.get("u-9");
    assertThat(misses / 200.0).isBetween(0.03, 0.08);
    assertThat(answeredShare(polls, line, 200))
        .isGreaterThan(pollTimeout.equals("100ms") ? 0.7 : 0.9);
    Airtime reported = line.job.metrics().total().airtime().minus(before);
    assertThat(reported.shareOf(reported.missed())).isCloseTo(misses / 200.0, within(0.01));
    // Budget that a tick gives up to drain the queue is not counted as idle.
    assertThat(reported.shareOf(reported.answered()))
        .isCloseTo(answeredShare(polls, line, 200), within(0.02));
    assertThat(line.job.health().links())
        .filteredOn(link -> link.p() < 1)
        .extracting(Metrics.Link::id)
        .containsExactlyInAnyOrder("u-8", "u-9");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2})
  void nineTimesTheWeightIsPolledAboutThreeTimesAsOften(int handOverMillis) {
    bus.handOverMillis = handOverMillis;
    bus.run(25);
    Map<String, Long> polls = countBySource(bus.run(200));

    assertThat((double) polls.get("heavy") / polls.get("u-1")).isBetween(2.6, 3.4);
  }

  @Test
  void unitsThatDieLaterAreHeldBackTooAndAreHeardWhenTheyReturn() {
    bus.dead.clear();
    bus.run(60);
    bus.dead.addAll(List.of("u-1", "heavy"));
    bus.run(20);
    assertThat(bus.job.health().suspectedDead()).containsExactly("heavy", "u-1");
    Map<String, Long> polls = countBySource(bus.run(200));
    assertThat((polls.get("u-1") + polls.get("heavy")) / 200.0).isLessThan(0.07);

    bus.dead.clear();
    bus.run(46);

    assertThat(bus.job.health().suspectedDead()).isEmpty();
  }

  @Test
  void slotsAndSizesFollowTheClock() {
    bus.run(30);

    assertThat(bus.cell.sent).allMatch(poll -> poll.slot() == 10 + poll.millis() / 100);
    assertThat(bus.cell.receipts)
        .allMatch(receipt -> receipt.size() == (receipt.delivered() ? 6 : 100));
    assertThat(bus.cell.ticks).noneMatch(Tick::ignored);
  }

  @Test
  void goesOnWhileTheJobIsAwayAndThenFollowsItAgain() {
    bus.isJobUp = false;
    bus.run(10);
    Map<String, Long> alone = countBySource(bus.run(100));
    assertThat(answeredShare(alone, bus, 100)).isGreaterThan(0.9);
    assertThat(alone).containsKeys("u-8", "u-9");

    bus.isJobUp = true;
    bus.run(3);
    Map<String, Long> commanded = countBySource(bus.run(30));

    assertThat(commanded.get("heavy")).isGreaterThan(2 * commanded.get("u-1"));
    assertThat(bus.job.health().suspectedDead()).containsExactly("u-8", "u-9");
    assertThat(bus.collisions).isZero();
  }

  @Test
  void withTheJobAwayAllAreHeardSoonAfterTheWholeLineWasSilent() {
    bus.isJobUp = false;
    bus.run(10);
    bus.cell.sources.forEach(source -> bus.dead.add(source.id()));
    bus.run(30);
    bus.dead.retainAll(List.of("u-8", "u-9"));

    assertThat(countBySource(bus.run(6))).containsKeys("heavy", "u-1", "u-4", "u-7");
  }

  @Test
  void staysBusyWhenACommandTakesLongerThanASlot() {
    bus.roundTripMillis = () -> 250;
    bus.run(30);

    assertThat(answeredShare(countBySource(bus.run(100)), bus, 100)).isGreaterThan(0.7);
  }

  @Test
  void keepsToMinIntervalByTheClockWithAndWithoutTheJob() {
    SimulatedBus shy =
        new SimulatedBus(
            "budget: 10\nsources: [{id: shy, minInterval: 2s, cost: 999*t}, a, b, c]", "c");
    for (int turn = 0; turn < 6; turn++) {
      shy.isJobUp = turn % 2 == 0;
      shy.run(15);
    }

    long[] times =
        shy.cell.sent.stream()
            .filter(poll -> poll.source().equals("shy"))
            .mapToLong(TestCell.Poll::millis)
            .toArray();
    assertThat(times).hasSizeGreaterThan(35);
    assertThat(IntStream.range(1, times.length).mapToLong(i -> times[i] - times[i - 1]))
        .allMatch(gap -> gap >= 1998);
  }

  @Test
  void aSourceThatGetsALongMinIntervalWhileItsPollWaitsStallsNoTicks() {
    bus.run(25);
    PollRules rarely = new PollRules(1, 100_000, false);
    // Polls queue up behind a dead unit's.
    while (bus.runMillis(10).stream().noneMatch(poll -> bus.dead.contains(poll.source()))) {
      assertThat(bus.millis()).isLessThan(100_000);
    }
    for (Source source : bus.cell.sources) {
      bus.cell.devices.onSourceChange(SourceChange.put(bus.cell.slot() + 4, source.with(rarely)));
    }
    bus.run(10);

    assertThat(bus.cell.slot()).isCloseTo(10 + bus.millis() / 100, within(2L));
  }

  @Test
  void pausesWhileTheLinkIsDownAndBlamesNobody() {
    bus.dead.clear();
    bus.run(10);
    bus.cell.reachable = false;
    assertThat(bus.run(30)).isEmpty();
    bus.cell.reachable = true;

    assertThat(countBySource(bus.run(3))).hasSize(10);
    assertThat(bus.job.health().suspectedDead()).isEmpty();
  }

  private static Map<String, Long> countBySource(List<TestCell.Poll> polls) {
    return polls.stream()
        .collect(Collectors.groupingBy(TestCell.Poll::source, Collectors.counting()));
  }

  private static double answeredShare(Map<String, Long> polls, SimulatedBus line, int seconds) {
    long answers =
        polls.entrySet().stream()
            .filter(one -> !line.dead.contains(one.getKey()))
            .mapToLong(Map.Entry::getValue)
            .sum();
    return answers * SimulatedBus.ANSWER_MILLIS / (1000.0 * seconds);
  }
}
