package io.freshet.gateway.modbus;

import io.freshet.core.modbus.ReadRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Sends one request at a time on a Modbus line, and waits for its answer. One thread drives it. */
final class ModbusConnection implements AutoCloseable {
  /**
   * An RTU answer does not name its request. So after a time-out its unit is not asked again for
   * this many more time-outs, in which a late answer is thrown away.
   */
  private static final int REST_TIMEOUTS = 2;

  /** A connection can die without a sign, so it is renewed after this many silent requests. */
  private static final int SILENCES_TO_RECONNECT = 5;

  /**
   * Some converters hang up after each answer, so a connection's second request waits this long.
   */
  private static final Duration HANG_UP_WAIT = Duration.ofMillis(50);

  private final ModbusUrl url;
  private final Duration timeout;
  private final Framing framing;
  private final Map<Integer, Long> restEndNanosByUnit = new ConcurrentHashMap<>();
  private @Nullable BytePort port;
  private long quietSinceNanos;
  private int silences;
  private long requestsSent;

  ModbusConnection(ModbusUrl url, Duration timeout) {
    this.url = url;
    this.timeout = timeout;
    this.framing = url.isRtu() ? new Framing.Rtu() : new Framing.Tcp();
  }

  /** Connects, and makes sure for at least this long that the other end does not hang up. */
  BytePort open(Duration trial) throws IOException {
    close();
    BytePort opened = BytePort.open(url, timeout);
    port = opened;
    silences = 0;
    requestsSent = 0;
    quietSinceNanos = System.nanoTime();
    discardUntil(opened, quietSinceNanos + Math.max(trial.toNanos(), url.connectPause().toNanos()));
    return opened;
  }

  /** How much longer a unit must be left alone. Any thread may ask. */
  long restNanosOf(int unit) {
    Long end = restEndNanosByUnit.get(unit);
    return end == null ? 0 : Math.max(0, end - System.nanoTime());
  }

  /** Returns the data of the answer. An IOException means that the line itself has failed. */
  byte[] read(int unit, ReadRequest request) throws IOException, PollFailure {
    if (port != null && silences < SILENCES_TO_RECONNECT) {
      long sentBefore = requestsSent;
      try {
        return run(port, unit, request);
      } catch (IOException e) {
        // A converter that has hung up is no fault of this unit's, so the request goes out on a new
        // connection. Under RTU it must not go out twice: the second answer could pass for the
        // next.
        if (url.isRtu() && requestsSent > sentBefore) {
          throw e;
        }
      }
    }
    return run(open(Duration.ZERO), unit, request);
  }

  private byte[] run(BytePort line, int unit, ReadRequest request) throws IOException, PollFailure {
    discardUntil(line, System.nanoTime() + restNanosOf(unit));
    if (requestsSent == 1) {
      discardUntil(line, quietSinceNanos + HANG_UP_WAIT.toNanos());
    }
    ModbusExchange exchange = new ModbusExchange(framing, unit, request, url.echoes());
    awaitSilence(line);
    line.write(exchange.requestFrame);
    requestsSent++;
    long deadline = System.nanoTime() + timeout.toNanos();
    try {
      for (long left = timeout.toNanos(); left > 0; left = deadline - System.nanoTime()) {
        byte[] data = exchange.take(line.read(left));
        if (data != null) {
          return data;
        }
      }
    } catch (IOException e) {
      rest(unit, deadline);
      throw e;
    } finally {
      quietSinceNanos = System.nanoTime();
      silences = exchange.heardNothing() ? silences + 1 : 0;
    }
    rest(unit, deadline);
    throw exchange.timeout(timeout);
  }

  private void rest(int unit, long deadlineNanos) {
    if (url.isRtu()) {
      restEndNanosByUnit.put(unit, deadlineNanos + REST_TIMEOUTS * timeout.toNanos());
    }
  }

  /** Empties the input until the line has been quiet for long enough, or a time-out has passed. */
  private void awaitSilence(BytePort line) throws IOException {
    long giveUp = System.nanoTime() + timeout.toNanos();
    while (line.read(quietSinceNanos + url.silence().toNanos() - System.nanoTime()).length > 0
        && System.nanoTime() < giveUp) {
      quietSinceNanos = System.nanoTime();
    }
  }

  private void discardUntil(BytePort line, long endNanos) throws IOException {
    for (long left = endNanos - System.nanoTime(); left > 0; left = endNanos - System.nanoTime()) {
      if (line.read(left).length > 0) {
        quietSinceNanos = System.nanoTime();
      }
    }
  }

  @Override
  public void close() {
    if (port != null) {
      port.close();
      port = null;
    }
  }
}
