/** The Flink job. {@link io.freshet.flink.Topology} shows it whole. */
@NullMarked
package io.freshet.flink;

import org.jspecify.annotations.NullMarked;
