/** The whole loop in one process: Kafka, the Flink job and a played fleet. */
@NullMarked
package io.freshet.cli.demo;

import org.jspecify.annotations.NullMarked;
