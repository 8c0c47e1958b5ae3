package io.freshet.core.message;

import org.jspecify.annotations.Nullable;

/** A Kafka record whose value has not been parsed yet. */
// An array is safe in this record, since nothing compares or changes it.
@SuppressWarnings("ArrayRecordComponent")
public record RawMessage(Topic topic, MessageOrigin origin, byte[] value) {
  /** A message with no value is taken as an empty one. */
  public RawMessage(MessageOrigin origin, byte @Nullable [] value) {
    this(Topic.ofName(origin.topic()), origin, value == null ? new byte[0] : value);
  }
}
