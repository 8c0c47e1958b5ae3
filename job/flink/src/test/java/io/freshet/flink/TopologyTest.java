package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.message.Airtime;
import io.freshet.core.message.Metrics;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.policy.Policies;
import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotPlan;
import io.freshet.core.schedule.TopSources;
import io.freshet.core.text.SlotLength;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.stream.CommandWithTickTime;
import io.freshet.flink.stream.RawMessageBatch;
import io.freshet.flink.wire.EncodedOffer;
import java.time.Clock;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.java.functions.KeySelector;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;

/** Global windows never clean up by themselves, so the topology's own two windows must. */
class TopologyTest {
  private static final List<Long> SLOTS = LongStream.range(0, 10).boxed().toList();

  private final Topology.Outputs job =
      new Topology(
              new OperatorSettings(
                  FleetSettings.DEFAULTS,
                  Policies.named("whittle"),
                  MessageTimingLimits.DEFAULTS,
                  2,
                  false,
                  Clock.systemUTC(),
                  null),
              reader -> {})
          .outputs(
              List.of(
                  new StreamExecutionEnvironment()
                      .fromSequence(0, 0)
                      .flatMap((number, out) -> {}, TypeInformation.of(RawMessageBatch.class))));

  @Test
  void theArgmaxWindowLeavesNoStateOrTimers() throws Exception {
    List<CommandWithTickTime> commands =
        run(job.commands(), plan -> new TopSources(plan, List.of()));

    assertThat(commands).extracting(timed -> timed.command().slot()).isEqualTo(SLOTS);
  }

  @Test
  void theMetricsWindowLeavesNoStateOrTimers() throws Exception {
    assertThat(run(job.metrics(), plan -> EncodedOffer.of(ShardReport.ofRemoval(plan))))
        .extracting(Metrics::slot)
        .isEqualTo(SLOTS);
  }

  /** Feeds the window that makes a stream two shards, of which one runs ten slots ahead. */
  @SuppressWarnings("unchecked")
  private static <I, O> List<O> run(DataStream<O> output, Function<SlotPlan, I> partOf)
      throws Exception {
    var step = (OneInputTransformation<I, O>) output.getTransformation();
    try (var window =
        new KeyedOneInputStreamOperatorTestHarness<>(
            step.getOperator(),
            (KeySelector<I, Object>) step.getStateKeySelector(),
            (TypeInformation<Object>) step.getStateKeyType())) {
      window.setup(output.getType().createSerializer(new SerializerConfigImpl()));
      window.open();
      for (int part = 0; part < 20; part++) {
        long slot = part % 10;
        SlotPlan.Counts counts =
            new SlotPlan.Counts(1, 0, 1, 0, 0, SlotLength.UNSTATED, Airtime.NONE, Airtime.NONE);
        window.processElement(
            new StreamRecord<>(
                partOf.apply(
                    new SlotPlan(
                        Rig.CELL,
                        slot,
                        2,
                        slot,
                        slot - 1,
                        1,
                        CellLinkState.ALONE,
                        0,
                        false,
                        counts))));
        assertThat(window.numKeyedStateEntries() == 0).isEqualTo(part == 19);
      }
      assertThat(window.numProcessingTimeTimers() + window.numEventTimeTimers()).isZero();
      return window.extractOutputValues();
    }
  }
}
