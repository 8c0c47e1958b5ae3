/** The job's operators. They hold the classes of {@code core} in keyed state, and add no logic. */
@NullMarked
package io.freshet.flink.operator;

import org.jspecify.annotations.NullMarked;
