package io.freshet.cli.play;

import io.freshet.analysis.comparison.Scenario;
import io.freshet.analysis.simulation.RunResult;
import io.freshet.analysis.simulation.SimulatedFleet;
import io.freshet.analysis.simulation.SourceStatistics;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.gateway.SchedulerClient;
import io.freshet.traces.playback.Playback;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** One simulated or recorded cell on the gateway's side. Its own slots count from 0. */
public final class SimulatedCell {
  private final String name;
  private final Playback playback;
  private final SimulatedFleet fleet;
  private long offset;
  private Tick sent;
  private Tick next;
  private long played;

  /** When the tick that waits for its command was sent. */
  long tickSentAt;

  private SimulatedCell(Playback playback, int delay, Tick first) {
    this.name = first.cell();
    this.playback = playback;
    this.fleet = new SimulatedFleet(playback, delay);
    this.offset = first.slot();
    this.next = first;
    this.sent = first;
  }

  /** Each cell of a scenario, ready to start with the tick that {@code firstTick} gives for it. */
  public static List<SimulatedCell> of(Scenario scenario, Function<String, Tick> firstTick) {
    return scenario.fleet().cells().entrySet().stream()
        .map(
            cell ->
                new SimulatedCell(
                    scenario.playback(cell.getValue().sources(), 0),
                    scenario.delay(),
                    firstTick.apply(cell.getKey())))
        .toList();
  }

  public String name() {
    return name;
  }

  public long played() {
    return played;
  }

  /** How the sources of some cells have fared in the slots played. */
  public static RunResult resultOf(String policy, List<SimulatedCell> cells) {
    return new RunResult(
        policy,
        cells.stream().mapToLong(SimulatedCell::played).max().orElse(0),
        cells.stream()
            .flatMap(cell -> cell.scorecard().results(cell.played, cell.played).stream())
            .toList());
  }

  SourceStatistics scorecard() {
    return fleet.statistics();
  }

  boolean awaits(Command command) {
    return command.slot() == next.slot();
  }

  /** Publishes who comes and goes in the next slot, and then its tick. */
  void sendTick(SchedulerClient link, UnaryOperator<Tick> adjust) {
    List<SourceChange> changes = new ArrayList<>();
    fleet.begin(
        played,
        source -> changes.add(SourceChange.put(next.slot(), source)),
        source -> changes.add(SourceChange.remove(next.slot(), name, source.id())));
    if (played == 0) {
      alignWithFleetFile(changes);
    }
    changes.forEach(link::send);
    tickSentAt = System.nanoTime();
    sent = adjust.apply(next.withChanges(changes.size()));
    link.send(sent);
  }

  long slot() {
    return next.slot();
  }

  /** Goes on at the slot that the job has named, in place of the one that it refused. */
  void tickAgainAt(long slot, SchedulerClient link) {
    offset += slot - next.slot();
    next = Tick.of(name, slot, 0).asIgnored();
    link.send((sent.metrics() ? next.withMetrics() : next).withBudget(sent.budget()));
  }

  /** The job starts with the whole fleet, so it need only hear if some are not there yet. */
  private void alignWithFleetFile(List<SourceChange> joins) {
    List<Source> sources = playback.sources();
    if (joins.size() == sources.size()) {
      joins.clear();
    }
    for (int source = 0; source < sources.size(); source++) {
      if (!fleet.statistics().isPresent(source)) {
        joins.add(SourceChange.remove(next.slot(), name, sources.get(source).id()));
      }
    }
  }

  /** Carries out the command, and publishes the receipts of its slot. */
  void play(Command command, SchedulerClient link) {
    List<Receipt> receipts = fleet.play(new Command(name, played++, command.polls()));
    for (Receipt receipt : receipts) {
      link.send(
          new Receipt(
              name,
              receipt.slot() + offset,
              receipt.source(),
              receipt.delivered(),
              receipt.polled() + offset,
              receipt.sampled() + offset));
    }
    next = Tick.of(name, offset + played, receipts.size());
  }
}
