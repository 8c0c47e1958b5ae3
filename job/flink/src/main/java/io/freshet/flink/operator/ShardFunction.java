package io.freshet.flink.operator;

import io.freshet.core.fleet.FleetSettings;
import io.freshet.core.schedule.Shard;
import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.TopSources;
import io.freshet.flink.wire.EncodedFrame;
import io.freshet.flink.wire.EncodedOffer;
import io.freshet.flink.wire.ShardKey;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.streaming.api.TimerService;
import org.apache.flink.util.Collector;

/**
 * Keyed by cell and shard: keeps the ages, computes the indices, and offers the best sources. A
 * large shard does the rest of its work on timers, between slots.
 */
public final class ShardFunction
    extends PagedStateFunction<ShardKey, Shard, EncodedFrame, EncodedOffer> {
  private static final long serialVersionUID = 1L;

  private final FleetSettings settings;
  private final boolean hasClock;

  /** The shards that have a timer set. */
  private transient Set<ShardKey> timed;

  public ShardFunction(OperatorSettings plan) {
    this.settings = plan.settings();
    this.hasClock = !plan.usesRecordedTime();
  }

  @Override
  public void open(OpenContext context) throws IOException {
    super.open(context);
    timed = new HashSet<>();
  }

  @Override
  Shard create(ShardKey key) {
    return new Shard(settings);
  }

  @Override
  public void processElement(EncodedFrame encoded, Context context, Collector<EncodedOffer> out)
      throws Exception {
    ShardEvents frame = encoded.decode();
    Shard shard = state(context.getCurrentKey());
    Consumer<TopSources> offers = offer -> out.collect(EncodedOffer.of(offer));
    if (frame.round().removesCell()) {
      shard.finishMetrics(offers);
      drop(context.getCurrentKey());
      offers.accept(new TopSources(frame.round(), List.of(), null));
      return;
    }
    shard.process(frame, offers);
    if (hasClock && shard.hasLongWork()) {
      comeBackSoon(context);
    } else {
      shard.finishMetrics(offers);
      shard.prepare();
    }
  }

  @Override
  public void onTimer(long due, OnTimerContext context, Collector<EncodedOffer> out)
      throws Exception {
    timed.remove(context.getCurrentKey());
    // The cell may have been removed since, and must not come back as an empty shard.
    if (hasState(context.getCurrentKey())) {
      Shard shard = state(context.getCurrentKey());
      shard.prepare();
      shard.continueMetrics(offer -> out.collect(EncodedOffer.of(offer)));
      if (shard.owesMetrics()) {
        comeBackSoon(context);
      }
    }
  }

  /** The pause leaves the cores to the command, which is on its way through Kafka. */
  private void comeBackSoon(Context context) {
    if (timed.add(context.getCurrentKey())) {
      TimerService timers = context.timerService();
      timers.registerProcessingTimeTimer(timers.currentProcessingTime() + 1);
    }
  }
}
