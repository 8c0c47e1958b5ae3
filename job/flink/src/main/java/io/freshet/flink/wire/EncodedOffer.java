package io.freshet.flink.wire;

import io.freshet.core.schedule.ShardReport;
import io.freshet.core.schedule.SlotCodec;
import io.freshet.core.schedule.SlotPlan;

/**
 * A shard's cost report ({@link ShardReport}) in bytes, as the metrics window stores it. Savepoints
 * contain the names of this class and its fields, so they cannot change.
 *
 * @param round the key of the window
 * @param shards how many reports the window waits for
 */
// An array is safe in this record, since nothing compares or changes it.
@SuppressWarnings("ArrayRecordComponent")
public record EncodedOffer(RoundKey round, int shards, byte[] bytes) {
  public static EncodedOffer of(ShardReport report) {
    SlotPlan plan = report.plan();
    return new EncodedOffer(
        new RoundKey(plan.cell(), plan.serial(), true), plan.shards(), SlotCodec.write(report));
  }

  public ShardReport decode() {
    return SlotCodec.readReport(bytes);
  }

  public EncodedOffer merge(EncodedOffer other) {
    return of(decode().merge(other.decode()));
  }
}
