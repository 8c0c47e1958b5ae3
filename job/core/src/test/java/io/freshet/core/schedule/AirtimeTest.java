package io.freshet.core.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What answers and misses take of the budget, and what {@code adaptive} makes of that. */
class AirtimeTest {
  private static final String CELL = Source.DEFAULT_CELL;

  private CellScheduler job;
  private final List<Command> commands = new ArrayList<>();

  @ParameterizedTest
  @ValueSource(strings = {"adaptive", "whittle", "round-robin", "max-age", "max-weight"})
  void aMissTakesItsMissSizeUnderEveryPolicy(String policy) {
    run(
        "{policy: %s, sources: [{id: a, size: 2, missSize: 7, p: 0.5}]}".formatted(policy),
        17,
        (slot, id) -> Receipt.of(CELL, slot, id, slot != 2));

    assertThat(pollSlots()).containsExactly(0L, 2L, 9L, 11L, 13L, 15L);
    assertThat(job.metrics().total().airtime()).isEqualTo(new Airtime(10, 7, 0));
  }

  @Test
  void aTimeOutIsDebtFromTheSlotInWhichItIsKnown() {
    run(
        "{policy: whittle, pollTimeout: 8, sources: [{id: a, missSize: 5}]}",
        14,
        (slot, id) -> null);

    assertThat(pollSlots()).containsExactly(0L, 12L);
    assertThat(job.metrics().total().airtime()).isEqualTo(new Airtime(0, 5, 7));
  }

  @Test
  void theSizeInAReceiptReplacesTheStatedOneUpwardAndDownward() {
    run(
        "{policy: whittle, sources: [{id: a, size: 4, missSize: 30}]}",
        16,
        (slot, id) ->
            Receipt.of(CELL, slot, id, slot < 8).withSize(slot == 0 ? 6 : slot == 6 ? 2 : 3));

    assertThat(pollSlots()).containsExactly(0L, 6L, 8L, 11L, 14L);
  }

  @Test
  void aLateReceiptReplacesTheChargeOfItsTimeOut() {
    run(
        "{policy: whittle, pollTimeout: 2, sources: [{id: a, missSize: 50}]}",
        5,
        (slot, id) -> null);
    job.receive(new Receipt(CELL, 4, "a", true, 0, 0, 4));

    assertThat(job.decide(Tick.of(CELL, 5, 1).withMetrics()).polls()).hasSize(1);
    assertThat(job.metrics().total().airtime()).isEqualTo(new Airtime(4, 0, 1));
  }

  @Test
  void aPollOfTheGatewaysOwnCountsAsAirtimeButMakesNoDebt() {
    run("{budget: 10, sources: [a]}", 1, (slot, id) -> null);
    job.receive(Receipt.of(CELL, 0, "a", false).withSize(25));

    assertThat(job.decide(Tick.of(CELL, 1, 1).asIgnored()).polls()).hasSize(1);
    job.decide(Tick.of(CELL, 4, 0).asIgnored().withMetrics());
    assertThat(job.metrics().total().airtime()).isEqualTo(new Airtime(0, 25, 15));
  }

  @Test
  void adaptiveRanksByTheIndexOverTheExpectedAirtime() {
    String fleet = "{policy: %s, sources: [{id: a, p: 0.75, size: 2, missSize: 42}]}";
    run(fleet.formatted("whittle"), 1, (slot, id) -> null);
    run(fleet.formatted("adaptive"), 1, (slot, id) -> null);

    double index = 2 * commands.get(0).polls().get(0).index();
    assertThat(commands.get(1).polls().get(0).index()).isCloseTo(index / 12, within(1e-12));
  }

  @Test
  void adaptiveLearnsSizesThatItIsNotTold() {
    run(
        "sources: [quick, {id: slow, count: 8}]",
        3000,
        (slot, id) -> Receipt.of(CELL, slot, id, true).withSize(id.startsWith("slow") ? 18 : 2));

    List<Command.Poll> polls =
        commands.stream().skip(200).flatMap(one -> one.polls().stream()).toList();
    assertThat(polls).allMatch(poll -> poll.size() == (poll.source().startsWith("slow") ? 18 : 2));
    assertThat(polls.stream().filter(poll -> poll.source().equals("quick")).count())
        .as("the square root of nine times as often as each other")
        .isCloseTo(3L * polls.size() / 11, withinPercentage(15));
  }

  @ParameterizedTest
  @CsvSource({"2, 20", "2, 2", "40, 4"})
  void theDeadShareASmallPartOfTheLineEvenWithBudgetToSpare(int dead, int living) {
    String fleet =
        "{budget: 10, sources: [{id: dead, count: %s, size: 3, missSize: 100}, {id: ok, count: %s,"
            + " size: 3}]}";
    run(
        fleet.formatted(dead, living),
        60_000,
        (slot, id) -> Receipt.of(CELL, slot, id, id.startsWith("ok")));

    long lateMisses =
        commands.stream()
            .skip(30_000)
            .flatMap(one -> one.polls().stream())
            .filter(poll -> poll.source().startsWith("dead"))
            .count();
    assertThat(100.0 * lateMisses / (10 * 30_000)).isBetween(0.03, 0.07);
    assertThat(job.health().suspectedDeadCount()).isEqualTo(dead);
  }

  @Test
  void allAreHeardAgainAtOnceAfterTheWholeLineWasDown() {
    run(
        "{budget: 10, sources: [{id: u, count: 8, size: 6, missSize: 100}]}",
        2200,
        (slot, id) -> Receipt.of(CELL, slot, id, slot < 1000 || slot >= 2000));

    assertThat(job.metrics().stalest()).hasSize(8).allMatch(source -> source.age() < 10);
  }

  /** Runs a fleet. {@code outcome} gives each poll's receipt, or null if it has none. */
  private void run(String fleetFile, int slots, BiFunction<Long, String, Receipt> outcome) {
    Fleet fleet = FleetReader.read(fleetFile);
    job = new CellScheduler(CELL, fleet.settings());
    job.putAll(0, fleet.sources());
    for (long slot = 0; slot < slots; slot++) {
      Tick tick = Tick.of(CELL, slot, Tick.UNSAID);
      Command command = job.decide(slot == slots - 1 ? tick.withMetrics() : tick);
      commands.add(command);
      command.polls().stream()
          .map(poll -> outcome.apply(command.slot(), poll.source()))
          .filter(Objects::nonNull)
          .forEach(job::receive);
    }
  }

  private List<Long> pollSlots() {
    return commands.stream().filter(one -> !one.polls().isEmpty()).map(Command::slot).toList();
  }
}
