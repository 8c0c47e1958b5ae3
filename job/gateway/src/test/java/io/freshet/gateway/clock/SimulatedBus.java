package io.freshet.gateway.clock;

import static io.freshet.gateway.clock.TestCell.ms;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.gateway.transport.DeviceMessage;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntSupplier;

/**
 * A gateway's bus clock between the real scheduler and a line, on a clock that the test turns. A
 * unit answers in 60 ms unless it is dead, and the time-out is 1 s.
 */
final class SimulatedBus {
  static final int ANSWER_MILLIS = 60;
  static final int TIMEOUT_MILLIS = 1000;

  final TestCell cell;
  final CellScheduler job;
  final Set<String> dead = new HashSet<>();
  final List<Command> commands = new ArrayList<>();
  IntSupplier roundTripMillis = () -> 4;
  boolean isJobUp = true;

  /** The time after each answer that no measurement includes. */
  int handOverMillis;

  /** How often a request went out while the line was still held by the one before. */
  int collisions;

  private final NavigableMap<Long, List<Runnable>> due = new TreeMap<>();
  private int ticksRead;
  private int receiptsRead;
  private int pollsRead;
  private long freeFromMillis;

  SimulatedBus(String fleetFile, String... deadIds) {
    dead.addAll(List.of(deadIds));
    cell = new TestCell(fleetFile);
    job = new CellScheduler(TestCell.CELL, cell.settings);
    job.putAll(10, cell.sources);
    cell.begin(new SlotTiming(false, false, true, ms(100), ms(50), SlotTiming.NO_TIMEOUT), false);
  }

  long millis() {
    return cell.now / 1_000_000;
  }

  /** Lets time pass, and returns the polls of that time. The clock is only run when it asks. */
  List<TestCell.Poll> run(int seconds) {
    return runMillis(1000L * seconds);
  }

  List<TestCell.Poll> runMillis(long span) {
    int before = cell.sent.size();
    for (long end = millis() + span; millis() < end; cell.now += 1_000_000) {
      List<Runnable> now = requireNonNullElse(due.remove(millis()), List.of());
      now.forEach(Runnable::run);
      if (!now.isEmpty() || cell.now >= cell.clock.deadlineNanos()) {
        cell.clock.advance(cell.now);
      }
      cell.sent.subList(pollsRead, cell.sent.size()).forEach(this::carry);
      pollsRead = cell.sent.size();
      while (isJobUp && ticksRead < cell.ticks.size()) {
        decide(cell.ticks.get(ticksRead++));
      }
    }
    return List.copyOf(cell.sent.subList(before, cell.sent.size()));
  }

  private void carry(TestCell.Poll poll) {
    collisions += millis() < freeFromMillis ? 1 : 0;
    boolean answers = !dead.contains(poll.source());
    freeFromMillis = millis() + (answers ? ANSWER_MILLIS : TIMEOUT_MILLIS);
    if (answers) {
      var outcome = new DeviceMessage.Outcome(null, null, ms(ANSWER_MILLIS).toNanos());
      after(
          ANSWER_MILLIS + handOverMillis,
          () -> cell.answer(new DeviceMessage(poll.source(), new byte[0], outcome)));
    }
  }

  private void decide(Tick tick) {
    int first = receiptsRead;
    while (receiptsRead < cell.receipts.size()
        && cell.receipts.get(receiptsRead).slot() < tick.slot()) {
      job.receive(cell.receipts.get(receiptsRead++));
    }
    assertThat(receiptsRead - first).as("the receipts of %s", tick).isEqualTo(tick.receipts());
    Command command = job.decide(tick.withMetrics());
    commands.add(command);
    after(roundTripMillis.getAsInt(), () -> cell.clock.onCommand(command, cell.now));
  }

  private void after(int millis, Runnable event) {
    due.computeIfAbsent(millis() + millis, time -> new ArrayList<>()).add(event);
  }
}
