/** Kafka clients, topic setup and error messages, which the job and the gateway share. */
@NullMarked
package io.freshet.kafka;

import org.jspecify.annotations.NullMarked;
