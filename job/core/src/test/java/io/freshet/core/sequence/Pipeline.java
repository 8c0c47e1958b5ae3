package io.freshet.core.sequence;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.FleetReader;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.fleet.Source;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.heap.HeapUse;
import io.freshet.core.message.Command;
import io.freshet.core.message.EchoedCommand;
import io.freshet.core.message.InputMessage;
import io.freshet.core.message.MessageOrigin;
import io.freshet.core.message.Metrics;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.SourceChange;
import io.freshet.core.message.Tick;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotCodec;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.state.PagedState;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.openjdk.jol.info.GraphLayout;

/** The job's stages for one cell with no Flink: a clock that is set by hand, and pages in maps. */
final class Pipeline implements SequencerOutput {
  final List<Command> commands = new ArrayList<>();
  final List<Metrics> metrics = new ArrayList<>();
  final List<Rejection> rejects = new ArrayList<>();
  int graceTimeouts;
  HeapAllowance allowance = HeapAllowance.UNLIMITED;

  /** Whether commands come back at once. If not, they wait in {@link #commandsTopic}. */
  boolean echoes = true;

  /** The commands that have not come back yet. */
  final Deque<ParsedMessage> commandsTopic = new ArrayDeque<>();

  private final int shardCount;
  private final Map<String, Map<Integer, byte[]>> stores = new HashMap<>();
  private final Map<String, PagedState> stages = new HashMap<>();
  private final List<TopSources> topOfEachShard = new ArrayList<>();
  private final List<ShardReport> reports = new ArrayList<>();
  private Fleet fleet;
  private Sequencer sequencer;
  private long now;
  private long offset;

  Pipeline(Fleet fleet, int shardCount) {
    this.shardCount = shardCount;
    restart(fleet);
  }

  Pipeline(String fleet) {
    this(FleetReader.read(fleet), 2);
  }

  Pipeline send(InputMessage... inputs) {
    for (InputMessage input : inputs) {
      send(input, new MessageOrigin("topic", 0, offset++, now));
    }
    return this;
  }

  void send(InputMessage input, MessageOrigin origin) {
    sequencer.accept(new ParsedMessage(input, origin, ""), now, this);
    echo();
  }

  /** Reads the oldest command back. */
  void readCommand() {
    sequencer.accept(commandsTopic.remove(), now, this);
  }

  private void echo() {
    while (echoes && !commandsTopic.isEmpty()) {
      readCommand();
      sequencer.onTime(now, tickTime -> false, this);
    }
  }

  /** Gives a source message as a restored job does, which reads it ahead of the ticks. */
  void readAhead(SourceChange change, long timestamp) {
    sequencer.catchUp(
        List.of(
            new ParsedMessage(change, new MessageOrigin("sources", 0, offset++, timestamp), "")),
        Long.MIN_VALUE,
        now,
        this);
  }

  void waitMillis(long millis) {
    now += millis;
    sequencer.onTime(now, tickTime -> false, this);
    echo();
  }

  /** Takes a checkpoint, and returns how many bytes all the pages then hold. */
  int checkpoint() {
    stages.forEach(
        (name, stage) ->
            stage.save(
                (number, page) ->
                    storeOf(name).compute(number, (key, old) -> page.length == 0 ? null : page)));
    return stores.values().stream()
        .flatMap(pages -> pages.values().stream())
        .mapToInt(page -> page.length)
        .sum();
  }

  /** Takes a checkpoint, forgets all else, and restores with a fleet file. */
  void restart(Fleet newFleet) {
    checkpoint();
    stages.clear();
    fleet = newFleet;
    sequencer =
        stage(
            "sequencer",
            Sequencer.class,
            () ->
                new Sequencer(
                    Source.DEFAULT_CELL,
                    fleet.settings(),
                    new SequencerSettings(
                        MessageTimingLimits.DEFAULTS,
                        shardCount,
                        false,
                        use -> allowance.bytesFor(use)),
                    fleet.size() == 0 ? null : fleet.groups()::stream));
    sequencer.start(() -> now);
  }

  long chargedBytes() {
    return sequencer.footprint(HeapUse.SOURCES);
  }

  /** The size of all the objects of the job's stages and their stored pages, after a checkpoint. */
  long takenBytes() {
    checkpoint();
    commands.clear();
    metrics.clear();
    return GraphLayout.parseInstance(this).totalSize();
  }

  Command last() {
    return commands.get(commands.size() - 1);
  }

  @Override
  public void send(ShardEvents sent) {
    if (sent.plan().removesCell()) {
      stages.keySet().retainAll(Set.of("sequencer"));
      stores.keySet().retainAll(Set.of("sequencer"));
      return;
    }
    ShardEvents batch = SlotCodec.readEvents(SlotCodec.write(sent));
    Shard shard = stage("shard " + batch.shard(), Shard.class, () -> new Shard(fleet.settings()));
    shard.process(batch, this::argmax, this::sumCosts);
    shard.finishReport(this::sumCosts);
  }

  private void sumCosts(ShardReport report) {
    reports.add(SlotCodec.readReport(SlotCodec.write(report)));
    if (reports.size() == shardCount) {
      metrics.add(reports.stream().reduce(ShardReport::merge).orElseThrow().metrics());
      reports.clear();
    }
  }

  private void argmax(TopSources top) {
    topOfEachShard.add(SlotCodec.readTopSources(SlotCodec.write(top)));
    if (topOfEachShard.size() == shardCount) {
      TopSources merged = topOfEachShard.stream().reduce(TopSources::argmax).orElseThrow();
      topOfEachShard.clear();
      commands.add(merged.command());
      commandsTopic.add(
          new ParsedMessage(
              EchoedCommand.of(last()),
              new MessageOrigin("commands", 0, 0, merged.plan().tickTimeMillis()),
              ""));
    }
  }

  @Override
  public void reject(Rejection reject) {
    rejects.add(reject);
  }

  @Override
  public void graceRanOut(Tick tick, String missing) {
    graceTimeouts++;
  }

  private <T extends PagedState> T stage(String name, Class<T> type, Supplier<T> create) {
    return type.cast(
        stages.computeIfAbsent(
            name,
            key -> {
              T stage = create.get();
              if (!storeOf(name).isEmpty()) {
                stage.load(storeOf(name));
              }
              return stage;
            }));
  }

  private Map<Integer, byte[]> storeOf(String name) {
    return stores.computeIfAbsent(name, key -> new TreeMap<>());
  }
}
