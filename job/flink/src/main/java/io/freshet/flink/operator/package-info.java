/** The steps of the {@link io.freshet.flink.Topology}. Their logic is in the core module. */
@NullMarked
package io.freshet.flink.operator;

import org.jspecify.annotations.NullMarked;
