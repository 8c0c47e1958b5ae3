/** Every use of Flink's non-public API, so that a Flink upgrade can break only this package. */
@NullMarked
package io.freshet.flink.internals;

import org.jspecify.annotations.NullMarked;
