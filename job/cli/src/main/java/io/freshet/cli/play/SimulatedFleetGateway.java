package io.freshet.cli.play;

import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.core.message.Command;
import io.freshet.gateway.JobKafkaClient;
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

/** A gateway for simulated cells. A cell ticks again only once its last tick has a command. */
public final class SimulatedFleetGateway {
  private static final Duration POLL_TIMEOUT = Duration.ofMillis(250);

  private final JobKafkaClient client;
  private final Map<String, SimulatedCell> cells = new LinkedHashMap<>();
  private final int budget;

  /** Observes a gateway's run, and can stop it. */
  public interface Watcher {
    /** Called with each command before it is carried out, and the time since its tick. */
    void onCommand(Command command, SourceStatistics scorecard, long latencyNanos);

    /** Called while no command comes, with the time since the last command. */
    void onSilence(Duration silence);

    boolean shouldStop();

    /** The slot that the job wants next, if it has refused a cell's tick of {@code slot}. */
    default OptionalLong resumeAfter(String cell, long slot) {
      return OptionalLong.empty();
    }
  }

  /** {@code budget} goes into every tick; {@link Tick#UNSAID} lets the job use the fleet's. */
  public SimulatedFleetGateway(JobKafkaClient client, List<SimulatedCell> played, int budget) {
    this.client = client;
    this.budget = budget;
    played.forEach(cell -> cells.put(cell.name(), cell));
  }

  /** Plays each cell until it has had {@code slots} slots, none shorter than {@code pace}. */
  public void run(long slots, Duration pace, Watcher watcher) {
    Queue<SimulatedCell> betweenSlots =
        new PriorityQueue<>(Comparator.comparingLong(cell -> cell.tickSentNanos));
    Set<SimulatedCell> awaitingCommand = new HashSet<>();
    Consumer<SimulatedCell> tick =
        cell -> {
          // The last slot asks for metrics, so that the run ends with its totals on the topic.
          cell.sendTick(
              client,
              next -> (cell.played() == slots - 1 ? next.withMetrics() : next).withBudget(budget));
          awaitingCommand.add(cell);
        };
    cells.values().stream().filter(cell -> cell.played() < slots).forEach(tick);
    long lastCommandNanos = System.nanoTime();
    long lastResumeCheckNanos = lastCommandNanos;
    while (!(awaitingCommand.isEmpty() && betweenSlots.isEmpty()) && !watcher.shouldStop()) {
      long waitNanos = POLL_TIMEOUT.toNanos();
      if (!betweenSlots.isEmpty()) {
        waitNanos = Math.min(waitNanos, nanosToNextTick(betweenSlots.element(), pace));
      }
      List<Command> commands = client.poll(Duration.ofNanos(Math.max(0, waitNanos)));
      long now = System.nanoTime();
      lastCommandNanos = commands.isEmpty() && !awaitingCommand.isEmpty() ? lastCommandNanos : now;
      for (Command command : commands) {
        SimulatedCell cell = cells.get(command.cell());
        if (cell != null && cell.awaits(command) && awaitingCommand.remove(cell)) {
          watcher.onCommand(command, cell.scorecard(), now - cell.tickSentNanos);
          cell.play(command, client);
          if (cell.played() < slots) {
            betweenSlots.add(cell);
          }
        }
      }
      while (!betweenSlots.isEmpty() && nanosToNextTick(betweenSlots.element(), pace) <= 0) {
        tick.accept(betweenSlots.remove());
      }
      if (commands.isEmpty() || now - lastResumeCheckNanos > POLL_TIMEOUT.toNanos()) {
        lastResumeCheckNanos = now;
        for (SimulatedCell cell : awaitingCommand) {
          watcher
              .resumeAfter(cell.name(), cell.slot())
              .ifPresent(slot -> cell.tickAgainAt(slot, client));
        }
      }
      if (lastCommandNanos != now) {
        watcher.onSilence(Duration.ofNanos(now - lastCommandNanos));
      }
    }
    // Do not flush after a request to stop: that would block while Kafka is unreachable.
    if (!watcher.shouldStop()) {
      client.flush();
    }
  }

  private static long nanosToNextTick(SimulatedCell cell, Duration pace) {
    return cell.tickSentNanos + pace.toNanos() - System.nanoTime();
  }
}
