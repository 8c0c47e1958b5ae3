package io.freshet.core.sequence;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.cost.Cost;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.fleet.SourceGroup;
import io.freshet.core.message.Command;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequencerTest {
  private static final String CELL = Source.DEFAULT_CELL;
  private static final long FAR = 1_766_000_000_000L;
  private static final String FLEET =
      "{policy: whittle, budget: 9, pollTimeout: 1, sources: [{id: a}, {id: b, cost: 2x}]}";

  private final Pipeline job = new Pipeline(FLEET);

  private static Tick tick(long slot) {
    return Tick.of(CELL, slot, 0);
  }

  private static Receipt delivered(long slot, String id) {
    return Receipt.of(CELL, slot, id, true);
  }

  private Map<String, Long> ages() {
    return job.last().polls().stream()
        .collect(Collectors.toMap(Command.Poll::source, Command.Poll::age));
  }

  @Test
  void costRunsOnOverSkippedSlotsFromTheSlotOfTheDelivery() {
    job.send(tick(0), tick(1), delivered(1, "a"), Tick.of(CELL, 5, 1).withMetrics());
    assertThat(ages()).isEqualTo(Map.of("a", 4L, "b", 6L));
    assertThat(job.metrics.get(0).total().totalCost()).isEqualTo((1 + 2 + 1 + 2 + 3 + 4) + 2 * 21);
  }

  @Test
  void aClockThatReallyJumpedIsFollowedWithItsReceipts() {
    job.send(tick(10), delivered(FAR, "a"), delivered(FAR + 1, "b"));
    job.waitMillis(60_000);
    job.send(tick(FAR), Tick.of(CELL, FAR + 1, 1), Tick.of(CELL, FAR + 2, 1));
    assertThat(job.commands).extracting(Command::slot).containsExactly(10L, FAR, FAR + 1, FAR + 2);
    assertThat(ages()).isEqualTo(Map.of("a", 2L, "b", 1L));
    assertThat(job.rejects).isEmpty();
  }

  @Test
  void twoFarTicksOrARepeatedOneAreNotEnough() {
    job.send(tick(10), tick(FAR), tick(FAR), tick(FAR + 1), tick(11));
    assertThat(job.commands).extracting(Command::slot).containsExactly(10L, 11L);
    assertThat(job.rejects).hasSize(2);
  }

  @Test
  void aFarReceiptBeforeTheFirstTickIsRejectedInTime() {
    job.send(delivered(FAR, "a"), tick(10), tick(11));
    job.waitMillis(5000);
    assertThat(job.rejects)
        .singleElement()
        .extracting(Rejection::reason)
        .asString()
        .contains("far ahead");
  }

  @Test
  void graceRunsOnceForABacklogOfShortSlots() {
    job.send(tick(0), Tick.of(CELL, 1, 1), Tick.of(CELL, 2, 1), Tick.of(CELL, 3, 1));
    job.waitMillis(4999);
    assertThat(job.commands).hasSize(1);
    job.waitMillis(1);
    assertThat(job.commands).hasSize(4);
    assertThat(job.graceTimeouts).isEqualTo(3);
  }

  @Test
  void aRepeatFromLongAgoIsNotCountedAgain() {
    for (int slot = 0; slot < 600; slot++) {
      job.send(tick(slot), delivered(slot, "a"));
    }
    job.send(delivered(3, "a"), delivered(4, "b"), tick(600).withMetrics());
    assertThat(job.metrics.get(job.metrics.size() - 1).total().delivered()).isEqualTo(601);
    assertThat(ages()).containsEntry("b", 596L);
  }

  @Test
  void aChangeWithNoSlotKeepsItsPlaceAmongTheTicksOfABacklog() {
    job.send(
        SourceChange.put(SourceChange.NEXT, Source.of("c", Cost.AGE, 1)),
        new MessageOrigin("sources", 0, 0, 25));
    IntStream.range(0, 5)
        .forEach(slot -> job.send(tick(slot), new MessageOrigin("ticks", 0, slot, 10L * slot)));
    assertThat(ages()).containsEntry("c", 2L);
  }

  @Test
  void aTickWaitsForTheChangesThatItAnnounces() {
    job.send(tick(0), tick(1).withChanges(1));
    assertThat(job.commands).hasSize(1);
    job.send(SourceChange.remove(1, CELL, "a"));
    assertThat(ages()).containsOnlyKeys("b");
  }

  @Test
  void theLastAnswerOfARemovedSourceStillCounts() {
    job.send(
        tick(0),
        SourceChange.remove(1, CELL, "a"),
        tick(1),
        new Receipt(CELL, 1, "a", true, 0, 0),
        Tick.of(CELL, 2, 1));
    assertThat(job.commands).hasSize(3);
    assertThat(job.rejects).isEmpty();
    job.send(delivered(2, "a"));
    assertThat(job.rejects).hasSize(1);
  }

  @Test
  void aReceiptFromBeforeItsSourceJoinsIsRejected() {
    job.send(tick(0), SourceChange.put(900, Source.of("c", Cost.AGE, 1)), delivered(0, "c"));
    assertThat(job.rejects)
        .singleElement()
        .extracting(Rejection::reason)
        .asString()
        .contains("no source 'c'");
    job.send(delivered(900, "c"), tick(900), Tick.of(CELL, 901, 1));
    assertThat(ages()).containsEntry("c", 1L);
  }

  @Test
  void removalsFreeTheirState() {
    job.send(tick(0));
    int before = job.checkpoint();
    SourceGroup many = new SourceGroup(Source.of("m", Cost.AGE, 1), 20_000);
    job.send(new SourceChange(SourceChange.Kind.PUT, 1, many), tick(1));
    assertThat(job.checkpoint()).isGreaterThan(before + 200_000);
    job.send(new SourceChange(SourceChange.Kind.REMOVE, 2, many), tick(2), tick(1000));
    assertThat(job.checkpoint()).isLessThan(before + 200);
  }

  @Test
  void aRemovedCellStaysRemovedOverARestoreAndCanStartAfresh() {
    job.send(tick(50), SourceChange.removeCell(SourceChange.NEXT, CELL));
    job.waitMillis(5000);
    job.restart(FleetReader.read(FLEET));
    job.send(tick(51));
    assertThat(job.rejects)
        .singleElement()
        .extracting(Rejection::reason)
        .asString()
        .contains("no cell");
    job.send(SourceChange.put(SourceChange.NEXT, Source.of("c", Cost.AGE, 1)), tick(0));
    assertThat(ages()).isEqualTo(Map.of("c", 1L));
  }

  @Test
  void aChangeThatCameAfterItsSlotIsAsLateOnReplay() {
    job.readAhead(SourceChange.put(1, Source.of("c", Cost.AGE, 1)), 25);
    IntStream.range(0, 5)
        .forEach(slot -> job.send(tick(slot), new MessageOrigin("ticks", 0, slot, 10L * slot)));
    assertThat(ages()).containsEntry("c", 2L);
  }

  @Test
  void aRemovalThatWasReadAheadWaitsForItsTime() {
    job.readAhead(SourceChange.removeCell(SourceChange.NEXT, CELL), 60_000);
    job.waitMillis(50_000);
    assertThat(job.send(tick(0)).commands).hasSize(1);
  }

  @Test
  void aRemovedCellCanStartAgainAtOnceAtAnEarlierSlot() {
    job.send(
        tick(0),
        tick(1),
        SourceChange.removeCell(SourceChange.NEXT, CELL),
        SourceChange.put(SourceChange.NEXT, Source.of("c", Cost.AGE, 1)),
        tick(0));
    assertThat(ages()).isEqualTo(Map.of("c", 1L));
  }

  @Test
  void aNewCellTakesNoTickFromBeforeItsFirstSourceUnlessTheTickAnnouncesIt() {
    Pipeline early = new Pipeline("sources: []");
    early.readAhead(SourceChange.put(SourceChange.NEXT, Source.of("c", Cost.AGE, 1)), 25);
    early.send(tick(0)).waitMillis(30);
    assertThat(early.send(tick(0)).commands)
        .singleElement()
        .matches(command -> command.polls().size() == 1);
    assertThat(early.rejects).hasSize(1);

    Pipeline racing =
        new Pipeline("sources: []")
            .send(tick(0).withChanges(1), SourceChange.put(0, Source.of("c", Cost.AGE, 1)));
    assertThat(racing.commands).isEqualTo(early.commands);
  }

  @Test
  void oneLostReceiptInABacklogTimesOutOnlyItsOwnTick() {
    job.send(tick(0));
    IntStream.rangeClosed(1, 20).forEach(slot -> job.send(Tick.of(CELL, slot, 1)));
    for (int slot = 1; slot < 20; slot++) {
      job.send(delivered(slot, "a")).waitMillis(1000);
    }
    assertThat(job.commands).hasSize(21);
    assertThat(job.graceTimeouts).isEqualTo(1);
  }

  @Test
  void aTickOutOfOrderIsRejectedWhetherOrNotTheLaterOneStillWaits() {
    job.send(tick(10), Tick.of(CELL, 12, 1), tick(11), delivered(10, "a"));
    assertThat(job.commands).extracting(Command::slot).containsExactly(10L, 12L);
    assertThat(job.rejects).hasSize(1);
  }

  @Test
  void sourcesThatAreStillToComeCountTowardTheLimit() {
    for (String id : List.of("m", "n")) {
      job.send(
          new SourceChange(
              SourceChange.Kind.PUT,
              9,
              new SourceGroup(
                  Source.of(id, Cost.AGE, 1), id.equals("m") ? Limits.SOURCES - 10 : 10)));
    }
    assertThat(job.rejects)
        .singleElement()
        .extracting(Rejection::reason)
        .asString()
        .contains("more than 10000000");
  }

  @Test
  void anotherPolicyKeepsTheAges() {
    job.send(tick(0), delivered(0, "a"), tick(1));
    job.restart(FleetReader.read(FLEET.replace("whittle", "adaptive")));
    job.send(tick(2));
    job.restart(FleetReader.read(FLEET.replace("whittle", "max-weight")));
    job.send(tick(3));
    assertThat(ages()).isEqualTo(Map.of("a", 3L, "b", 4L));
  }
}
