package io.freshet.flink.operator;

import java.io.IOException;
import java.util.Objects;
import org.apache.flink.api.common.state.ValueState;
import org.apache.flink.api.common.state.ValueStateDescriptor;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.streaming.api.windowing.triggers.Trigger;
import org.apache.flink.streaming.api.windowing.triggers.TriggerResult;
import org.apache.flink.streaming.api.windowing.windows.GlobalWindow;
import org.apache.flink.util.function.SerializableFunction;

/** Fires a slot's window once every shard of the cell has sent its result, then clears it. */
public final class AllShardsTrigger<T> extends Trigger<T, GlobalWindow> {
  private static final long serialVersionUID = 1L;

  /** How many shards have sent their result. Savepoints use the name "offers", so keep it. */
  private final ValueStateDescriptor<Integer> partsSeen =
      new ValueStateDescriptor<>("offers", Types.INT);

  private final SerializableFunction<T, Integer> shardsOf;

  public AllShardsTrigger(SerializableFunction<T, Integer> shardsOf) {
    this.shardsOf = shardsOf;
  }

  @Override
  public TriggerResult onElement(
      T part, long timestamp, GlobalWindow window, TriggerContext context) throws IOException {
    ValueState<Integer> seen = context.getPartitionedState(partsSeen);
    int count = Objects.requireNonNullElse(seen.value(), 0) + 1;
    if (count < shardsOf.apply(part)) {
      seen.update(count);
      return TriggerResult.CONTINUE;
    }
    // Flink never calls clear() on a global window.
    clear(window, context);
    return TriggerResult.FIRE_AND_PURGE;
  }

  @Override
  public TriggerResult onProcessingTime(long time, GlobalWindow window, TriggerContext context) {
    return TriggerResult.CONTINUE;
  }

  @Override
  public TriggerResult onEventTime(long time, GlobalWindow window, TriggerContext context) {
    return TriggerResult.CONTINUE;
  }

  @Override
  public void clear(GlobalWindow window, TriggerContext context) {
    context.getPartitionedState(partsSeen).clear();
  }
}
