package io.freshet.flink.stream;

import io.freshet.core.schedule.TopSources;

/**
 * The key of one slot's argmax window. Shards run at their own pace, so several can be open.
 *
 * @param serial numbers the cell's decisions, and keeps rising even if its slots start again
 */
public record SlotKey(String cell, long serial) {
  public static SlotKey of(TopSources top) {
    return new SlotKey(top.plan().cell(), top.plan().serial());
  }

  /** The hash of the cell alone, so that all its slots go to one task and close in order. */
  @Override
  public int hashCode() {
    return cell.hashCode();
  }
}
