package io.freshet.flink.stream;

import io.freshet.core.message.RawMessage;
import java.util.List;

/** Messages that a source had at hand at one moment. */
public record RawMessageBatch(List<RawMessage> messages) {
  public static RawMessageBatch of(RawMessage message) {
    return new RawMessageBatch(List.of(message));
  }
}
