package io.freshet.cli.play;

import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.core.message.Command;
import io.freshet.core.message.Tick;
import io.freshet.gateway.SchedulerClient;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;

/** Plays cells in lock-step with the job: each sends its next tick once it has its last command. */
public final class LockStepGateway {
  private static final Duration POLL = Duration.ofMillis(250);

  private final SchedulerClient link;
  private final Map<String, SimulatedCell> cells = new LinkedHashMap<>();
  private final int budget;

  /** Watches a run, and can end it. */
  public interface Watcher {
    /** Called with each command before it is played, and the time from its tick. */
    void onCommand(Command command, SourceStatistics scorecard, long latencyNanos);

    /** Called while no command comes, with the time since the last. */
    void onSilence(Duration silence);

    boolean shouldStop();

    /** The slot that the job wants next, if it has refused a cell's tick of {@code slot}. */
    default OptionalLong resumeAfter(String cell, long slot) {
      return OptionalLong.empty();
    }
  }

  /** A gateway that puts {@code budget} in its ticks, unless that is {@link Tick#UNSAID}. */
  public LockStepGateway(SchedulerClient link, List<SimulatedCell> played, int budget) {
    this.link = link;
    this.budget = budget;
    played.forEach(cell -> cells.put(cell.name(), cell));
  }

  /** Plays each cell until it has had {@code slots} slots, none shorter than {@code pace}. */
  public void run(long slots, Duration pace, Watcher watcher) {
    Queue<SimulatedCell> resting =
        new PriorityQueue<>(Comparator.comparingLong(cell -> cell.tickSentAt));
    Set<SimulatedCell> waiting = new HashSet<>();
    Consumer<SimulatedCell> tick =
        cell -> {
          // The last slot asks for metrics, so that the run ends with its totals on the topic.
          cell.sendTick(
              link,
              next -> (cell.played() == slots - 1 ? next.withMetrics() : next).withBudget(budget));
          waiting.add(cell);
        };
    cells.values().stream().filter(cell -> cell.played() < slots).forEach(tick);
    long heardAt = System.nanoTime();
    long lookedAt = heardAt;
    while (!(waiting.isEmpty() && resting.isEmpty()) && !watcher.shouldStop()) {
      List<Command> commands =
          link.poll(
              resting.isEmpty()
                  ? POLL
                  : Duration.ofNanos(
                      Math.max(0, Math.min(POLL.toNanos(), restLeft(resting.element(), pace)))));
      long now = System.nanoTime();
      heardAt = commands.isEmpty() && !waiting.isEmpty() ? heardAt : now;
      for (Command command : commands) {
        SimulatedCell cell = cells.get(command.cell());
        if (cell != null && cell.awaits(command) && waiting.remove(cell)) {
          watcher.onCommand(command, cell.scorecard(), now - cell.tickSentAt);
          cell.play(command, link);
          if (cell.played() < slots) {
            resting.add(cell);
          }
        }
      }
      while (!resting.isEmpty() && restLeft(resting.element(), pace) <= 0) {
        tick.accept(resting.remove());
      }
      if (commands.isEmpty() || now - lookedAt > POLL.toNanos()) {
        lookedAt = now;
        waiting.forEach(
            cell ->
                watcher
                    .resumeAfter(cell.name(), cell.slot())
                    .ifPresent(slot -> cell.tickAgainAt(slot, link)));
      }
      if (heardAt != now) {
        watcher.onSilence(Duration.ofNanos(now - heardAt));
      }
    }
    // Whoever stops it does not want to wait for a Kafka that may be away.
    if (!watcher.shouldStop()) {
      link.flush();
    }
  }

  private static long restLeft(SimulatedCell cell, Duration pace) {
    return cell.tickSentAt + pace.toNanos() - System.nanoTime();
  }
}
