package io.freshet.flink.stream;

import io.freshet.core.message.Command;

/** A command, with Kafka's timestamp of the tick that it answers. */
public record CommandWithTickTime(Command command, long tickTimeMillis) {}
