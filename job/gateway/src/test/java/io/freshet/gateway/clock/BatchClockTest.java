package io.freshet.gateway.clock;

import static io.freshet.gateway.clock.TestCell.CELL;
import static io.freshet.gateway.clock.TestCell.ms;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.gateway.transport.Device;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ticks, commands and receipts. */
class BatchClockTest {
  private final TestCell cell = new TestCell("sources: [{id: a}, {id: b}, {id: c}]");

  @Test
  void actsOnlyOnTheFirstCommandOfTheCurrentSlot() {
    cell.begin();
    cell.command(9, "a");
    cell.command(11, "a");
    cell.command(10, "b");
    cell.command(10, "c");
    assertThat(cell.polls()).containsExactly("b@10");
  }

  @Test
  void announcesEachDistinctReceiptOnce() {
    cell.begin();
    cell.command(10, "a", "b");
    cell.answer("a", "21.5");
    cell.answer("a", "21.5");
    cell.answer("b", "");
    cell.pass(100);
    assertThat(cell.receipts)
        .containsExactly(Receipt.of(CELL, 10, "a", true), Receipt.of(CELL, 10, "b", true));
    assertThat(cell.ticks).last().isEqualTo(Tick.of(CELL, 11, 2));
  }

  @Test
  void missesAPollBeforeTheJobWouldAndStillTakesItsLateAnswer() {
    cell.begin();
    cell.command(10, "a");
    cell.passSlots(3);
    cell.answer("a", "late");
    assertThat(cell.receipts)
        .containsExactly(
            new Receipt(CELL, 12, "a", false, 10, 10), new Receipt(CELL, 13, "a", true, 10, 10));
  }

  @Test
  void anAnswerToAnEarlierPollDoesNotSettleTheNextAndCountsOnce() {
    cell.begin();
    cell.command(10, "a");
    cell.pass(100);
    cell.command(11, "a");
    cell.answer("a", "{\"polled\": 10, \"sampled\": 4}");
    cell.passSlots(1);
    cell.answer("a", "{\"polled\": 10, \"sampled\": 4}");
    cell.passSlots(2);
    assertThat(cell.receipts)
        .containsExactly(
            new Receipt(CELL, 11, "a", true, 10, 4), new Receipt(CELL, 13, "a", false, 11, 11));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"sampled\": 1766000000}",
        "{\"polled\": true}",
        "{\"polled\": -1}",
        "{\"polled\":",
        "[\"polled\"]"
      })
  void takesWhatIsNoSlotNumberAsPlainPayload(String payload) {
    cell.begin();
    cell.command(10, "a");
    cell.answer("a", payload);
    assertThat(cell.receipts).containsExactly(Receipt.of(CELL, 10, "a", true));
  }

  @Test
  void pollsRoundRobinWithoutCommandsAndSaysSo() {
    cell.begin();
    cell.command(10, "a");
    cell.answer("a", "");
    cell.pass(100);
    for (String next : List.of("b", "c", "a")) {
      cell.pass(50);
      cell.command(cell.ticks.get(cell.ticks.size() - 1).slot(), "too-late");
      cell.answer(next, "");
      cell.pass(50);
    }
    cell.passSlots(1);
    assertThat(cell.polls()).containsExactly("a@10", "b@11", "c@12", "a@13", "b@14");
    assertThat(cell.ticks)
        .extracting(Tick::ignored)
        .containsExactly(false, false, true, true, true, true);
  }

  @Test
  void asksForNoPollsWhileTheDevicesCannotBeReached() {
    cell.begin();
    cell.reachable = false;
    cell.command(10, "a");
    cell.pass(100);
    cell.pass(100);
    assertThat(cell.polls()).isEmpty();
    assertThat(cell.receipts).isEmpty();
    assertThat(cell.ticks.get(1)).isEqualTo(Tick.of(CELL, 11, 0).withBudget(0).asIgnored());
  }

  @Test
  void keepsToTheClockAfterAPause() {
    cell.begin();
    cell.now += ms(1030).toNanos();
    cell.command(10, "a");
    cell.clock.advance(cell.now);
    cell.pass(70);
    assertThat(cell.polls()).containsExactly("a@20");
    assertThat(cell.ticks).extracting(Tick::slot).containsExactly(10L, 20L, 21L);
  }

  @Test
  void lockStepWaitsForAnswersOrTheirTimeout() {
    cell.begin(new SlotTiming(true, false, false, Duration.ZERO, ms(1000), ms(300)), false);
    cell.command(10, "a");
    cell.answer("a", "");
    cell.pass(1);
    cell.command(11, "b");
    cell.pass(299);
    assertThat(cell.ticks).hasSize(2);
    cell.pass(1);
    assertThat(cell.ticks).hasSize(3);
    assertThat(cell.receipts).last().isEqualTo(new Receipt(CELL, 13, "b", false, 11, 11));
  }

  @Test
  void lockStepAgesFollowTheClockSoThatADeadlineIsCharged() {
    TestCell slow = new TestCell("sources: [{id: d, count: 5, cost: t + 100*step(2s)}]");
    slow.begin(new SlotTiming(true, false, false, ms(100), ms(1000), ms(1000)), false);
    CellScheduler job = new CellScheduler(CELL, slow.settings);
    job.putAll(10, slow.sources);
    long oldest = 0;
    for (int poll = 0; poll < 30; poll++) {
      Command command = job.decide(slow.ticks.get(poll).withMetrics());
      oldest = command.polls().get(0).age();
      slow.clock.onCommand(command, slow.now);
      slow.pass(799);
      slow.answer(command.polls().get(0).source(), "");
      slow.pass(1);
      job.receive(slow.receipts.get(poll));
    }

    assertThat(slow.slot()).as("24 s after slot 10").isEqualTo(250);
    assertThat(oldest).as("five polls of 800 ms").isEqualTo(40);
    assertThat(job.metrics().interval().meanCost()).isGreaterThan(200);
  }

  @Test
  void followsTheSourcesTopicAndDoesNotTakeBackASourceThatLeft() {
    cell.devices.onSourceChange(SourceChange.remove(SourceChange.NEXT, CELL, "a"));
    cell.devices.onSourceChange(SourceChange.remove(11, CELL, "b"));
    cell.devices.onSourceChange(SourceChange.put(11, Source.of("d", Cost.AGE, 1)));
    cell.begin();
    cell.command(10, "a");
    cell.answer("a", "");
    cell.pass(100);
    assertThat(cell.devices.nextInLine(9, device -> true))
        .extracting(Device::id)
        .containsExactly("c", "d");
    cell.passSlots(2);
    assertThat(cell.answerTopics()).containsExactly("c", "d");
  }
}
