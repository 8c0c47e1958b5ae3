package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * The outcome of a poll.
 *
 * @param slot when the outcome reached the gateway
 * @param polled the slot of the command that it answers
 * @param sampled when the delivered data was taken
 */
public record Receipt(
    String cell, long slot, String source, boolean delivered, long polled, long sampled)
    implements InputMessage {
  /** The outcome of a poll that was answered within its slot, with fresh data. */
  public static Receipt of(String cell, long slot, String source, boolean delivered) {
    return new Receipt(cell, slot, source, delivered, slot, slot);
  }

  public ByteWriter write(ByteWriter out) {
    return out.writeLong(slot)
        .writeString(source)
        .writeBoolean(delivered)
        .writeLong(slot - polled)
        .writeLong(slot - sampled);
  }

  public static Receipt read(String cell, ByteReader in) {
    long slot = in.readLong();
    return new Receipt(
        cell, slot, in.readString(), in.readBoolean(), slot - in.readLong(), slot - in.readLong());
  }
}
