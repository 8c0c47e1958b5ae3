package io.freshet.flink.stream;

import io.freshet.core.message.RawMessage;
import java.util.List;

/** The unparsed Kafka messages that one poll of a Flink source reader returned. */
public record RawMessageBatch(List<RawMessage> messages) {
  public static RawMessageBatch of(RawMessage message) {
    return new RawMessageBatch(List.of(message));
  }
}
