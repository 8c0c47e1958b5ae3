package io.freshet.bench.pipeline;

import static java.util.Objects.requireNonNull;

import io.freshet.core.fleet.Fleet;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.heap.HeapAllowance;
import io.freshet.core.message.MessageWriter;
import io.freshet.core.message.ParsedMessage;
import io.freshet.core.message.RawMessage;
import io.freshet.core.message.Rejection;
import io.freshet.core.message.Tick;
import io.freshet.core.message.Topic;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotCodec;
import io.freshet.core.schedule.SlotPlan;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.sequence.Sequencer;
import io.freshet.core.sequence.SequencerOutput;
import io.freshet.core.sequence.SequencerSettings;
import io.freshet.core.state.PagedState;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the job's real sequencers, shards and window reductions without Flink. Queues connect them,
 * and the simulation decides when each one takes its next input.
 */
final class SimulatedJob implements SequencerOutput {
  private static final Set<Topic> CONSUMED_TOPICS =
      EnumSet.of(Topic.TICKS, Topic.RECEIPTS, Topic.SOURCES, Topic.COMMANDS);
  private static final int SEQUENCER = -1;

  record Key(String cell, int shard) {}

  private record Checkpoint(
      Map<Key, Map<Integer, byte[]>> pages,
      Map<SimulatedKafka.Partition, Integer> offsets,
      Map<String, List<byte[]>> windows) {}

  private final SimulatedKafka kafka;
  private final Fleet fleet;

  /** Whether the state backend copies each byte array that it is given, as RocksDB does. */
  private final boolean copiesPages;

  private @Nullable Checkpoint completed;

  // The fields below are lost in a crash.
  private @Nullable Checkpoint beingWritten;
  private final Map<Key, Map<Integer, byte[]>> pages = new HashMap<>();
  final Map<String, Sequencer> sequencers = new TreeMap<>();
  private final Map<Key, Shard> shards = new HashMap<>();

  private final Map<SimulatedKafka.Partition, Integer> offsets = new HashMap<>();
  private final Map<Key, Deque<byte[]>> shardQueues = new LinkedHashMap<>();
  private final Map<String, List<byte[]>> windows = new HashMap<>();

  SimulatedJob(SimulatedKafka kafka, Fleet fleet, boolean copiesPages) {
    this.copiesPages = copiesPages;
    this.kafka = kafka;
    this.fleet = fleet;
  }

  /** Restarts from the last checkpoint. A cell without state gets {@code parallelism} shards. */
  void restore(int parallelism) {
    Stream.of(sequencers, shards, offsets, shardQueues, windows, pages).forEach(Map::clear);
    beingWritten = null;
    if (completed != null) {
      pages.putAll(copyOf(completed.pages, byte[]::clone));
      offsets.putAll(completed.offsets);
      windows.putAll(completed.windows);
    }
    // Loads every shard now, as Flink's timers would, so that unfinished metrics reports continue.
    pages.keySet().stream().filter(key -> key.shard != SEQUENCER).forEach(this::shard);
    SequencerSettings job =
        new SequencerSettings(
            MessageTimingLimits.DEFAULTS,
            parallelism,
            kafka.partitionCount(Topic.TICKS) > 1,
            HeapAllowance.UNLIMITED);
    fleet
        .cells()
        .forEach(
            (cell, part) -> {
              Sequencer sequencer =
                  load(
                      new Key(cell, SEQUENCER),
                      new Sequencer(cell, fleet.settings(), job, part.groups()::stream));
              sequencer.start(() -> kafka.nowMs);
              sequencers.put(cell, sequencer);
              List<ParsedMessage> changes =
                  kafka.all(Topic.SOURCES).stream()
                      .map(this::decode)
                      .filter(change -> change.input().cell().equals(cell))
                      .toList();
              sequencer.catchUp(
                  changes, completed == null ? Long.MAX_VALUE : Long.MIN_VALUE, kafka.nowMs, this);
            });
  }

  /**
   * Drains the shards' queues first, as a checkpoint barrier would. Unless {@link #copiesPages} is
   * set, the snapshot shares its byte arrays with the running job, as on Flink's heap backend.
   */
  void startCheckpoint() {
    completeCheckpoint();
    while (!shardQueues.isEmpty()) {
      processShardEvents(0);
    }
    sequencers.forEach((cell, sequencer) -> save(new Key(cell, SEQUENCER), sequencer));
    shards.forEach(this::save);
    beingWritten =
        new Checkpoint(copyOf(pages, page -> page), Map.copyOf(offsets), Map.copyOf(windows));
  }

  /** Copies the state late, as Flink may, to expose pages edited since the checkpoint began. */
  void completeCheckpoint() {
    if (beingWritten != null) {
      completed =
          new Checkpoint(
              copyOf(beingWritten.pages, byte[]::clone),
              beingWritten.offsets,
              beingWritten.windows);
      beingWritten = null;
    }
    sequencers.values().forEach(PagedState::reclaimPages);
    shards.values().forEach(PagedState::reclaimPages);
  }

  /** The keyed state in the last complete checkpoint, as numbered byte arrays for each key. */
  Map<Key, Map<Integer, byte[]>> savedPages() {
    return completed == null ? Map.of() : completed.pages;
  }

  private static Map<Key, Map<Integer, byte[]>> copyOf(
      Map<Key, Map<Integer, byte[]>> pages, UnaryOperator<byte[]> copyPage) {
    Map<Key, Map<Integer, byte[]>> copy = new HashMap<>();
    pages.forEach((key, own) -> copy.put(key, new TreeMap<>(own)));
    copy.values().forEach(own -> own.replaceAll((number, page) -> copyPage.apply(page)));
    return copy;
  }

  /** Advances each shard's unfinished metrics report by {@code rows} sources. */
  void continueReport(int rows) {
    shards.values().forEach(shard -> shard.continueReport(rows, this::sumCosts));
  }

  boolean hasOpenWindows() {
    return !windows.isEmpty();
  }

  List<SimulatedKafka.Partition> unread() {
    return kafka.partitions.entrySet().stream()
        .filter(
            log ->
                CONSUMED_TOPICS.contains(log.getKey().topic())
                    && offsets.getOrDefault(log.getKey(), 0) < log.getValue().size())
        .map(Map.Entry::getKey)
        .toList();
  }

  void read(SimulatedKafka.Partition partition, int maxMessages) {
    List<RawMessage> log = requireNonNull(kafka.partitions.get(partition));
    int from = offsets.getOrDefault(partition, 0);
    int until = Math.min(log.size(), from + maxMessages);
    for (RawMessage message : log.subList(from, until)) {
      ParsedMessage parsed = decode(message);
      requireNonNull(sequencers.get(parsed.input().cell())).accept(parsed, kafka.nowMs, this);
    }
    offsets.put(partition, until);
  }

  /** As in the job, a tick does not time out while messages sent before it are still unread. */
  void fireTimers() {
    sequencers
        .values()
        .forEach(
            sequencer ->
                sequencer.onTime(
                    kafka.nowMs,
                    tickTimeMs ->
                        !shardQueues.isEmpty()
                            || unread().stream()
                                .anyMatch(partition -> nextTimestampMs(partition) <= tickTimeMs),
                    this));
  }

  private long nextTimestampMs(SimulatedKafka.Partition partition) {
    return requireNonNull(kafka.partitions.get(partition))
        .get(offsets.getOrDefault(partition, 0))
        .origin()
        .timestamp();
  }

  int shardsWithInput() {
    return shardQueues.size();
  }

  /** Lets the shard at this position among those with queued input process its next slot. */
  void processShardEvents(int which) {
    Key key = List.copyOf(shardQueues.keySet()).get(which);
    ShardEvents events = SlotCodec.readEvents(requireNonNull(shardQueues.get(key)).remove());
    shardQueues.values().removeIf(Deque::isEmpty);
    if (events.plan().removesCell()) {
      shard(key).finishReport(this::sumCosts);
      shards.remove(key);
      pages.remove(key);
      return;
    }
    shard(key).process(events, this::argmax, this::sumCosts);
  }

  private Shard shard(Key key) {
    return shards.computeIfAbsent(key, unused -> load(key, new Shard(fleet.settings())));
  }

  private void argmax(TopSources top) {
    SlotPlan plan = top.plan();
    addToWindow("argmax", plan, SlotCodec.write(top))
        .map(SlotCodec::readTopSources)
        .reduce(TopSources::argmax)
        .map(winners -> MessageWriter.write(winners.command()))
        .ifPresent(json -> kafka.append(Topic.COMMANDS, plan.cell(), json, plan.tickTimeMillis()));
  }

  private void sumCosts(ShardReport report) {
    addToWindow("metrics", report.plan(), SlotCodec.write(report))
        .map(SlotCodec::readReport)
        .reduce(ShardReport::merge)
        .map(merged -> MessageWriter.write(merged.metrics()))
        .ifPresent(json -> kafka.append(Topic.METRICS, report.plan().cell(), json));
  }

  /** Adds a shard's result to a window. Returns all results once complete, and else nothing. */
  private Stream<byte[]> addToWindow(String kind, SlotPlan plan, byte[] part) {
    String key = kind + " " + plan.serial() + " " + plan.cell();
    List<byte[]> parts = new ArrayList<>(windows.getOrDefault(key, List.of()));
    parts.add(part);
    windows.put(key, parts);
    return parts.size() == plan.shards() && windows.remove(key, parts)
        ? parts.stream()
        : Stream.empty();
  }

  @Override
  public void send(ShardEvents events) {
    shardQueues
        .computeIfAbsent(new Key(events.plan().cell(), events.shard()), key -> new ArrayDeque<>())
        .add(SlotCodec.write(events));
  }

  @Override
  public void reject(Rejection reject) {
    kafka.append(Topic.REJECTS, reject.cell(), MessageWriter.write(reject));
  }

  /** Nothing to do: the metrics messages count these timeouts, and an invariant compares those. */
  @Override
  public void graceRanOut(Tick tick, String missing) {}

  private ParsedMessage decode(RawMessage message) {
    return ParsedMessage.decode(message, fleet.settings());
  }

  private <T extends PagedState> T load(Key key, T stage) {
    if (pages.containsKey(key)) {
      Map<Integer, byte[]> own = new TreeMap<>(pages.get(key));
      own.replaceAll((number, page) -> copiesPages ? page.clone() : page);
      stage.load(own);
    }
    return stage;
  }

  private void save(Key key, PagedState stage) {
    Map<Integer, byte[]> own = pages.computeIfAbsent(key, unused -> new TreeMap<>());
    stage.save(
        (number, page) ->
            own.compute(
                number,
                (same, old) -> page.length == 0 ? null : copiesPages ? page.clone() : page));
  }
}
