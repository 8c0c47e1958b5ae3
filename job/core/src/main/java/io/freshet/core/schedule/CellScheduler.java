package io.freshet.core.schedule;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The job's steps for one cell, run in one thread: what the simulator and replay measure. */
public final class CellScheduler {
  /** A comparison has few cells, so it can spend more heap on speed than the job can. */
  private static final int RECENT_IDS = 1 << 16;

  private final SlotPlanner planner;
  private final Shard shard;
  private final List<SourceEvent> events = new ArrayList<>();
  private @Nullable TopSources last;

  public CellScheduler(String cell, FleetSettings settings) {
    planner = new SlotPlanner(cell, settings, 1);
    shard = new Shard(settings, RECENT_IDS);
  }

  /** Adds or changes a source from {@code slot} on, which must be no later than the next tick. */
  public void put(long slot, Source source) {
    events.add(new SourceEvent.Put(slot, source));
  }

  /** The same for many, which are read only as the next slot is decided. */
  public void putAll(long slot, List<Source> sources) {
    events.add(
        new SourceEvent.Many(
            slot, "", () -> sources.stream().map(one -> new SourceEvent.Put(slot, one))));
  }

  /** Removes a source from {@code slot} on, which must be no later than the next tick. */
  public void remove(long slot, String id) {
    events.add(new SourceEvent.Removed(slot, id));
  }

  /** Takes a receipt of a slot before the next tick. Repeats are not filtered out here. */
  public void receive(Receipt receipt) {
    events.add(new SourceEvent.Received(receipt, false));
  }

  /** Decides a slot. With one shard, its offer is the decision. */
  public TopSources decide(Tick tick) {
    EchoedCommand polled = last == null || tick.ignored() ? EchoedCommand.NOTHING : last.echo();
    PollLoad load = shard.ranked().sources().load();
    Consumer<TopSources> keep = offer -> last = offer;
    planner.startRound(
        tick, 0, polled, events, Limits.SOURCES, load, frame -> shard.process(frame, keep));
    shard.finishMetrics(keep);
    events.clear();
    return requireNonNull(last);
  }

  /** What the policy has learned of every source, as of the last tick. */
  public Metrics.Health health() {
    return shard.health();
  }

  /** The first slot in which a tick could do anything, if no event comes before. */
  public long nextBusy() {
    return Math.max(shard.lastSlot() + 1, shard.ranked().idleUntil());
  }
}
