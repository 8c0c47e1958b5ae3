/** {@code freshet demo}: Kafka, the Flink job and a simulated fleet in one process. */
@NullMarked
package io.freshet.cli.demo;

import org.jspecify.annotations.NullMarked;
