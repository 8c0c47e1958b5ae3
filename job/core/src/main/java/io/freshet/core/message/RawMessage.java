package io.freshet.core.message;

import org.jspecify.annotations.Nullable;

/** A message as it stands on a topic, not yet read. */
// It is never compared or changed.
@SuppressWarnings("ArrayRecordComponent")
public record RawMessage(Topic topic, MessageOrigin origin, byte[] value) {
  /** A message with no value is taken as an empty one. */
  public RawMessage(MessageOrigin origin, byte @Nullable [] value) {
    this(Topic.ofName(origin.topic()), origin, value == null ? new byte[0] : value);
  }
}
