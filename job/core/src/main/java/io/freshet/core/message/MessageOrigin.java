package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * Where a message came from.
 *
 * @param timestamp Kafka's timestamp of the message, in milliseconds
 */
public record MessageOrigin(String topic, int partition, long offset, long timestamp) {
  /**
   * Whether this was sent no earlier than {@code other} but to another partition, so that the two
   * may be read out of order.
   */
  public boolean mayHaveOvertaken(MessageOrigin other) {
    return partition != other.partition && timestamp >= other.timestamp;
  }

  public void write(ByteWriter out) {
    out.writeString(topic).writeInt(partition).writeLong(offset).writeLong(timestamp);
  }

  public static MessageOrigin read(ByteReader in) {
    return new MessageOrigin(in.readString(), in.readInt(), in.readLong(), in.readLong());
  }
}
