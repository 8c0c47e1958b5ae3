package io.freshet.core.fleet;

import java.io.Serializable;

/**
 * How late, and how far ahead, a gateway's messages may be.
 *
 * @param graceMillis how long a tick waits for the messages that it says came before it
 * @param maxJump how many slots ahead of its cell a message may be and still be accepted at once
 */
public record MessageTimingLimits(long graceMillis, long maxJump) implements Serializable {
  public static final MessageTimingLimits DEFAULTS = new MessageTimingLimits(5000, 100_000);
}
