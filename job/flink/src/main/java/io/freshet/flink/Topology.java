package io.freshet.flink;

import io.freshet.flink.internals.FlinkInternals;
import io.freshet.flink.operator.AllShardsTrigger;
import io.freshet.flink.operator.DecodeFunction;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.operator.PublishFunction;
import io.freshet.flink.operator.RejectionReporter;
import io.freshet.flink.operator.SequenceFunction;
import io.freshet.flink.operator.ShardFunction;
import io.freshet.flink.operator.SourcesTopicHistory;
import io.freshet.flink.wire.EncodedArrivals;
import io.freshet.flink.wire.EncodedFrame;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.Fetched;
import io.freshet.flink.wire.Outgoing;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.KeyedStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.windowing.assigners.GlobalWindows;

/**
 * The job, between whatever sources and sinks it is given. Savepoints find their state by the uids
 * here, so changing one takes a migration.
 *
 * @param decisions commands and metrics
 */
public record Topology(DataStream<Outgoing> decisions, DataStream<Outgoing> rejects) {
  public static final String SEQUENCER_UID = "sequencer";
  public static final String SHARDS_UID = "shard-state";
  public static final String WINDOW_UID = "top-m";

  private static final Set<String> RESCALING_SETTINGS =
      Set.of("jobmanager.scheduler", "scheduler-mode", "pipeline.jobvertex-parallelism-overrides");

  /** Between them, the {@code sources} bring the ticks, receipts, source changes and commands. */
  public static Topology of(
      List<DataStream<Fetched>> sources, OperatorSettings plan, SourcesTopicHistory backlog) {
    List<DataStream<EncodedArrivals>> arrivals = new ArrayList<>();
    List<DataStream<Outgoing>> rejects = new ArrayList<>();
    for (DataStream<Fetched> source : sources) {
      SingleOutputStreamOperator<EncodedArrivals> decoded =
          source
              .process(new DecodeFunction(plan.settings()))
              .setParallelism(source.getParallelism())
              .name("decode")
              .uid("decode-" + arrivals.size());
      arrivals.add(decoded);
      rejects.add(decoded.getSideOutput(RejectionReporter.TAG));
    }

    SingleOutputStreamOperator<EncodedFrame> frames =
        union(arrivals)
            .keyBy(EncodedArrivals::cell)
            .transform(
                "sequencer",
                TypeInformation.of(EncodedFrame.class),
                FlinkInternals.operatorOf(new SequenceFunction(plan, backlog)))
            .uid(SEQUENCER_UID);
    rejects.add(frames.getSideOutput(RejectionReporter.TAG));

    boolean oneTask = isOneTask(frames.getExecutionEnvironment(), plan);
    DataStream<EncodedOffer> offers =
        keyBy(frames, EncodedFrame::shard, oneTask)
            .transform(
                "shards",
                TypeInformation.of(EncodedOffer.class),
                FlinkInternals.operatorOf(new ShardFunction(plan)))
            .uid(SHARDS_UID);
    DataStream<Outgoing> decisions =
        keyBy(offers, EncodedOffer::round, oneTask)
            .window(GlobalWindows.create())
            .trigger(new AllShardsTrigger())
            .reduce(EncodedOffer::merge, new PublishFunction())
            .name("top-M")
            .uid(WINDOW_UID);

    return new Topology(decisions, union(rejects));
  }

  /** Whether the job has one task for each operator, and cannot be given more while it runs. */
  private static boolean isOneTask(StreamExecutionEnvironment env, OperatorSettings plan) {
    Set<String> settings = env.getConfiguration().toMap().keySet();
    return env.getParallelism() == 1
        && plan.shards() == 1
        && Collections.disjoint(settings, RESCALING_SETTINGS);
  }

  /** With one task there is nothing to shuffle, and each hand-over to a thread delays a slot. */
  private static <T, K> KeyedStream<T, K> keyBy(
      DataStream<T> stream, KeySelector<T, K> key, boolean oneTask) {
    return oneTask ? FlinkInternals.keyInPlace(stream, key) : stream.keyBy(key);
  }

  // Flink's union takes varargs of a generic type.
  @SuppressWarnings("unchecked")
  private static <T> DataStream<T> union(List<DataStream<T>> streams) {
    return streams.stream().reduce((a, b) -> a.union(b)).orElseThrow();
  }
}
