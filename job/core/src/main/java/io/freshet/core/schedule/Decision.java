package io.freshet.core.schedule;

import io.freshet.core.message.Command;
import io.freshet.core.message.Metrics;
import org.jspecify.annotations.Nullable;

/** The outcome of a round: a command, and metrics when they are due. */
public record Decision(Command command, @Nullable Metrics metrics) {}
