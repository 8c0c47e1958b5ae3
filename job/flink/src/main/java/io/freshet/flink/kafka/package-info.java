/** The job's Kafka sources and sinks. */
@NullMarked
package io.freshet.flink.kafka;

import org.jspecify.annotations.NullMarked;
