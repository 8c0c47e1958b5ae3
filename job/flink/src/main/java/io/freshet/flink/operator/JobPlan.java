package io.freshet.flink.operator;

import io.freshet.core.fleet.Patience;
import io.freshet.core.fleet.Settings;
import java.io.Serializable;

/**
 * What the operators need to know, apart from the sources themselves.
 *
 * @param shards into how many shards a new cell is split
 * @param replaysTime whether grace runs by the messages' timestamps, as in an audit
 */
public record JobPlan(Settings settings, Patience patience, int shards, boolean replaysTime)
    implements Serializable {}
