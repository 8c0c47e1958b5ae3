package io.freshet.core.schedule;

import java.util.List;

/**
 * What happened to one shard's sources since the last tick, in the order in which it applies.
 *
 * @param last whether this batch completes the slot; a slot with many events takes several batches
 */
public record ShardEvents(SlotPlan plan, int shard, List<SourceEvent> events, boolean last) {}
