package io.freshet.core.schedule;

import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;

/** A poll's slot, and the units of budget that it takes if it is answered and if it is not. */
record ChargedPoll(long slot, int size, int missSize) {
  ByteWriter write(ByteWriter out) {
    return out.writeLong(slot).writeInt(size).writeInt(missSize);
  }

  static ChargedPoll read(ByteReader in) {
    return new ChargedPoll(in.readLong(), in.readInt(), in.readInt());
  }
}
