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
import io.freshet.gateway.JobKafkaClient;
import io.freshet.traces.playback.LinkPlayback;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A cell whose devices are simulated or replayed from a trace, for a run against the live job. */
public final class SimulatedCell {
  private final String name;
  private final LinkPlayback playback;
  private final SimulatedFleet fleet;

  /** The job's slot number minus the simulation's, which counts from 0. */
  private long slotOffset;

  private Tick sent;
  private Tick next;
  private long played;

  /** When the tick that waits for its command was sent. */
  long tickSentNanos;

  private SimulatedCell(LinkPlayback playback, int delay, Tick first) {
    this.name = first.cell();
    this.playback = playback;
    this.fleet = new SimulatedFleet(playback, delay);
    this.slotOffset = first.slot();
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

  /** The cost, age and polls of the cells' sources over the slots played. */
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

  /** Publishes the sources that join or leave in the next slot, and then its tick. */
  void sendTick(JobKafkaClient client, UnaryOperator<Tick> adjust) {
    List<SourceChange> changes = new ArrayList<>();
    fleet.begin(
        played,
        source -> changes.add(SourceChange.put(next.slot(), source)),
        source -> changes.add(SourceChange.remove(next.slot(), name, source.id())));
    if (played == 0) {
      alignWithFleetFile(changes);
    }
    changes.forEach(client::send);
    tickSentNanos = System.nanoTime();
    sent = adjust.apply(next.withChanges(changes.size()));
    client.send(sent);
  }

  long slot() {
    return next.slot();
  }

  /** After the job has refused a tick, sends it again for the slot that the job asks for. */
  void tickAgainAt(long slot, JobKafkaClient client) {
    slotOffset += slot - next.slot();
    next = Tick.of(name, slot, 0).asIgnored();
    client.send((sent.metrics() ? next.withMetrics() : next).withBudget(sent.budget()));
  }

  /**
   * The job starts with all of the fleet file's sources, so remove those that the trace adds only
   * later.
   */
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
  void play(Command command, JobKafkaClient client) {
    List<Receipt> receipts = fleet.play(new Command(name, played++, command.polls()));
    for (Receipt receipt : receipts) {
      client.send(
          new Receipt(
              name,
              receipt.slot() + slotOffset,
              receipt.source(),
              receipt.delivered(),
              receipt.polled() + slotOffset,
              receipt.sampled() + slotOffset));
    }
    next = Tick.of(name, slotOffset + played, receipts.size());
  }
}
