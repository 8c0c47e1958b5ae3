package io.freshet.core.message;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/**
 * The outcome of a poll.
 *
 * @param slot when the outcome reached the gateway
 * @param polled the slot of the command that it answers, or a later one in which the poll went out
 * @param sampled when the delivered data was taken
 * @param size the units of budget that the poll really took, or {@link #UNMEASURED}
 */
public record Receipt(
    String cell, long slot, String source, boolean delivered, long polled, long sampled, int size)
    implements InputMessage {
  public static final int UNMEASURED = -1;

  public Receipt(
      String cell, long slot, String source, boolean delivered, long polled, long sampled) {
    this(cell, slot, source, delivered, polled, sampled, UNMEASURED);
  }

  /** The outcome of a poll that was answered within its slot, with fresh data. */
  public static Receipt of(String cell, long slot, String source, boolean delivered) {
    return new Receipt(cell, slot, source, delivered, slot, slot);
  }

  public Receipt withSize(int units) {
    return new Receipt(cell, slot, source, delivered, polled, sampled, units);
  }

  /** The size shares a number with {@code delivered}, so older state reads as unmeasured. */
  public ByteWriter write(ByteWriter out) {
    return out.writeLong(slot)
        .writeString(source)
        .writeInt(2 * (size - UNMEASURED) + (delivered ? 1 : 0))
        .writeLong(slot - polled)
        .writeLong(slot - sampled);
  }

  public static Receipt read(String cell, ByteReader in) {
    long slot = in.readLong();
    String source = in.readString();
    int outcome = in.readInt();
    long polled = slot - in.readLong();
    long sampled = slot - in.readLong();
    return new Receipt(
        cell, slot, source, outcome % 2 == 1, polled, sampled, outcome / 2 + UNMEASURED);
  }
}
