/**
 * Decides a cell's slots. A slot's events are split among the shards, each shard names its top
 * sources, and the best of those become the command. The job runs each step in an operator, and
 * {@link io.freshet.core.schedule.CellScheduler} runs them all in one thread.
 */
@NullMarked
package io.freshet.core.schedule;

import org.jspecify.annotations.NullMarked;
