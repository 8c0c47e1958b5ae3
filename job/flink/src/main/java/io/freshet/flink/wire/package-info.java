/** Flink types for the records between operators, so that none falls back to Kryo. */
@NullMarked
package io.freshet.flink.wire;

import org.jspecify.annotations.NullMarked;
