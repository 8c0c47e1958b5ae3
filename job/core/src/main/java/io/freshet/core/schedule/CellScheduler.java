package io.freshet.core.schedule;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.core.policy.Policies;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs all the job's steps for one cell in one thread, for the simulator and for replay. */
public final class CellScheduler {
  /** How many ids the shard caches: more than in the job, as a simulation thread has one cell. */
  private static final int CACHED_IDS = 1 << 16;

  private final SlotPlanner planner;
  private final Shard shard;
  private final List<SourceEvent> events = new ArrayList<>();
  private EchoedCommand lastCommand = EchoedCommand.NOTHING;
  private @Nullable TopSources top;
  private @Nullable ShardReport report;

  public CellScheduler(String cell, FleetSettings settings) {
    planner = new SlotPlanner(cell, settings, 1);
    shard = new Shard(settings, Policies.named(settings.policy()), CACHED_IDS);
  }

  /** Adds or changes a source from {@code slot} on, which must be no later than the next tick. */
  public void put(long slot, Source source) {
    events.add(new SourceEvent.Put(slot, source));
  }

  /** Adds or changes many sources. The list is not read until the next slot is decided. */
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

  /** Decides a slot. With only one shard, its top sources are the command. */
  public Command decide(Tick tick) {
    planner.startSlot(
        tick,
        0,
        tick.ignored() ? EchoedCommand.NOTHING : lastCommand,
        events,
        Limits.SOURCES,
        shard.ranked().sources().load(),
        batch -> shard.process(batch, best -> top = best, done -> report = done));
    shard.finishReport(done -> report = done);
    events.clear();
    Command command = requireNonNull(top).command();
    lastCommand = EchoedCommand.of(command);
    return command;
  }

  /** The metrics of the last slot that reported. */
  public Metrics metrics() {
    return requireNonNull(report, "no slot has reported").metrics();
  }

  /** What the policy has learned of every source, as of the last tick. */
  public Metrics.Health health() {
    return shard.health();
  }

  /** The first slot in which a source could be polled, unless a receipt or change comes first. */
  public long nextBusy() {
    return Math.max(shard.lastSlot() + 1, shard.ranked().idleUntil());
  }
}
