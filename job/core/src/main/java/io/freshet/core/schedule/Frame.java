package io.freshet.core.schedule;

import java.util.List;

/**
 * One shard's share of a round. Many events come as several frames.
 *
 * @param last whether this frame completes the round
 */
public record Frame(Round round, int shard, List<Event> events, boolean last) {}
