/** The Flink job. Start at {@link io.freshet.flink.Topology}, which connects its operators. */
@NullMarked
package io.freshet.flink;

import org.jspecify.annotations.NullMarked;
