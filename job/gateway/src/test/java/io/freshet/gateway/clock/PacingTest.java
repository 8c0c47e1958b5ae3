package io.freshet.gateway.clock;

import static io.freshet.gateway.clock.TestCell.FIXED;
import static io.freshet.gateway.clock.TestCell.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.message.Tick;
import io.freshet.gateway.transport.Transport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When polls go out: sizes, minimum intervals, spreading, stalls and restarts. */
class PacingTest {
  @Test
  void itsOwnPollingKeepsToSizesIntervalsAndPushAndTellsTheJobOfItsDebt() {
    TestCell cell =
        new TestCell("sources: [{id: a, size: 3}, {id: b, minInterval: 9}, {id: c, push: true}]")
            .begin();
    cell.pass(1200);
    assertThat(cell.polls()).containsExactly("a@10", "b@13", "a@14", "a@17", "a@20");
    assertThat(cell.ticks.subList(0, 4))
        .extracting(Tick::budget)
        .containsExactly(Tick.UNSAID, 0, 0, Tick.UNSAID);
  }

  @Test
  void anotherStandsInForACommandedPollThatComesTooSoon() {
    TestCell cell = new TestCell("sources: [{id: a, minInterval: 5}, {id: b}]").begin();
    cell.pass(100);
    cell.command(11, "a");
    cell.pass(100);
    assertThat(cell.polls()).containsExactly("a@10", "b@11");
    assertThat(cell.ticks.get(2).ignored()).isTrue();
  }

  @Test
  void aMinimumIntervalHoldsByTheClockWhenOnePollIsLateInItsSlotAndTheNextEarly() {
    TestCell cell = new TestCell("sources: [{id: a, minInterval: 500ms}]").begin();
    cell.pass(40);
    cell.command(10, "a");
    cell.pass(60);
    cell.passSlots(4);
    cell.command(15, "a");
    cell.pass(100);
    assertThat(cell.sent).extracting(TestCell.Poll::millis).containsExactly(40L, 540L);
    assertThat(cell.ticks).noneMatch(Tick::ignored);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 45})
  void spreadPollsKeepTheirGapsAcrossSlotsAndAllGoOut(int commandMillis) {
    TestCell cell =
        new TestCell("budget: 4\nsources: [{id: s, count: 8}]")
            .begin(
                new SlotTiming(false, true, false, ms(100), ms(50), SlotTiming.NO_TIMEOUT), false);
    for (int slot = 10; slot < 60; slot++) {
      int first = slot % 2 * 4;
      cell.pass(slot % 3 == 0 ? commandMillis : 1);
      cell.command(
          slot,
          IntStream.rangeClosed(1, 4).mapToObj(n -> "s-" + (first + n)).toArray(String[]::new));
      cell.pass(slot % 3 == 0 ? 100 - commandMillis : 99);
    }
    cell.passSlots(1);
    assertThat(cell.sent).hasSize(200);
    assertThat(
            IntStream.range(1, 200)
                .mapToLong(i -> cell.sent.get(i).millis() - cell.sent.get(i - 1).millis())
                .min()
                .orElseThrow())
        .isBetween(21L, 25L);
  }

  @Test
  void pollsThatAStallHeldUpCountAsMadeAtItsEnd() {
    TestCell cell =
        new TestCell("budget: 2\nsources: [{id: shy, minInterval: 1s}, {id: b}]").begin();
    cell.command(10, "shy", "b");
    cell.reachable = false;
    cell.pass(7090);
    cell.stall = new Transport.Stall(0, cell.now);
    cell.reachable = true;
    cell.pass(1500);
    assertThat(cell.sent.get(2).millis()).isGreaterThanOrEqualTo(7090 + 100);
    assertThat(cell.sent)
        .filteredOn(poll -> poll.source().equals("shy"))
        .extracting(TestCell.Poll::millis)
        .containsExactly(0L, 8090L);
  }

  @Test
  void afterARestartAShortIntervalIsWaitedOutAndALongOneIsLeftToTheJob() {
    TestCell cell =
        new TestCell(
                "budget: 3\n"
                    + "sources: [{id: short, minInterval: 1s}, {id: long, minInterval: 1d}, {id:"
                    + " other, minInterval: 1d}]")
            .begin(FIXED, true);
    cell.command(10, "short", "long");
    cell.pass(1500);
    assertThat(cell.polls()).containsExactly("long@10", "short@20");
  }
}
