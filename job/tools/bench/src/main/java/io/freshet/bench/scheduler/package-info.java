/** JMH benchmarks of the scheduler without Flink or Kafka, against scans of all sources. */
@NullMarked
package io.freshet.bench.scheduler;

import org.jspecify.annotations.NullMarked;
