/** Latency and throughput benchmarks of the whole job, with a real Kafka broker. */
@NullMarked
package io.freshet.bench.loop;

import org.jspecify.annotations.NullMarked;
