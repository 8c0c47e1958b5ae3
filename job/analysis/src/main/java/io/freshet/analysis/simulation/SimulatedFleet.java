package io.freshet.analysis.simulation;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.Receipt;
import io.freshet.traces.playback.LinkPlayback;
import it.unimi.dsi.fastutil.ints.Int2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Simulates the devices of one cell: carries out polls on a {@link LinkPlayback}, returns receipts,
 * and tracks ages and costs. Both the simulator and the simulated gateway use it.
 */
public final class SimulatedFleet {
  private final LinkPlayback playback;
  private final List<Source> sources;
  private final int delay;
  private final Map<String, Integer> numbers = new HashMap<>();
  private final SourceStatistics statistics;
  private final Deque<Receipt> underway = new ArrayDeque<>();

  /** For each source that pushes, the slot of the last sample that it sent. */
  private final Int2LongLinkedOpenHashMap lastPushedSample = new Int2LongLinkedOpenHashMap();

  /** {@code delay} is the number of slots from a poll to its receipt. */
  public SimulatedFleet(LinkPlayback playback, int delay) {
    this.playback = playback;
    this.sources = playback.sources();
    this.delay = delay;
    this.statistics = new SourceStatistics(sources);
    for (int source = 0; source < sources.size(); source++) {
      numbers.put(sources.get(source).id(), source);
      if (sources.get(source).rules().push()) {
        lastPushedSample.put(source, LinkPlayback.MISS);
      }
    }
  }

  public SourceStatistics statistics() {
    return statistics;
  }

  /** Starts a slot, and reports the sources that join or leave in it. */
  public void begin(long slot, Consumer<Source> joined, Consumer<Source> left) {
    playback.presence(
        slot,
        new LinkPlayback.Presence() {
          @Override
          public void join(int source) {
            statistics.join(source, slot);
            joined.accept(sources.get(source));
          }

          @Override
          public void leave(int source) {
            statistics.leave(source, slot);
            underway.removeIf(receipt -> receipt.source().equals(sources.get(source).id()));
            left.accept(sources.get(source));
          }
        });
  }

  /** Carries out a command, and returns the receipts that reach the gateway in its slot. */
  public List<Receipt> play(Command command) {
    long slot = command.slot();
    for (Command.Poll poll : command.polls()) {
      Integer source = numbers.get(poll.source());
      long sampled = LinkPlayback.MISS;
      // The job may poll a source that this fleet does not have. Such a poll is a miss.
      if (source != null && statistics.isPresent(source)) {
        statistics.countPoll(source);
        sampled = playback.poll(source, slot);
      }
      boolean delivered = sampled != LinkPlayback.MISS;
      long sampleSlot = delivered ? sampled : slot;
      underway.add(
          new Receipt(command.cell(), slot + delay, poll.source(), delivered, slot, sampleSlot));
    }
    sendReports(command.cell(), slot);
    List<Receipt> arrived = new ArrayList<>();
    while (!underway.isEmpty() && underway.element().slot() <= slot) {
      Receipt receipt = underway.remove();
      if (receipt.delivered()) {
        statistics.deliver(requireNonNull(numbers.get(receipt.source())), slot, receipt.sampled());
      }
      arrived.add(receipt);
    }
    return arrived;
  }

  /** Returns the next slot in which a receipt, a pushed report, a join or a leave can occur. */
  long nextBusy(long slot) {
    boolean mayReport = lastPushedSample.keySet().intStream().anyMatch(statistics::isPresent);
    return mayReport || !underway.isEmpty() ? slot + 1 : playback.nextChangeOfPresence();
  }

  private void sendReports(String cell, long slot) {
    for (Int2LongMap.Entry last : lastPushedSample.int2LongEntrySet()) {
      int source = last.getIntKey();
      long sampled =
          statistics.isPresent(source) ? playback.report(source, slot) : LinkPlayback.MISS;
      if (sampled > last.getLongValue()) {
        last.setValue(sampled);
        underway.add(
            new Receipt(cell, slot + delay, sources.get(source).id(), true, slot, sampled));
      }
    }
  }
}
