/**
 * A deterministic simulation of the gateways, Kafka and the job, in one thread with a simulated
 * clock. A failure can be reproduced from its seed.
 */
@NullMarked
package io.freshet.bench.pipeline;

import org.jspecify.annotations.NullMarked;
