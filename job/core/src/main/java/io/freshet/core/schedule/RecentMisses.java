package io.freshet.core.schedule;

import io.freshet.core.message.Receipt;
import io.freshet.core.state.ByteReader;
import io.freshet.core.state.ByteWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The sources of a cell whose last poll missed, where that matters to the airtime: the miss took
 * more budget than an answer would have, or it timed out and its receipt may still come.
 */
final class RecentMisses {
  /** Past this many sources the oldest is forgotten. A Modbus line has at most 247 units. */
  private static final int MAX_SOURCES = 1024;

  private record Miss(ChargedPoll poll, boolean timedOut) {
    int excess() {
      return Math.max(0, poll.missSize() - poll.size());
    }
  }

  private final Map<String, Miss> bySource = new LinkedHashMap<>();
  private long excessUnits;

  void put(String source, ChargedPoll poll, boolean timedOut) {
    remove(source);
    Miss miss = new Miss(poll, timedOut);
    if (timedOut || miss.excess() > 0) {
      bySource.put(source, miss);
      excessUnits += miss.excess();
    }
    if (bySource.size() > MAX_SOURCES) {
      remove(bySource.keySet().iterator().next());
    }
  }

  void remove(String source) {
    Miss miss = bySource.remove(source);
    excessUnits -= miss == null ? 0 : miss.excess();
  }

  /** Takes out the poll that a late receipt answers, if it was charged as a time-out. */
  @Nullable ChargedPoll takeTimedOut(Receipt receipt) {
    Miss miss = bySource.get(receipt.source());
    if (miss == null || !miss.timedOut || miss.poll.slot() != receipt.polled()) {
      return null;
    }
    remove(receipt.source());
    return miss.poll;
  }

  boolean isEmpty() {
    return bySource.isEmpty();
  }

  /** The units by which one more miss of each of these sources would exceed its answer. */
  long excessUnits() {
    return excessUnits;
  }

  void write(ByteWriter out) {
    out.writeList(
        bySource.entrySet(),
        (miss, to) ->
            miss.getValue()
                .poll
                .write(to.writeString(miss.getKey()))
                .writeBoolean(miss.getValue().timedOut));
  }

  void read(ByteReader in) {
    for (int left = in.readInt(); left > 0; left--) {
      put(in.readString(), ChargedPoll.read(in), in.readBoolean());
    }
  }
}
