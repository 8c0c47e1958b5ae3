package io.freshet.flink.stream;

import io.freshet.core.message.RawMessage;
import java.util.List;

/** Messages that a source had at hand at one moment. */
public record MessageBatch(List<RawMessage> messages) {
  public static MessageBatch of(RawMessage message) {
    return new MessageBatch(List.of(message));
  }
}
