package io.freshet.core.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * A message that the job could not use, and why.
 *
 * @param cell the message's cell, or the default cell if it could not be read that far
 * @param payload the start of the message
 * @param resumeAt for a tick that is in the past, the next slot that the job would take; else -1
 */
public record Rejection(
    String cell, MessageOrigin origin, String reason, String payload, long resumeAt) {
  private static final int PAYLOAD_BYTES = 256;

  public Rejection(String cell, MessageOrigin origin, String reason, String payload) {
    this(cell, origin, reason, payload, -1);
  }

  public Rejection resumingAt(long slot) {
    return new Rejection(cell, origin, reason, payload, slot);
  }

  /** The start of a message as text. Bytes that are no UTF-8 become replacement characters. */
  public static String startOf(byte @Nullable [] message) {
    return message == null
        ? ""
        : new String(message, 0, Math.min(message.length, PAYLOAD_BYTES), UTF_8);
  }
}
