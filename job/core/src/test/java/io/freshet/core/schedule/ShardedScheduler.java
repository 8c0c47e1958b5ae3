package io.freshet.core.schedule;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.Limits;
import io.freshet.core.fleet.PollLoad;
import io.freshet.core.fleet.Source;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.Tick;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * {@link CellScheduler} with any number of shards, whose top sources it merges as the window does.
 */
final class ShardedScheduler {
  final List<SourceEvent> events = new ArrayList<>();

  private final SlotPlanner planner;
  private final List<Shard> shards;
  private EchoedCommand polled = EchoedCommand.NOTHING;

  ShardedScheduler(FleetSettings settings, int shardCount) {
    planner = new SlotPlanner(Source.DEFAULT_CELL, settings, shardCount);
    shards = Stream.generate(() -> new Shard(settings)).limit(shardCount).toList();
  }

  /** The metrics of the last slot, if it reported. */
  Metrics metrics;

  Command decide(Tick tick) {
    List<TopSources> topOfEachShard = new ArrayList<>();
    List<ShardReport> reports = new ArrayList<>();
    planner.startSlot(
        tick,
        0,
        tick.ignored() ? EchoedCommand.NOTHING : polled,
        events,
        Limits.SOURCES,
        shards.stream()
            .map(shard -> shard.ranked().sources().load())
            .reduce(PollLoad.NONE, PollLoad::plus),
        batch -> shards.get(batch.shard()).process(batch, topOfEachShard::add, reports::add));
    shards.forEach(shard -> shard.finishReport(reports::add));
    events.clear();
    metrics = reports.stream().reduce(ShardReport::merge).map(ShardReport::metrics).orElse(null);
    Command command = topOfEachShard.stream().reduce(TopSources::argmax).orElseThrow().command();
    polled = EchoedCommand.of(command);
    return command;
  }
}
