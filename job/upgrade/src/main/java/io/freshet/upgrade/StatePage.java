package io.freshet.upgrade;

/**
 * One entry of the job's keyed state, which is a {@code MapState} from page number to bytes.
 *
 * @param owner the number of the shard that stores it, or a negative code for another operator
 * @param shards how many shards the cell has; needed only to build the key of a shard's page
 */
// The array is safe here, because pages are never compared or modified.
@SuppressWarnings("ArrayRecordComponent")
public record StatePage(String cell, int owner, int shards, int number, byte[] bytes) {
  public static final int SEQUENCER = -1;
}
