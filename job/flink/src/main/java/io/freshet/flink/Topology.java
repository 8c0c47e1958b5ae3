package io.freshet.flink;

import io.freshet.core.message.Metrics;
import io.freshet.core.message.Rejection;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.TopSources;
import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.monitoring.RejectionReporter;
import io.freshet.flink.operator.AllShardsTrigger;
import io.freshet.flink.operator.CommandFunction;
import io.freshet.flink.operator.MetricsFunction;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.operator.ParseFunction;
import io.freshet.flink.operator.SequencerFunction;
import io.freshet.flink.operator.WhittleIndexFunction;
import io.freshet.flink.startup.SourcesTopicHistory;
import io.freshet.flink.stream.CellMessageBatch;
import io.freshet.flink.stream.CommandWithTickTime;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.flink.stream.SlotKey;
import io.freshet.flink.stream.StreamTypeInfo;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.ShardKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.GlobalWindows;

/**
 * The Whittle index policy as a Flink job: in each slot, poll the sources with the highest indices.
 * {@link #outputs} shows the steps in order.
 */
public record Topology(OperatorSettings settings, SourcesTopicHistory earlierSourceChanges) {
  // Savepoints find their state by uid, so a uid stays as it is when its operator is renamed.
  public static final String SEQUENCER_UID = "sequencer";
  public static final String SHARDS_UID = "shard-state";
  public static final String ARGMAX_UID = "argmax";
  public static final String METRICS_UID = "top-m";

  private static final Set<String> RESCALING_SETTINGS =
      Set.of("jobmanager.scheduler", "scheduler-mode", "pipeline.jobvertex-parallelism-overrides");

  /** What the job writes, each to a Kafka topic of its own. */
  public record Outputs(
      DataStream<CommandWithTickTime> commands,
      DataStream<Metrics> metrics,
      DataStream<Rejection> rejections) {}

  /**
   * The {@code inputs} bring ticks, receipts and source changes. They also bring the job's own
   * commands back from Kafka, which is how each shard learns which of its sources were polled.
   */
  public Outputs outputs(List<DataStream<RawMessageBatch>> inputs) {
    List<DataStream<Rejection>> rejections = new ArrayList<>();

    DataStream<CellMessageBatch> messages = parse(inputs, rejections);
    DataStream<ShardEvents> slots = putInSlotOrder(messages, rejections);
    SingleOutputStreamOperator<TopSources> topOfEachShard = updateAgesAndRankByIndex(slots);
    DataStream<CommandWithTickTime> commands = argmax(topOfEachShard);
    DataStream<Metrics> metrics =
        sumCosts(topOfEachShard.getSideOutput(WhittleIndexFunction.REPORTS));

    return new Outputs(commands, metrics, union(rejections));
  }

  /** Each input has a parser of its own, which runs in the thread that fetched the messages. */
  private DataStream<CellMessageBatch> parse(
      List<DataStream<RawMessageBatch>> inputs, List<DataStream<Rejection>> rejections) {
    List<DataStream<CellMessageBatch>> parsed = new ArrayList<>();
    for (DataStream<RawMessageBatch> input : inputs) {
      SingleOutputStreamOperator<CellMessageBatch> messages =
          input
              .process(new ParseFunction(settings), StreamTypeInfo.CELL_MESSAGES)
              .setParallelism(input.getParallelism())
              .name("parse")
              .uid("decode-" + parsed.size());
      parsed.add(messages);
      rejections.add(messages.getSideOutput(RejectionReporter.REJECTIONS));
    }
    return union(parsed);
  }

  /** Keyed by cell: holds each tick until the receipts before it have come. */
  private DataStream<ShardEvents> putInSlotOrder(
      DataStream<CellMessageBatch> messages, List<DataStream<Rejection>> rejections) {
    SingleOutputStreamOperator<ShardEvents> slots =
        messages
            .keyBy(CellMessageBatch::cell)
            .transform(
                "sequencer",
                StreamTypeInfo.SHARD_EVENTS,
                FlinkInternals.operatorOf(new SequencerFunction(settings, earlierSourceChanges)))
            .uid(SEQUENCER_UID);
    rejections.add(slots.getSideOutput(RejectionReporter.REJECTIONS));
    return slots;
  }

  /** Keyed by shard: keeps the sources' ages in keyed state, and computes their Whittle indices. */
  private SingleOutputStreamOperator<TopSources> updateAgesAndRankByIndex(
      DataStream<ShardEvents> slots) {
    return keyBy(slots, ShardKey::of)
        .transform(
            "Whittle indices",
            StreamTypeInfo.TOP_SOURCES,
            FlinkInternals.operatorOf(new WhittleIndexFunction(settings)))
        .uid(SHARDS_UID);
  }

  /** A global window for each slot of a cell: picks the highest indices of all its shards. */
  private DataStream<CommandWithTickTime> argmax(DataStream<TopSources> topOfEachShard) {
    return keyBy(topOfEachShard, SlotKey::of)
        .window(GlobalWindows.create())
        .trigger(new AllShardsTrigger<>(top -> top.plan().shards()))
        .reduce(TopSources::argmax, new CommandFunction(settings.clock()))
        .name("argmax")
        .uid(ARGMAX_UID);
  }

  /**
   * A global window for each slot with metrics due: adds up the costs of all shards. A checkpoint
   * can find this window open, so it holds the reports in their stored form, {@link EncodedOffer}.
   */
  private DataStream<Metrics> sumCosts(DataStream<ShardReport> reports) {
    return keyBy(reports.map(EncodedOffer::of).name("encode").uid("encode"), EncodedOffer::round)
        .window(GlobalWindows.create())
        .trigger(new AllShardsTrigger<>(EncodedOffer::shards))
        .reduce(EncodedOffer::merge, new MetricsFunction())
        .name("cost metrics")
        .uid(METRICS_UID);
  }

  /** Keys a stream. If the job always has one task, skips the shuffle and its thread switch. */
  private <T, K> KeyedStream<T, K> keyBy(DataStream<T> stream, KeySelector<T, K> key) {
    StreamExecutionEnvironment env = stream.getExecutionEnvironment();
    boolean oneTask =
        env.getParallelism() == 1
            && settings.shards() == 1
            && Collections.disjoint(env.getConfiguration().toMap().keySet(), RESCALING_SETTINGS);
    return oneTask ? FlinkInternals.keyInPlace(stream, key) : stream.keyBy(key);
  }

  // Flink's union takes varargs of a generic type.
  @SuppressWarnings("unchecked")
  private static <T> DataStream<T> union(List<DataStream<T>> streams) {
    return streams.stream().reduce((a, b) -> a.union(b)).orElseThrow();
  }
}
