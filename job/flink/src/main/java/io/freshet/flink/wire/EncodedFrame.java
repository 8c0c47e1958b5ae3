package io.freshet.flink.wire;

import io.freshet.core.schedule.ShardEvents;
import io.freshet.core.schedule.WireFormat;
import io.freshet.core.state.ByteReader;

/** A {@link ShardEvents} on its way to a shard. */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
public record EncodedFrame(ShardKey shard, byte[] bytes) {
  public static EncodedFrame of(ShardEvents frame) {
    ShardKey shard = ShardKey.of(frame.round().cell(), frame.shard(), frame.round().shards());
    return new EncodedFrame(shard, WireFormat.write(frame));
  }

  public ShardEvents decode() {
    return WireFormat.readFrame(new ByteReader(bytes));
  }
}
