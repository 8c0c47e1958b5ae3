package io.freshet.flink;

import static org.assertj.core.api.Assertions.assertThat;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.fleet.MessageTolerance;
import io.freshet.core.message.MessageReader;
import io.freshet.core.policy.CellLinkState;
import io.freshet.core.schedule.SlotPlan;
import io.freshet.core.schedule.TopSources;
import io.freshet.flink.operator.OperatorSettings;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.Fetched;
import io.freshet.flink.wire.Outgoing;
import io.freshet.flink.wire.RoundKey;
import java.util.List;
import org.apache.flink.api.common.serialization.SerializerConfigImpl;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.dag.Transformation;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.api.transformations.OneInputTransformation;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.streaming.util.KeyedOneInputStreamOperatorTestHarness;
import org.junit.jupiter.api.Test;

/** Global windows never clean up by themselves, so the topology's own window must. */
class StateDrainsTest {
  @Test
  void theTopMWindowLeavesNoStateOrTimers() throws Exception {
    try (var window =
        new KeyedOneInputStreamOperatorTestHarness<>(
            topMOperator(), EncodedOffer::round, TypeInformation.of(RoundKey.class))) {
      window.setup(TypeInformation.of(Outgoing.class).createSerializer(new SerializerConfigImpl()));
      window.open();
      // One shard runs ten rounds ahead of the other.
      for (int offers = 0; offers < 20; offers++) {
        long serial = offers % 10;
        window.processElement(
            new StreamRecord<>(
                EncodedOffer.of(
                    new TopSources(
                        new SlotPlan(
                            Rig.CELL,
                            serial,
                            2,
                            serial,
                            serial - 1,
                            1,
                            CellLinkState.ALONE,
                            0,
                            false,
                            null),
                        List.of(),
                        null))));
        assertThat(window.numKeyedStateEntries() == 0).isEqualTo(offers == 19);
      }
      assertThat(window.extractOutputValues())
          .extracting(command -> MessageReader.command(command.json()).slot())
          .containsExactly(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L);
      assertThat(window.numProcessingTimeTimers() + window.numEventTimeTimers()).isZero();
    }
  }

  // The operator of that uid is the one that reduces offers to a command.
  @SuppressWarnings("unchecked")
  private static OneInputStreamOperator<EncodedOffer, Outgoing> topMOperator() {
    StreamExecutionEnvironment env = new StreamExecutionEnvironment();
    DataStream<Fetched> none =
        env.fromSequence(0, 0).flatMap((number, out) -> {}, TypeInformation.of(Fetched.class));
    Topology job =
        Topology.of(
            List.of(none),
            new OperatorSettings(
                FleetSettings.DEFAULTS, MessageTolerance.DEFAULTS, 2, OperatorSettings.NOW),
            reader -> {});
    Transformation<?> window =
        job.decisions().getTransformation().getTransitivePredecessors().stream()
            .filter(step -> Topology.WINDOW_UID.equals(step.getUid()))
            .findFirst()
            .orElseThrow();
    return ((OneInputTransformation<EncodedOffer, Outgoing>) window).getOperator();
  }
}
