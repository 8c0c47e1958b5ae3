package io.freshet.core.sequence;

import io.freshet.core.fleet.MessageTimingLimits;
import io.freshet.core.heap.HeapAllowance;

/**
 * What a sequencer needs to know of the job around it.
 *
 * @param shards how many shards a new cell gets
 * @param severalPartitions whether the ticks topic had more than one at the job's start
 */
public record SequencerSettings(
    MessageTimingLimits tolerance,
    int shards,
    boolean severalPartitions,
    HeapAllowance allowance) {}
