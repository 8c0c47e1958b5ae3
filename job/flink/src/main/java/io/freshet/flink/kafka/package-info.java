/** The job's two ends, and the topics behind them. */
@NullMarked
package io.freshet.flink.kafka;

import org.jspecify.annotations.NullMarked;
