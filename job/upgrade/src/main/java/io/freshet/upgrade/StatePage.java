package io.freshet.upgrade;

/**
 * One page of keyed state, outside the job. It is public so that Flink can serialize it.
 *
 * @param owner the number of a shard, or a negative one for a cell's other operators
 * @param shards how many shards the cell has; needed only to write a shard's page
 */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
public record StatePage(String cell, int owner, int shards, int number, byte[] bytes) {
  public static final int SEQUENCER = -1;
}
