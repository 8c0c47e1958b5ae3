package io.freshet.gateway.clock;

import io.freshet.core.message.Receipt;
import io.freshet.core.message.Tick;
import io.freshet.gateway.device.Device;
import java.util.OptionalLong;

/** What a {@link CellClock} has to do with the world. No call waits. */
public interface GatewayIo {
  /**
   * The polls sent after {@code from} were held up, and may have arrived as late as {@code until}.
   */
  record Stall(long from, long until) {
    public static final Stall NONE = new Stall(Long.MAX_VALUE, Long.MAX_VALUE);
  }

  /** Whether polls can go out and answers come in. */
  boolean reachesDevices();

  /**
   * The latest stall that has ended. It is known by the time that the devices can be reached again.
   */
  Stall lastStall();

  /** The time of day, in milliseconds since 1970, at a time of the clock's own. */
  long epochMillisAt(long time);

  /** The slot that the job wants next, if it has refused the ticks up to {@code slot}. */
  OptionalLong resumeAfter(String cell, long slot);

  void poll(Device device, long slot);

  /** A poll has timed out. */
  void unanswered(Device device);

  void send(Tick tick);

  void send(Receipt receipt);
}
