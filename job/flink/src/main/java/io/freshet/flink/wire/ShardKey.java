package io.freshet.flink.wire;

import io.freshet.core.schedule.ShardEvents;
import io.freshet.flink.internals.FlinkInternals;

/**
 * The key of a shard's state. Flink places a key by its hash code, which would leave some tasks
 * with two shards of a cell and others with none. So the hash code is chosen to space them evenly.
 */
public record ShardKey(String cell, int shard, int hash) {
  /** Flink's maximum parallelism. Changing it breaks savepoints. */
  public static final int KEY_GROUPS = 120;

  public static ShardKey of(ShardEvents events) {
    return of(events.plan().cell(), events.shard(), events.plan().shards());
  }

  /**
   * Chooses the key so that, with as many tasks as shards, shard 0 runs in the same task as its
   * cell's sequencer, and shard n runs n tasks further on.
   */
  public static ShardKey of(String cell, int shard, int shards) {
    int ofCell = FlinkInternals.keyGroupOf(cell.hashCode(), KEY_GROUPS);
    // The key groups are split evenly among the tasks, in order.
    int task = (ofCell * shards / KEY_GROUPS + shard) % shards;
    int firstOfTask = (task * KEY_GROUPS + shards - 1) / shards;
    // Choose a key group within that task's range by the cell, so that cells spread out if there
    // are more tasks than shards.
    int wanted = (firstOfTask + ofCell % Math.max(1, KEY_GROUPS / shards)) % KEY_GROUPS;
    // Flink hashes the hash code again, so try successive ones until one lands in the wanted key
    // group.
    int hash = cell.hashCode();
    while (FlinkInternals.keyGroupOf(hash, KEY_GROUPS) != wanted) {
      hash++;
    }
    return new ShardKey(cell, shard, hash);
  }

  // The generated equals also compares the hash, so equal keys have equal hash codes.
  @Override
  public int hashCode() {
    return hash;
  }
}
