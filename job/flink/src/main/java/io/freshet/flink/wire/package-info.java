/** Classes whose names and fields are written into savepoints, so they may never change or move. */
@NullMarked
package io.freshet.flink.wire;

import org.jspecify.annotations.NullMarked;
