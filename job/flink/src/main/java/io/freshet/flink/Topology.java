package io.freshet.flink;

import io.freshet.core.schedule.Frame;
import io.freshet.core.schedule.Offer;
import io.freshet.flink.operator.AllShardsTrigger;
import io.freshet.flink.operator.DecodeFunction;
import io.freshet.flink.operator.DispatchFunction;
import io.freshet.flink.operator.JobPlan;
import io.freshet.flink.operator.PagedOperator;
import io.freshet.flink.operator.Rejects;
import io.freshet.flink.operator.SequenceFunction;
import io.freshet.flink.operator.ShardFunction;
import io.freshet.flink.operator.SourceBacklog;
import io.freshet.flink.wire.Arrivals;
import io.freshet.flink.wire.Fetched;
import io.freshet.flink.wire.Outgoing;
import io.freshet.flink.wire.RoundKey;
import io.freshet.flink.wire.WireType;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.DataStreamUtils;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.streaming.api.windowing.assigners.GlobalWindows;

/**
 * The job, between whatever source and sinks it is given. Savepoints find their state by the uids
 * here, so those never change.
 *
 * @param decisions commands and metrics
 */
public record Topology(DataStream<Outgoing> decisions, DataStream<Outgoing> rejects) {
  public static Topology of(DataStream<Fetched> messages, JobPlan plan, SourceBacklog backlog) {
    SingleOutputStreamOperator<Arrivals> arrivals =
        messages
            .process(new DecodeFunction(), WireType.of(Arrivals.class))
            .setParallelism(messages.getParallelism())
            .name("decode")
            .uid("decode");

    SingleOutputStreamOperator<Frame> frames =
        arrivals
            .keyBy(Arrivals::cell, Types.STRING)
            .transform(
                "sequencer",
                WireType.of(Frame.class),
                new PagedOperator<>(new SequenceFunction(plan, backlog)))
            .uid("sequencer");

    DataStream<Offer> best =
        frames
            .keyBy(ShardFunction::keyOf, Types.STRING)
            .transform(
                "shards",
                WireType.of(Offer.class),
                new PagedOperator<>(new ShardFunction(plan.settings())))
            .uid("shards")
            .keyBy(RoundKey::of, WireType.of(RoundKey.class))
            .window(GlobalWindows.create())
            .trigger(new AllShardsTrigger())
            .reduce(Offer::merge)
            .name("top-M")
            .uid("top-m");

    // A round's key hashes as its cell does, so this stage is chained, with no further hop.
    DataStream<Outgoing> decisions =
        DataStreamUtils.reinterpretAsKeyedStream(best, offer -> offer.round().cell(), Types.STRING)
            .transform(
                "dispatcher",
                WireType.of(Outgoing.class),
                new PagedOperator<>(new DispatchFunction(plan.settings())))
            .uid("dispatcher");

    return new Topology(
        decisions, arrivals.getSideOutput(Rejects.TAG).union(frames.getSideOutput(Rejects.TAG)));
  }
}
