package io.freshet.core.schedule;

import java.util.List;

/**
 * One shard's share of a round: the events of its sources, in the order in which they apply.
 *
 * @param last whether it completes the round; very many events come as several frames
 */
public record ShardEvents(SlotPlan plan, int shard, List<SourceEvent> events, boolean last) {}
