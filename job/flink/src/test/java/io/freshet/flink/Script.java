package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.message.Command;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.CellScheduler;
import io.freshet.core.schedule.FullScan;
import io.freshet.traces.playback.StatelessRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A run of one cell worked out in advance, with no Kafka or Flink. Its commands are those of a
 * single scheduler that scans every source.
 */
public final class Script {
  public final Fleet fleet;

  /** In the order in which a live gateway publishes them. */
  public final List<InputMessage> inputs = new ArrayList<>();

  public final List<Command> commands = new ArrayList<>();

  /** Those of the last slot. */
  public final Metrics metrics;

  /** The receipts that a gateway publishes for a poll, each in the slot that it names. */
  public interface Devices {
    List<Receipt> answer(long slot, String id);
  }

  /** Links that deliver four polls in five. */
  public static Devices lossy() {
    return (slot, id) ->
        List.of(
            Receipt.of(
                Rig.CELL,
                slot,
                id,
                StatelessRandom.uniform(StatelessRandom.key(1, id), slot) < 0.8));
  }

  public Script(String fleetFile, int slots, Devices devices) {
    fleet = FleetReader.read(fleetFile);
    CellScheduler scheduler = new CellScheduler(Rig.CELL, fleet.settings());
    FullScan scan = new FullScan(fleet.settings());
    fleet.sources().forEach(source -> scheduler.put(0, source));
    fleet.sources().forEach(source -> scan.put(0, source));
    Map<Long, List<Receipt>> underway = new HashMap<>();
    List<Receipt> published = List.of();

    for (long slot = 0; slot < slots; slot++) {
      Tick tick = Tick.of(Rig.CELL, slot, published.size());
      inputs.add(slot == slots - 1 ? tick.withMetrics() : tick);
      scheduler.decide((Tick) inputs.get(inputs.size() - 1));
      Command command = scan.decide(tick);
      commands.add(command);
      for (Command.Poll poll : command.polls()) {
        devices
            .answer(slot, poll.source())
            .forEach(
                receipt ->
                    underway
                        .computeIfAbsent(receipt.slot(), key -> new ArrayList<>())
                        .add(receipt));
      }
      published = underway.getOrDefault(slot, List.of());
      published.forEach(scheduler::receive);
      published.forEach(scan::receive);
      inputs.addAll(published);
    }
    metrics = scheduler.metrics();
  }

  public <T extends InputMessage> List<T> only(Class<T> kind) {
    return inputs.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** The inputs from the tick of slot {@code from} up to that of slot {@code to}. */
  public List<InputMessage> between(long from, long to) {
    return inputs.stream()
        .filter(
            input -> {
              long slot = input instanceof Tick tick ? tick.slot() : ((Receipt) input).slot();
              return slot >= from && slot < to;
            })
        .toList();
  }

  /** Checks that a job has given just these commands and totals, and returns its last metrics. */
  public JsonNode assertPlayedBy(Rig rig) {
    assertThat(rig.commands(commands.size())).isEqualTo(commands);
    return assertTotalsOf(rig);
  }

  public JsonNode assertTotalsOf(Rig rig) {
    ObjectNode actual = rig.metricsAt(metrics.slot()).deepCopy();
    ObjectNode expected = (ObjectNode) Rig.parse(MessageWriter.write(metrics));
    assertThat(actual.<ObjectNode>without("interval")).isEqualTo(expected.without("interval"));
    return actual;
  }
}
